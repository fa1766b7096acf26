-- Sets the flags that depend on settings, ratings and neighbours, for one batch of sensors: first the faults of the
-- sensors, then what the turbines did, judged on the readings that are left. Only rows whose flags change are written.
-- Runs after: measurements
-- Runs if: exists (from stored_series where site = $site and kind in ('turbine', 'mast'))

create or replace temp table refresh_config as
select * from site_settings where site = $site;

-- Each reading beside the one before it. Positions are consecutive only where no gap lies between.
create or replace temp table refresh_rows as
with given as (
    select
        r.row_id,
        r.series_id,
        r.ts,
        r.flag_bits as old_bits,
        if(usable(r.bits, 'speed'), r.speed_ms, null) as speed_ms,
        if(usable(r.bits, 'direction'), r.direction_deg, null) as direction_deg,
        if(usable(r.bits, 'temperature'), r.temperature_c, null) as temperature_c,
        if(usable(r.bits, 'power'), r.power_kw, null) as power_kw,
        s.step_s
    from (select *, rowid as row_id, given_bits(flag_bits) as bits from readings) as r
    inner join refresh_sensors as s on r.series_id = s.series_id
    where s.batch = $batch and r.flag_bits & (flag_bit('duplicate') | flag_bit('repeat')) = 0
),

ordered as (
    select
        row_id,
        series_id,
        ts,
        old_bits,
        speed_ms,
        power_kw,
        temperature_c,
        row_number() over by_time as position,
        epoch_us(ts) - lag(epoch_us(ts)) over by_time <= 3.5e6 * step_s as follows,
        if(follows, lag(speed_ms) over by_time, null) as last_ms,
        if(follows, lag(power_kw) over by_time, null) as last_kw,
        if(lead(epoch_us(ts)) over by_time - epoch_us(ts) <= 3.5e6 * step_s, lead(speed_ms) over by_time, null) as next_ms,
        follows and lag(direction_deg) over by_time = direction_deg as same_direction,
        follows and lag(temperature_c) over by_time = temperature_c as same_temperature
    from given
    window by_time as (partition by series_id order by ts)
)

select
    r.* exclude (ts, temperature_c),
    r.temperature_c <= c.icing_c as is_cold,
    s.exposure * (w.speed_sum - coalesce(r.speed_ms, 0)) / nullif(w.n - (r.speed_ms is not null)::integer, 0) as neighbour_ms,
    r.power_kw not between s.lowest_kw and s.highest_kw as bad_power,
    if(bad_power, null, r.power_kw / s.full_kw) as load_share,
    r.last_kw / s.full_kw as last_share
from ordered as r
inner join refresh_sensors as s on r.series_id = s.series_id
left join refresh_site_wind as w on r.ts = w.ts
cross join refresh_config as c;

-- Runs of readings in which a sign of a fault holds from each to the next. They share position less their rank.
create or replace temp table refresh_runs as
with signs as (
    select
        r.*,
        r.speed_ms = r.last_ms as same_speed,
        r.follows and r.is_cold and r.neighbour_ms >= 0.8 * c.good_wind_ms
        and r.speed_ms < 0.5 * r.neighbour_ms and r.last_ms < 0.5 * r.neighbour_ms as is_slow,
        r.load_share between 0.02 and 0.9
        and abs(r.load_share - r.last_share) < c.curtailed_level_pct / 100 * least(1, 10 * r.load_share) as is_level
    from refresh_rows as r
    cross join refresh_config as c
),

links as (
    select
        *,
        position - row_number() over (partition by series_id, sign order by position) as run
    from (
        select
            series_id, position, speed_ms, last_ms, next_ms, neighbour_ms, load_share, last_share, is_cold,
            power_kw = last_kw as same_power,
            unnest([
                if(same_speed, 'speed', null), if(same_direction, 'direction', null),
                if(same_temperature, 'temperature', null), if(is_slow, 'slow', null), if(is_level, 'level', null)
            ]) as sign
        from signs
        where same_speed or same_direction or same_temperature or is_slow or is_level
    )
    where sign is not null
)

select
    series_id,
    sign,
    min(position) - 1 as first_position,
    max(position) as last_position,
    count(*) + 1 as n,
    avg(speed_ms) as speed_ms,
    max(greatest(speed_ms, last_ms)) as max_ms,
    min(least(speed_ms, last_ms)) as min_ms,
    avg(neighbour_ms) as neighbour_ms,
    avg(load_share) as load_share,
    max(greatest(load_share, last_share)) - min(least(load_share, last_share)) as load_range,
    bool_and(coalesce(same_power, false)) as same_power,
    avg(is_cold::integer) >= 0.8 as is_cold
from links
group by series_id, sign, run;

