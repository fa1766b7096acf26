-- One row per series and length of 1 to 15 years that fits its whole years at least twice: how far the moving means of
-- consecutive years stray from the mean of all of them.
-- :window_years: Length of the moving mean, years.
-- :n_years: Whole years of the series.
-- :n_windows: Moving means of this length. They overlap, so they are not independent.
-- :cv_pct: Their sample standard deviation, as % of the mean of all the years. It needs three years.
-- :min_dev_pct: Deviation of the lowest from the mean of all the years, %.
-- :max_dev_pct: Deviation of the highest, %.
-- :first_year: First year of the first moving mean.
-- :last_year: Last year of the last one.
select
    series,
    window_years,
    n_years,
    count(*) as n_windows,
    if(n_years >= 3, stddev_samp(deviation_pct), null) as cv_pct,
    min(deviation_pct) as min_dev_pct,
    max(deviation_pct) as max_dev_pct,
    min(year) - window_years + 1 as first_year,
    max(year) as last_year,
    if(n_years < 3, 'fewer than three whole years', null) as reason
from variability_windows
group by series, window_years, n_years
having count(deviation_pct) >= 2
