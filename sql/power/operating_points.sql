-- One row per turbine or farm and reading in normal operation: the points that a power curve is learned from.
-- Density comes from the series' temperature and pressure, or the standard atmosphere at the hub where it has no
-- barometer. Without those the speed is left as measured.
-- :power_kw: Power in normal operation, kW.
select
    s.site,
    s.series,
    r.ts,
    s.step_s,
    r.speed_ms,
    air_density(
        coalesce(r.pressure_hpa, standard_pressure(coalesce(s.elevation_m, sites.elevation_m) + coalesce(s.height_m, 0))),
        r.temperature_c
    ) as density_kg_m3,
    r.speed_ms * coalesce(cbrt(density_kg_m3 / c.air_density_kg_m3), 1) as normalised_speed_ms,
    r.normal_power_kw as power_kw
from clean_readings as r
inner join series as s on r.series_id = s.series_id
inner join sites on s.site = sites.site
inner join site_settings as c on s.site = c.site
where s.kind in ('turbine', 'farm') and r.speed_ms is not null and r.normal_power_kw is not null