create or replace temp table refresh_marks as
with totals as (
    select series_id, count(*) as n from refresh_rows
    group by series_id
),

-- A coarse logger repeats values by chance. How often is told by the share of new values that come again; a stuck
-- period counts once in that, however long it is.
chances as (
    select
        runs.series_id,
        runs.sign,
        count(*) filter (where runs.sign != 'speed' or runs.speed_ms >= c.calm_ms)
        / (any_value(totals.n) - sum(runs.n - 1) + 100) as repeat_share,
        floor(6 / pow(1 - repeat_share, 4)) as n_beyond_chance
    from refresh_runs as runs
    inner join totals on runs.series_id = totals.series_id
    cross join refresh_config as c
    group by runs.series_id, runs.sign
),

-- The power that each speed can give: the 90th percentile, which heavy curtailment does not pull down. It cannot exceed
-- that of the next 3 m/s, or an anemometer that reads low for a while would raise it.
potential_bins as (
    select
        series_id,
        floor(2 * speed_ms)::integer as bin,
        min(quantile_cont(load_share, 0.9)) over (partition by series_id order by bin range between current row and 6 following)
            as load_share
    from refresh_rows
    where load_share > 0.005 and speed_ms is distinct from last_ms and speed_ms is not null
    group by series_id, bin
    having count(*) >= 3
),

potential as (
    select
        s.series_id,
        bins.bin,
        max(p.load_share) over (partition by s.series_id order by bins.bin) as load_share
    from totals as s
    cross join generate_series(0, 120) as bins (bin)
    left join potential_bins as p on s.series_id = p.series_id and bins.bin = p.bin
),

judged as (
    select
        runs.series_id,
        runs.first_position,
        runs.last_position,
        runs.n * s.step_s / 60 as minutes,
        runs.n >= 6 and (runs.n >= chances.n_beyond_chance or minutes >= 7 * 1440) as is_still,
        is_still and minutes >= c.stuck_minutes as is_stuck,
        is_still and minutes >= 60 * c.dead_hours as is_dead,
        runs.neighbour_ms >= c.good_wind_ms or runs.load_share > 0.02 as others_show_wind,
        case runs.sign
            when 'speed'
                then case
                    when is_dead or (is_stuck and (runs.speed_ms >= c.calm_ms or others_show_wind))
                        then flag_bit('speed_stuck')
                            | if(runs.same_power and runs.load_share > 0.01, flag_bit('power_stuck'), 0)
                            | if(runs.is_cold and runs.speed_ms < c.calm_ms, flag_bit('icing'), 0)
                    -- A true calm does not both begin and end in good wind.
                    when
                        is_stuck and runs.is_cold and s.step_s <= 3600
                        and edges.before_ms >= c.good_wind_ms and edges.after_ms >= c.good_wind_ms
                        then flag_bit('icing')
                end
            when 'direction'
                then if(
                    is_stuck and (runs.speed_ms >= c.good_wind_ms or others_show_wind or is_dead),
                    flag_bit('direction_stuck') | if(runs.is_cold and not is_dead, flag_bit('icing_direction'), 0), null
                )
            when 'temperature' then if(is_dead, flag_bit('temperature_stuck'), null)
            when 'slow' then if(minutes >= c.icing_minutes and runs.max_ms > runs.min_ms, flag_bit('icing'), null)
            -- Free power changes three times as fast as the wind; held power, more slowly than the wind. The potential is
            -- read 1 m/s lower, so that a steady hour in the lower half of the scatter is not taken for a limit.
            when 'level'
                then if(
                    minutes >= c.curtailed_minutes and s.step_s <= 3600
                    and runs.load_range / runs.load_share < 0.5 * (runs.max_ms - runs.min_ms) / runs.speed_ms
                    and p.load_share > 1.05 * runs.load_share + 0.03,
                    flag_bit('curtailed'), null
                )
        end as bits
    from refresh_runs as runs
    inner join refresh_sensors as s on runs.series_id = s.series_id
    inner join chances on runs.series_id = chances.series_id and runs.sign = chances.sign
    left join potential as p on runs.series_id = p.series_id and floor(2 * runs.speed_ms) - 2 = p.bin
    left join (
        select
            series_id,
            position,
            last_ms as before_ms,
            lead(next_ms) over (partition by series_id order by position) as after_ms
        from refresh_rows
        where (speed_ms = next_ms) is true != (speed_ms = last_ms) is true
    ) as edges on runs.series_id = edges.series_id and runs.first_position = edges.position
    cross join refresh_config as c
    where runs.n >= 3
)

select
    series_id,
    position,
    bit_or(bits) as bits
from (
    select series_id, unnest(generate_series(first_position, last_position)) as position, bits from judged
    where bits is not null
)
group by series_id, position;

