-- The rows of clean_readings that make up a farm. Where files leave out the times without production, those are put back
-- as zeros.
-- :is_omitted: Whether the reading is such a zero.
with gaps as (
    select
        m.series_id,
        m.step_s,
        r.ts,
        lead(r.ts) over (partition by m.series_id order by r.ts) as next_ts
    from readings as r
    inner join farm_members as m on r.series_id = m.series_id and m.omits_idle
    where r.power_kw is not null
    qualify date_diff('second', r.ts, next_ts) between 2 * m.step_s and 86400 * longest_omission_days()
),

omitted as (
    select series_id, unnest(range(ts + to_seconds(step_s), next_ts, to_seconds(step_s))) as ts from gaps
),

all_readings as (
    select series_id, ts, speed_ms, direction_deg, power_kw, normal_power_kw, temperature_c, pressure_hpa, flag_bits
    from clean_readings
    union all by name
    select o.*, 0 as power_kw
    from omitted as o
    anti join excluded_periods as e
        on o.series_id = e.series_id and e.quantity = 'power' and o.ts >= e.start_ts and o.ts < coalesce(e.stop_ts, 'infinity')
)

select m.site, m.turbine_id, m.farm_share, m.step_s, m.peak_kw, r.*, r.flag_bits is null as is_omitted
from all_readings as r
inner join farm_members as m on r.series_id = m.series_id
anti join farm_members as stand_in
    on m.turbine_id = stand_in.turbine_id and stand_in.is_stand_in and not m.is_stand_in
        and r.ts >= stand_in.first_ts and r.ts < stand_in.stop_ts
where (r.ts >= m.first_ts or m.first_ts = m.logged_from) and r.ts < m.stop_ts
