-- One row per farm and month with power data and a reanalysis: its energy against what the wind should have given, with
-- the farm's usual stops. The expectation is learned without that month, and covers only the time and turbines that have
-- data: missing data is not downtime.
-- :measured_mwh: Energy as measured, MWh.
-- :expected_mwh: Energy expected from the reanalysis, MWh.
-- :deviation_pct: Measured over expected, less 1, %: the part that is the farm's, or the model's error.
-- :wind_pct: The month's hindcast over the long-term mean of its calendar month, less 1, %: the part that is the wind's.
-- :typical_error_pct: Typical size of deviation_pct, %. It comes from the moves between months, which no long fault inflates.
-- :complete: Whether power_coverage reaches the setting min_coverage.
-- :is_low: Whether the month is complete and falls short of the usual month by over 5% and three typical errors (2 σ).
with months as (
    select site, unnest(fit.performance, recursive := true) from yield_fit
),

compared as (
    select *, if(expected_mwh > 0, 100 * (measured_mwh / expected_mwh - 1), null) as deviation_pct from months
),

moves as (
    select *, abs(deviation_pct - lag(deviation_pct) over (partition by site, complete order by month)) as move_pct from compared
)

select
    site,
    month,
    measured_mwh,
    expected_mwh,
    deviation_pct,
    wind_pct,
    median(move_pct) filter (where complete) over (partition by site) / sqrt(2) as typical_error_pct,
    power_coverage,
    complete,
    coalesce(
        complete and deviation_pct - greatest(median(deviation_pct) filter (where complete) over (partition by site), 0)
        < -greatest(least_low_month_pct(), low_month_errors() * typical_error_pct), false
    ) as is_low
from moves