-- Each reading with all its flags but those that need the power curve.
create or replace temp table refresh_rows as
with checked as (
    select
        r.row_id,
        r.series_id,
        r.position,
        r.follows,
        r.old_bits,
        r.speed_ms,
        r.neighbour_ms,
        r.power_kw,
        r.load_share,
        r.is_cold,
        case
            when r.speed_ms > r.last_ms and r.speed_ms > r.next_ms then r.speed_ms - greatest(r.last_ms, r.next_ms)
            when r.speed_ms < r.last_ms and r.speed_ms < r.next_ms then r.speed_ms - least(r.last_ms, r.next_ms)
        end as jump_ms,
        -- A squall shows at the neighbours, or in the power, as well. None jumps by two and a half times the threshold.
        coalesce(abs(r.speed_ms - r.neighbour_ms / s.exposure) < abs(jump_ms) / 2, false)
        or coalesce(sign(jump_ms) * (r.load_share - r.last_share) > 0.25, false) as is_confirmed,
        given_bits(r.old_bits)
        | coalesce(m.bits, 0)
        | if(r.bad_power, flag_bit('power_range'), 0)
        | if(s.step_s <= 3600 and abs(jump_ms) > c.spike_ms * if(is_confirmed, 2.5, 1), flag_bit('spike'), 0)
        | if(
            r.speed_ms < c.calm_ms and r.load_share > 0.02 and usable(coalesce(m.bits, 0), 'power'), flag_bit('no_wind'), 0
        ) as bits
    from refresh_rows as r
    inner join refresh_sensors as s on r.series_id = s.series_id
    left join refresh_marks as m on r.series_id = m.series_id and r.position = m.position
    cross join refresh_config as c
),

-- A turbine whose anemometer has failed is judged by its neighbours' wind.
stops as (
    select
        r.*,
        coalesce(if(usable(r.bits, 'speed'), r.speed_ms, null), r.neighbour_ms) as wind_ms,
        coalesce(r.load_share <= 0.005, r.power_kw <= 0, false) and usable(r.bits, 'power')
        and wind_ms >= c.good_wind_ms and wind_ms < c.cut_out_ms as is_stopped,
        r.speed_ms < c.cut_out_ms as in_range
    from checked as r
    cross join refresh_config as c
)

select
    row_id,
    series_id,
    position,
    follows,
    old_bits,
    load_share,
    is_cold,
    if(usable(stops.bits, 'speed'), stops.bits, stops.bits & ~flag_bit('curtailed'))
    | if(is_stopped, flag_bit('no_power'), 0) as bits,
    if(
        usable(stops.bits, 'curve') and not is_stopped and in_range and load_share is not null,
        floor(2 * speed_ms)::integer, null
    ) as bin
from stops;

create or replace temp table refresh_flags as
-- The spread is that of the wider side, and is used on both, so that trimming does not move the curve.
with curves as (
    select
        series_id,
        bin,
        quantile_cont(load_share, [0.25, 0.5, 0.75]) as quartiles,
        quartiles[2] as median_share,
        greatest(quartiles[2] - quartiles[1], quartiles[3] - quartiles[2]) / 0.6745 as sigma
    from refresh_rows
    where bin is not null
    group by series_id, bin
    having count(*) >= 10
),

strays as (
    select
        r.row_id,
        r.series_id,
        r.position,
        r.follows,
        abs(r.load_share - k.median_share) > greatest(c.off_curve_sigmas * k.sigma, c.off_curve_pct / 100) as is_off,
        r.is_cold and k.median_share - r.load_share > greatest(2 * k.sigma, 0.15 * k.median_share, 0.02) as is_weak
    from refresh_rows as r
    inner join curves as k on r.series_id = k.series_id and r.bin = k.bin
    cross join refresh_config as c
    where is_off or is_weak
),

spells as (
    select
        *,
        position - row_number() over (partition by series_id, is_weak order by position)
        + count(*) filter (where not follows) over (partition by series_id order by position) as spell
    from strays
),

curve_marks as (
    select
        spells.row_id,
        case
            when
                spells.is_weak and count(*) over (partition by spells.series_id, spells.is_weak, spells.spell)
                >= greatest(3, 60 * c.icing_minutes / s.step_s) then flag_bit('icing_power')
            when spells.is_off then flag_bit('off_curve')
        end as bits
    from spells
    inner join refresh_sensors as s on spells.series_id = s.series_id
    cross join refresh_config as c
)

select
    r.row_id,
    r.series_id,
    r.bits | coalesce(m.bits, 0) as new_bits
from refresh_rows as r
left join curve_marks as m on r.row_id = m.row_id
where new_bits != r.old_bits;

update readings set flag_bits = f.new_bits
from refresh_flags as f
where readings.series_id = f.series_id and readings.rowid = f.row_id;

drop table refresh_rows;
