-- One row per site and month with ten days of data: its means beside their estimates from reanalysis alone. The method
-- was both picked and trained without that month. A mast's power is its wind through the loaded curve.
-- :method: The method that the other months picked.
-- :coverage: Share of the month that has power, or else wind, 0 to 1.
-- :measured_ms: Mean speed measured, m/s.
-- :estimated_ms: Mean speed estimated over the same hours, m/s.
-- :measured_kw: Mean power measured, stops included, kW.
-- :estimated_kw: Mean power estimated over the same hours, kW.
-- :error_pct: Estimated over measured power, less 1, %.
with months as (
    select site, unnest(fit.held_out, recursive := true) from yield_fit
)

select
    *,
    if(measured_kw > 0, 100 * (estimated_kw / measured_kw - 1), null) as error_pct
from months
