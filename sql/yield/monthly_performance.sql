-- One row per farm and month with power data and a reanalysis: its energy against what the wind should have given, with
-- the farm's usual stops. The expectation is learned without that month, and covers only the time and turbines that have
-- data: missing data is not downtime.
-- :measured_mwh: Energy as measured, MWh.
-- :expected_mwh: Energy expected from the reanalysis, MWh.
-- :deviation_pct: Measured over expected, less 1, %: the part that is the farm's, or the model's error.
-- :wind_pct: The month's hindcast over the long-term mean of its calendar month, less 1, %: the part that is the wind's.
-- :typical_error_pct: Median size of deviation_pct over the complete months, %. A long outage does not inflate it.
-- :complete: Whether power_coverage reaches the setting min_coverage.
-- :is_low: Whether the month is complete and falls short by over 5% and over three typical errors (about 2 σ).
with months as (
    select site, unnest(fit.performance, recursive := true) from yield_fit
),

compared as (
    select *, if(expected_mwh > 0, 100 * (measured_mwh / expected_mwh - 1), null) as deviation_pct from months
)

select
    site,
    month,
    measured_mwh,
    expected_mwh,
    deviation_pct,
    wind_pct,
    median(abs(deviation_pct)) filter (where complete) over (partition by site) as typical_error_pct,
    power_coverage,
    complete,
    coalesce(complete and deviation_pct < -greatest(5, 3 * typical_error_pct), false) as is_low
from compared
