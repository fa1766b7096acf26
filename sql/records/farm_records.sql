-- One row per site and time: the farm as one series. Its wind is the mean of the turbines' valid speeds. Its power is
-- their sum, with a turbine that has no data filled from the others in proportion to rating. Stored after each load:
-- query wind for it.
with turbines as (
    select
        t.site,
        t.series_id,
        coalesce(t.rated_kw, t.peak_kw) as full_kw,
        coalesce(t.step_s / f.step_s, 1) as weight,
        f.peak_kw as farm_kw,
        f.step_s,
        f.phase_s
    from series as t
    inner join farm_series as f on t.site = f.site
    where t.kind = 'turbine'
)

select
    t.site,
    coalesce(window_start(r.ts, t.step_s, t.phase_s), r.ts) as ts,
    weighted_mean(r.speed_ms, t.weight) as speed_ms,
    mean_direction(r.direction_deg, t.weight) as direction_deg,
    sum(r.power_kw * t.weight) * any_value(t.farm_kw)
    / sum(t.full_kw * t.weight) filter (where r.power_kw is not null) as power_kw,
    sum(r.normal_power_kw * t.weight) * any_value(t.farm_kw)
    / sum(t.full_kw * t.weight) filter (where r.normal_power_kw is not null) as normal_power_kw,
    coalesce(sum(t.full_kw * t.weight) filter (where r.power_kw is not null) / any_value(t.farm_kw), 0)
        as reporting_share,
    weighted_mean(r.temperature_c, t.weight) as temperature_c,
    weighted_mean(r.pressure_hpa, t.weight) as pressure_hpa
from clean_readings as r
inner join turbines as t on r.series_id = t.series_id
group by 1, 2
