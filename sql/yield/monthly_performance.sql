-- One row per farm and month with power data and a reanalysis: its energy against what the wind should have given, with
-- the farm's usual stops. The expectation is learned without that month, and covers only the time and turbines that have
-- data: missing data is not downtime.
-- :measured_mwh: Energy as measured, MWh.
-- :expected_mwh: Energy expected from the reanalysis, MWh.
-- :deviation_pct: Measured over expected, less 1, %: the part that is the farm's, or the model's error.
-- :wind_pct: The month's hindcast over the long-term mean of its calendar month, less 1, %: the part that is the wind's.
-- :typical_error_pct: Mean absolute error of the expectation over all months, %.
-- :complete: Whether power_coverage reaches the setting min_coverage.
-- :is_low: Whether the month is complete and falls short by over 5% and over twice the typical error.
with months as (
    select site, fit.energy_error_pct, unnest(fit.performance) as item from yield_fit
)

select
    site,
    item.month,
    item.measured_mwh,
    item.expected_mwh,
    if(item.expected_mwh > 0, 100 * (item.measured_mwh / item.expected_mwh - 1), null) as deviation_pct,
    item.wind_pct,
    energy_error_pct as typical_error_pct,
    item.power_coverage,
    item.complete,
    coalesce(item.complete and deviation_pct < -greatest(5, 2 * energy_error_pct), false) as is_low
from months
