-- One row per site, choice of reanalysis and window that ends with the long-term window: the P50 that it would give.
-- :dataset: The one dataset that was blended; NULL for the site's own hindcast.
-- :first_year: First year of the window.
-- :last_year: Last year of the window.
-- :n_years: Whole years in the window.
-- :mean_speed_ms: Mean wind speed at the measured height, m/s.
-- :change_pct: Difference from the site's own figure, in energy or else in speed, %.
with cases as (
    select site, net_share, fit.gross_mwh, fit.mean_speed_ms, unnest(fit.cases) as item from yield_fit
)

select
    site,
    item.dataset,
    item.first_year,
    item.last_year,
    item.n_years,
    item.mean_speed_ms as mean_speed_ms,
    item.gross_mwh * net_share as p50_mwh,
    100 * (coalesce(item.gross_mwh / cases.gross_mwh, item.mean_speed_ms / cases.mean_speed_ms) - 1) as change_pct
from cases
