-- One row per site and reading of the series that its yield rests on: those of gross_readings and of mast_readings.
-- :step_s: Length of the windows that the yield is assessed on, s.
-- :own_step_s: Time between the series' readings, s.
-- :centre_s: Middle of the window that holds the reading, seconds since 1970.
with target_readings as (
    select * from gross_readings
    union all by name
    select *, 0 as reporting_share from mast_readings
)

select
    t.site,
    t.series_id,
    r.ts,
    t.step_s,
    t.own_step_s,
    t.min_coverage,
    epoch_us(
        window_start(r.ts + to_seconds(if(t.sampling = 'mean', t.own_step_s // 2, 0)), t.step_s, t.phase_s)
    ) // 1000000 + t.step_s // 2 as centre_s,
    r.* exclude (site, series_id, ts)
from target_readings as r
inner join yield_targets as t on r.site = t.site
