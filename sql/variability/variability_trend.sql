-- One row per series with a whole year: the least-squares trend of its annual means, where it has at least ten. The test
-- and the interval allow for the likeness of successive years.
-- :n_years: Whole years of the series.
-- :mean_speed_ms: Mean of the whole years, m/s.
-- :slope_ms_per_year: Trend, m/s a year.
-- :margin_ms_per_year: Half the width of its 95% confidence interval, m/s a year.
-- :trend_pct_per_decade: Trend as % of the mean, in ten years.
-- :p_value: Chance of a trend this steep, either way, if there is none.
-- :lag1_r: Correlation of successive years' departures from the trend.
-- :detrended_cv_pct: Standard deviation of the annual means about the trend, as % of the mean.
with fitted as (
    select
        series,
        count(*) as n_years,
        avg(mean_speed_ms) as mean_ms,
        fit_annual_trend(list(year order by year), list(mean_speed_ms order by year)) as fit
    from variability_years
    group by series
)

select
    series,
    n_years,
    mean_ms as mean_speed_ms,
    fit.slope as slope_ms_per_year,
    fit.margin as margin_ms_per_year,
    finite(1000 * fit.slope / mean_ms) as trend_pct_per_decade,
    fit.p_value,
    fit.lag1_r,
    finite(100 * fit.residual_sd / mean_ms) as detrended_cv_pct,
    fit.reason
from fitted
