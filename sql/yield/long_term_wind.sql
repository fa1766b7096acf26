-- One row per site with a long-term figure: its mean wind over the long-term window. A farm's is that of its nacelles.
-- :series: The measured series that was assessed.
-- :method: The method that predicted it.
-- :first_year: First year of the long-term window.
-- :last_year: Last year of the long-term window.
-- :measured_ms: Mean speed of the measurements, m/s.
-- :mean_speed_ms: Long-term mean speed at height_m, m/s.
-- :hub_speed_ms: Long-term mean speed at hub_height_m, m/s.
-- :shear_exponent: The exponent that takes the wind to the hub. NULL if none is needed or known.
-- :sigma_pct: Uncertainty of the long-term mean at the hub, or at height_m where that is absent: one σ, % of wind.
select
    site,
    plant.series,
    fit.method,
    fit.first_year,
    fit.last_year,
    plant.height_m,
    fit.measured_ms,
    fit.mean_speed_ms,
    plant.hub_height_m,
    plant.shear_exponent,
    fit.mean_speed_ms * plant.shear_factor as hub_speed_ms,
    sqrt(list_sum(list_transform(fit.wind_budget, lambda item: item.sigma_pct * item.sigma_pct))) as sigma_pct
from yield_fit
where fit.mean_speed_ms is not null
