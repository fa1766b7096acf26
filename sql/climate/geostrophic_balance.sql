-- The geostrophic and the standard wind of each row of a relation of pressure gradients (lat, density_kg_m3,
-- east_hpa_km, north_hpa_km): u = −(∂p/∂y) / (ρf), v = (∂p/∂x) / (ρf), then down the drag law.
create macro geostrophic_balance(gradients) as table
with balanced as (
    select
        *,
        -0.1 * north_hpa_km / (density_kg_m3 * coriolis(lat)) as u,
        0.1 * east_hpa_km / (density_kg_m3 * coriolis(lat)) as v,
        sqrt(u * u + v * v) as geostrophic_ms,
        wind_direction(u, v) as geostrophic_direction_deg,
        standard_drag_ratio(geostrophic_ms, lat) as ratio
    from query_table(gradients)
)

select
    * exclude (density_kg_m3, east_hpa_km, north_hpa_km, u, v, ratio),
    geostrophic_ms * ln(10 / 0.05) / ratio as standard_ms,
    (geostrophic_direction_deg - drag_turning(ratio, lat) + 360) % 360 as standard_direction_deg
from balanced
