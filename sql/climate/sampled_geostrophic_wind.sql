-- geostrophic_wind_with for the datasets of a relation, which gives each its own thinning.
create macro sampled_geostrophic_wind(site_name, thinnings) as table
with node_places as (
    select
        n.series as place,
        n.grid_id,
        n.dataset,
        n.lat,
        n.lon,
        c.gradient_span_km as span_km,
        c.geostrophic_density_kg_m3,
        4 as n_bearings,
        t.thinning
    from pressure_nodes as n
    inner join query_table(thinnings) as t on n.dataset = t.dataset
    cross join settings_or_defaults(site_name) as c
),

node_gradients as ( -- noqa: ST03
    select
        p.place as series,
        p.dataset,
        p.lat,
        p.lon,
        r.ts,
        any_value(p.geostrophic_density_kg_m3) as density_kg_m3,
        sum(s.east_weight * r.sea_level_pressure_hpa) as east_hpa_km,
        sum(s.north_weight * r.sea_level_pressure_hpa) as north_hpa_km
    from clean_readings as r
    inner join pressure_stencil(node_places) as s on r.series_id = s.node_id
    inner join node_places as p on s.place = p.place
    where hash(r.ts) % p.thinning = 0
    group by p.place, p.dataset, p.lat, p.lon, r.ts
    having count(r.sea_level_pressure_hpa) = 4
)

select * from geostrophic_balance(node_gradients)
