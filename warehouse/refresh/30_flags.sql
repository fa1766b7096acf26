-- Sets the flags that depend on settings, ratings and neighbours. Only rows whose flags change are written.
-- Runs after: measurements

create or replace temp table refresh_flags as
with config as (
    select * from site_settings where site = $site
),

batch_readings as (
    select
        r.rowid as row_id,
        r.series_id,
        r.ts,
        r.speed_ms,
        r.direction_deg,
        r.power_kw,
        r.flag_bits,
        b.step_s,
        b.rated_kw,
        b.full_kw,
        (w.speed_sum - r.speed_ms) / nullif(w.n - 1, 0) as neighbour_ms,
        lag(r.speed_ms) over by_time = r.speed_ms as same_speed,
        lag(r.direction_deg) over by_time = r.direction_deg as same_direction,
        lag(r.power_kw) over by_time = r.power_kw as same_power,
        row_number() over by_time as position
    from readings as r
    inner join refresh_sensors as b on r.series_id = b.series_id
    left join refresh_site_wind as w on r.ts = w.ts
    where b.batch = $batch and r.flag_bits & (flag_bit('duplicate') | flag_bit('repeat')) = 0
    window by_time as (partition by r.series_id order by r.ts)
),

-- Only readings equal to the one before can belong to a run, and consecutive ones share position less their rank.
repeats as (
    select
        *,
        position - row_number() over (partition by series_id, quantity order by position) as run
    from (
        select
            *,
            unnest([if(same_speed, 'speed', null), if(same_direction, 'direction', null)]) as quantity
        from batch_readings
        where same_speed or same_direction
    )
    where quantity is not null
),

runs as (
    select
        series_id,
        quantity,
        min(position) - 1 as first_position,
        max(position) as last_position,
        count(*) + 1 as n,
        any_value(step_s) as step_s,
        avg(speed_ms) as speed_ms,
        avg(neighbour_ms) as neighbour_ms,
        avg(power_kw / full_kw) as load_share,
        bool_and(coalesce(same_power, false)) as same_power
    from repeats
    group by series_id, quantity, run
    having count(*) >= 5
),

stuck as (
    select
        runs.series_id,
        unnest(generate_series(runs.first_position, runs.last_position)) as position,
        case
            when runs.quantity = 'direction' then flag_bit('direction_stuck')
            when runs.same_power and runs.load_share between 0.01 and 0.95
                then flag_bit('speed_stuck') | flag_bit('power_stuck')
            else flag_bit('speed_stuck')
        end as bits
    from runs
    cross join config
    where
        runs.n * runs.step_s >= 60 * config.stuck_minutes
        and (
            runs.speed_ms >= if(runs.quantity = 'speed', config.calm_ms, config.good_wind_ms)
            or runs.neighbour_ms >= config.good_wind_ms
            or runs.load_share > 0.02
        )
),

stuck_bits as (
    select
        series_id,
        position,
        bit_or(bits) as bits
    from stuck
    group by all
)

select
    r.row_id,
    r.flag_bits as old_bits,
    given_bits(r.flag_bits)
    | coalesce(stuck_bits.bits, 0)
    | if(r.power_kw < -0.1 * r.full_kw or r.power_kw > 1.25 * r.full_kw, flag_bit('power_range'), 0)
    | if(
        r.power_kw <= 0.005 * coalesce(r.full_kw, 0)
        and r.speed_ms >= config.good_wind_ms and r.speed_ms < config.cut_out_ms
        and usable(coalesce(stuck_bits.bits, 0), 'speed'),
        flag_bit('no_power'), 0
    )
    | if(r.speed_ms < config.calm_ms and r.power_kw > 0.02 * r.full_kw, flag_bit('no_wind'), 0) as new_bits
from batch_readings as r
cross join config
left join stuck_bits on r.series_id = stuck_bits.series_id and r.position = stuck_bits.position
where new_bits != old_bits;

update readings set flag_bits = f.new_bits
from refresh_flags as f
where readings.rowid = f.row_id;
