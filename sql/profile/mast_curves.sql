-- One row per series of series_curves: the power curve that its wind is run through.
-- :curve: Its air density, speeds and powers.
select
    site,
    series,
    any_value(turbine_model) as turbine_model,
    max(power_kw) as rated_kw,
    {
        'density_kg_m3': any_value(density_kg_m3),
        'speed_ms': list(speed_ms order by speed_ms),
        'power_kw': list(power_kw order by speed_ms)
    } as curve
from series_curves
group by site, series
