-- refresh_rows: each reading of the group beside the one before it, the one after it and the other sensors' wind.
-- Positions are consecutive only where no gap lies between.

create or replace temp table refresh_rows as
with given as (
    select
        r.row_id,
        s.unit_id,
        r.ts,
        r.flag_bits as old_bits,
        if(usable(r.bits, 'speed'), r.speed_ms, null) as speed_ms,
        if(usable(r.bits, 'direction'), r.direction_deg, null) as direction_deg,
        if(usable(r.bits, 'temperature'), r.temperature_c, null) as temperature_c,
        if(usable(r.bits, 'power'), r.power_kw, null) as power_kw,
        r.setpoint_kw,
        s.step_s
    from (select *, rowid as row_id, given_bits(flag_bits) as bits from readings) as r
    inner join refresh_sensors as s
        on r.series_id = s.series_id and block_of(r.ts, getvariable('refresh_first'), getvariable('refresh_n')) = s.block
    where
        s.group_no = $group_no and r.ts >= getvariable('refresh_from') and r.ts < getvariable('refresh_to')
        and r.flag_bits & (flag_bit('duplicate') | flag_bit('repeat')) = 0
),

ordered as (
    select
        row_id,
        unit_id,
        ts,
        old_bits,
        speed_ms,
        power_kw,
        temperature_c,
        setpoint_kw,
        row_number() over by_time as position,
        is_next(epoch_us(ts) - lag(epoch_us(ts)) over by_time, step_s) as follows,
        if(follows, lag(speed_ms) over by_time, null) as last_ms,
        if(follows, lag(power_kw) over by_time, null) as last_kw,
        if(is_next(lead(epoch_us(ts)) over by_time - epoch_us(ts), step_s), lead(speed_ms) over by_time, null) as next_ms,
        follows and lag(direction_deg) over by_time = direction_deg as same_direction,
        follows and lag(temperature_c) over by_time = temperature_c as same_temperature
    from given
    window by_time as (partition by unit_id order by ts)
)

select
    r.* exclude (temperature_c, setpoint_kw),
    r.setpoint_kw / s.full_kw as setpoint_share,
    r.temperature_c <= c.icing_c as is_cold,
    if(
        s.is_total, null,
        s.exposure * (w.speed_sum - coalesce(r.speed_ms, 0)) / nullif(w.n - (r.speed_ms is not null)::integer, 0)
    ) as neighbour_ms,
    r.power_kw not between s.lowest_kw and s.highest_kw as bad_power,
    if(bad_power, null, r.power_kw / s.full_kw) as load_share,
    r.last_kw / s.full_kw as last_share
from ordered as r
inner join refresh_sensors as s on r.unit_id = s.unit_id
left join refresh_site_wind as w on r.ts = w.ts
cross join refresh_config as c;
