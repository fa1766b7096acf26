-- One row per site and reading of the series that its yield rests on, with the gross power: that of the
-- turbines in normal operation, scaled to all. Where none runs normally, it is the month's mean at that wind speed,
-- or in a month with limits, that of free_curves.
-- :step_s: Length of the windows that the yield is assessed on, s.
-- :own_step_s: Time between the series' readings, s.
-- :centre_s: Middle of the window that holds the reading, seconds since 1970.
with target_readings as (
    select r.*, t.site from clean_readings as r
    inner join yield_targets as t on r.series_id = t.series_id
    where t.kind != 'mast'
    union all by name
    select * from mast_readings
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
    r.speed_ms,
    r.power_kw,
    r.measured_power_kw,
    if(r.power_kw is not null, coalesce(r.reporting_share, 1), 0) as reporting_share,
    case
        when r.power_kw is null then null
        when r.normal_power_kw is not null then r.normal_power_kw
        when list_contains(free.held_months, date_trunc('month', r.ts)::date) and free.power_kw is not null
            then greatest(free.power_kw, r.power_kw)
        when r.speed_ms is not null
            then avg(r.normal_power_kw) over (partition by t.site, date_trunc('month', r.ts), floor(2 * r.speed_ms))
    end as gross_kw,
    r.temperature_c,
    r.pressure_hpa
from target_readings as r
inner join yield_targets as t on r.site = t.site
left join free_curves as free on r.site = free.site and half_ms_bin(r.speed_ms) = free.bin
