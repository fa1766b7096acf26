-- One row per site that has a power curve and 90 days of wind to put through it: the change in energy, %, for 1% more
-- wind. Turbines use the curve of their normal operation. A mast or a model uses the site's loaded curve, after a shear
-- exponent of 0.14 has taken it to hub height. A record of about a year comes first, then turbines, a mast and a model.
-- :sensitivity: Change in energy, %, for 1% more wind.
-- :series: The series whose distribution is used.
-- :curve_name: Name of the loaded curve; NULL for the measured one.
-- :height_m: Height of the wind that goes through the curve, m.
-- :n_days: Days of valid wind in the distribution.
with loaded as (
    select
        p.site,
        p.turbine_model as curve_name,
        list(p.speed_ms order by p.speed_ms) as speeds_ms,
        list(p.power_kw order by p.speed_ms) as powers_kw
    from power_curves as p
    inner join site_settings as c on p.site = c.site
    group by p.site, p.turbine_model, p.density_kg_m3, c.turbine_model, c.air_density_kg_m3
    qualify
        (count(distinct p.turbine_model) over (partition by p.site) = 1 or lower(p.turbine_model) = lower(c.turbine_model))
        and row_number() over (
            partition by p.site, p.turbine_model order by abs(p.density_kg_m3 - c.air_density_kg_m3), p.density_kg_m3
        ) = 1
),

-- Wind averaged over more than an hour has too narrow a distribution for a loaded curve.
winds as (
    select
        s.*,
        s.kind in ('farm', 'turbine') as is_turbines,
        loaded.site is not null and (s.step_s <= 3600 or s.sampling = 'instant') as takes_loaded,
        coalesce(if(is_turbines, null, sites.hub_height_m), s.height_m) as used_height_m,
        coalesce(pow(used_height_m / nullif(s.height_m, 0), 0.14), 1) as factor
    from variability_series as s
    inner join sites on s.site = sites.site
    left join loaded on s.site = loaded.site
    where s.is_lead and s.level_hpa is null and s.step_s <= 86400 and (is_turbines or takes_loaded)
),

bins as (
    select
        w.site,
        w.series,
        speed_bin(r.speed_ms) as bin,
        count(*) as n,
        avg(r.speed_ms * w.factor) as speed_ms,
        count(r.normal_power_kw) as n_normal,
        avg(r.normal_power_kw) as power_kw
    from clean_readings as r
    inner join winds as w on r.series_id = w.series_id
    where r.speed_ms is not null
    group by 1, 2, 3
),

distributions as (
    select
        site,
        series,
        sum(n) as n_speeds,
        list(speed_ms order by bin) as speeds_ms,
        list(n order by bin) as counts
    from bins
    group by site, series
),

points as (
    select
        bins.site,
        bins.series,
        any_value(c.cut_out_ms) as cut_out_ms,
        weighted_mean(bins.speed_ms, bins.n_normal) as point_ms,
        weighted_mean(bins.power_kw, bins.n_normal) as point_kw
    from bins
    inner join site_settings as c on bins.site = c.site
    where bins.speed_ms < c.cut_out_ms
    group by bins.site, bins.series, (bins.bin + 5) // 10
    having sum(bins.n_normal) >= 3
),

-- Past its last bin a measured curve stays level until cut-out.
measured as (
    select
        site,
        series,
        list(point_ms order by point_ms) || [any_value(cut_out_ms)] as speeds_ms,
        list(point_kw order by point_ms) || [arg_max(point_kw, point_ms)] as powers_kw
    from points
    group by site, series
    having count(*) >= 6
)

select
    w.site,
    w.series,
    if(m.series is null, loaded.curve_name, null) as curve_name,
    w.used_height_m as height_m,
    d.n_speeds * w.step_s / 86400 as n_days,
    curve_sensitivity(
        d.speeds_ms, d.counts, coalesce(m.speeds_ms, loaded.speeds_ms), coalesce(m.powers_kw, loaded.powers_kw)
    ) as sensitivity
from winds as w
inner join distributions as d on w.site = d.site and w.series = d.series
left join measured as m on w.site = m.site and w.series = m.series
left join loaded on w.site = loaded.site and w.takes_loaded
where n_days >= 90 and sensitivity is not null
qualify row_number() over (
    partition by w.site order by n_days >= 292 desc, w.is_turbines desc, w.is_measured desc, w.rank
) = 1
