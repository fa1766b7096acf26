-- One row per site and source of temperature and pressure, which is its measurements or a dataset: the mean air density
-- over the source's record. A turbine's sensors are taken to be at the hub, and all others 2 m above the ground.
-- :source: measured, or the dataset.
-- :n: Readings with both temperature and pressure.
-- :humidity_share: Share of them with a humidity, 0 to 1. The rest are taken as dry.
-- :density_kg_m3: Mean density at the sensors, kg/m³.
-- :hub_density_kg_m3: The same at the hub, for air that cools by 6.5 K a kilometre, kg/m³.
with sources as (
    select
        s.site,
        coalesce(s.dataset, 'measured') as source,
        s.series_id,
        c.hub_height_m,
        if(s.kind = 'turbine', 0, c.hub_height_m - 2) as rise_m
    from site_series as s
    inner join conditions_sources as c on s.site = c.site
    where list_has_all(s.quantities, ['temperature_c', 'pressure_hpa']) and s.kind not in ('farm', 'standard')
    qualify row_number() over (partition by s.site, s.dataset order by s.series = c.series desc, s.rank) = 1
),

densities as (
    select
        s.*,
        r.temperature_c,
        r.humidity_pct,
        moist_air_density(r.pressure_hpa, r.temperature_c, coalesce(r.humidity_pct, 0)) as density
    from clean_readings as r
    inner join sources as s on r.series_id = s.series_id
    where density is not null
)

select
    site,
    source,
    hub_height_m,
    count(*) as n,
    count(humidity_pct) / count(*) as humidity_share,
    avg(density) as density_kg_m3,
    avg(density * pow(1 - 0.0065 * rise_m / (temperature_c + 273.15), 4.25588)) as hub_density_kg_m3
from densities
group by site, source, hub_height_m
