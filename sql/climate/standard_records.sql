-- One row per site, wind at a height and time: the geostrophic and the standard wind, up and down the drag law. A model
-- takes the site's roughness but not its speed-ups, which it does not resolve. Stored after each load: query wind for it.
-- :series: Name of the standard series.
with flat as (
    select
        s.site,
        s.series,
        s.lat,
        s.height_m,
        s.charnock,
        r.ts,
        r.speed_ms / if(s.is_measured, coalesce((1 + t.orography_speedup) * (1 + t.roughness_speedup), 1), 1) as flat_ms,
        r.direction_deg - if(s.is_measured, coalesce(t.turning_deg, 0), 0) as flat_deg,
        -- As in WAsP, a roughness length of 0 stands for water.
        if(s.standard_method = 'charnock', 0, coalesce(t.z0_m, s.z0_m)) as given_z0_m
    from clean_readings as r
    inner join standard_sources as s on r.series_id = s.source_id
    left join terrain as t
        on s.site = t.site and s.terrain_sensor is not distinct from t.sensor
            and s.terrain_height_m is not distinct from t.height_m
            -- A calm has no direction, and is a calm in any sector.
            and direction_sector(coalesce(r.direction_deg, if(r.speed_ms = 0, 0, null)) - s.first_sector_deg, s.n_sectors)
            = t.sector
    where s.reason is null and r.speed_ms is not null and (s.standard_method != 'terrain' or t.sector is not null)
),

surface as (
    select
        *,
        if(given_z0_m = 0, charnock_roughness(flat_ms, height_m, charnock), given_z0_m) as z0_m,
        friction_velocity(flat_ms, height_m, z0_m) as friction_ms
    from flat
),

aloft as (
    select
        *,
        drag_ratio(friction_ms, z0_m, lat) as site_ratio,
        friction_ms / 0.4 * site_ratio as geostrophic_ms
    from surface
),

lowered as (
    select
        *,
        standard_drag_ratio(geostrophic_ms, lat) as ratio
    from aloft
)

select
    site,
    series,
    ts,
    geostrophic_ms,
    geostrophic_ms * ln(10 / 0.05) / ratio as speed_ms,
    (flat_deg + drag_turning(site_ratio, lat) - drag_turning(ratio, lat) + 720) % 360 as direction_deg
from lowered
