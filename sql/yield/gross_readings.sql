-- One row per site whose yield rests on its farm or a turbine, and reading of that, with the gross power: that of the
-- turbines in normal operation, scaled to all. Where none runs normally, it is the month's mean at that wind speed,
-- or in a month with limits, that of free_curves.
select
    t.site,
    t.series_id,
    r.ts,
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
from clean_readings as r
inner join yield_targets as t on r.series_id = t.series_id
left join free_curves as free on t.site = free.site and half_ms_bin(r.speed_ms) = free.bin
where t.kind != 'mast'
