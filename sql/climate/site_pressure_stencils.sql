-- One row per site, dataset with sea-level pressure around it and node that its pressure gradient is taken from.
-- :series: Name of the standard series.
-- :lat: Latitude of the site.
-- :lon: Longitude of the site.
-- :geostrophic_density_kg_m3: Air density in the geostrophic balance, kg/m³.
-- :terrain_m: The model's highest ground under the four nodes, m.
with grids as (
    select distinct grid_id, site, dataset, member from pressure_nodes
),

site_places as (
    select
        sites.site as place,
        g.grid_id,
        g.dataset,
        g.member,
        sites.lat,
        sites.lon,
        c.gradient_span_km as span_km,
        c.geostrophic_density_kg_m3,
        8 as n_bearings
    from sites
    inner join site_settings as c on sites.site = c.site
    inner join grids as g on sites.site = coalesce(g.site, sites.site)
    where sites.lon is not null
    qualify row_number() over (partition by sites.site, g.dataset, g.member order by g.site nulls last) = 1
)

select
    p.place as site,
    concat_ws('/', p.place, 'standard', p.dataset, 'pressure', 'member' || p.member) as series,
    p.dataset,
    p.member,
    p.lat,
    p.lon,
    p.geostrophic_density_kg_m3,
    s.* exclude (place, grid_id)
from pressure_stencil(site_places) as s
inner join site_places as p on s.place = p.place and s.grid_id = p.grid_id
