-- One row per site, turbine type, air density and speed of the loaded power curves. The newest load of a type wins.
-- A curve that states no density is taken to be for 1.225 kg/m³.
select
    site,
    turbine_model,
    coalesce(density_kg_m3, 1.225)::double as density_kg_m3,
    speed_ms,
    power_kw
from stored_power_curves
qualify load_id = max(load_id) over (partition by site, turbine_model)
