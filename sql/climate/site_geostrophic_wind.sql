-- One row per site, dataset with sea-level pressure around it and time: the geostrophic wind at the site, and its
-- standard wind. The standard wind is stored after each load: query wind for it.
-- :series: Name of the standard series.
with site_gradients as ( -- noqa: ST03
    select
        s.site,
        s.series,
        s.dataset,
        s.lat,
        r.ts,
        any_value(s.geostrophic_density_kg_m3) as density_kg_m3,
        sum(s.east_weight * r.sea_level_pressure_hpa) as east_hpa_km,
        sum(s.north_weight * r.sea_level_pressure_hpa) as north_hpa_km
    from clean_readings as r
    inner join site_pressure_stencils as s on r.series_id = s.node_id
    group by s.site, s.series, s.dataset, s.lat, r.ts
    having count(r.sea_level_pressure_hpa) = 4
)

select * exclude (lat) from geostrophic_balance(site_gradients)
