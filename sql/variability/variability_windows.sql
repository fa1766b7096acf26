-- One row per series, length of 1 to 15 years and run of that many consecutive whole years: the moving mean.
-- :window_years: Length of the moving mean, years.
-- :n_years: Whole years of the series.
-- :year: The last year of the run.
-- :deviation_pct: The run's mean over the mean of all the series' whole years, less 1, %.
with years as (
    select
        *,
        count(*) over (partition by series) as n_years
    from variability_years
)

select
    y.series,
    lengths.n_before + 1 as window_years,
    y.year,
    avg(y.mean_speed_ms) over run as mean_speed_ms,
    avg(y.deviation_pct) over run as deviation_pct,
    y.n_years
from years as y
cross join (select unnest(range(15))::integer as n_before) as lengths
window run as (partition by y.series, n_before order by y.year range between n_before preceding and current row)
qualify count(*) over run = n_before + 1
