-- Deviations of the 1- to 4-year moving means of the leading series, with the trend line of the single years.
with runs as (
    select
        s.label,
        s.is_measured,
        s.rank,
        w.series,
        w.window_years,
        w.n_years,
        unnest(generate_series(min(w.year), max(w.year)))::integer as year
    from variability_windows as w
    inner join variability_series as s on w.series = s.series
    where s.site = $site and s.is_lead and w.window_years <= 4 and w.n_years > w.window_years
    group by 1, 2, 3, 4, 5, 6
)

select
    runs.label,
    runs.n_years,
    runs.window_years,
    printf('%d year%s', runs.window_years, if(runs.window_years > 1, 's', '')) as length,
    runs.year,
    runs.year - (runs.window_years - 1) / 2 as middle_year,
    w.deviation_pct,
    if(runs.window_years = 1, t.trend_pct_per_decade / 10, null)
    * (runs.year - avg(w.year) over (partition by runs.series, runs.window_years)) as trend_pct,
    -- A coefficient of variation takes three years.
    runs.n_years >= 3 as has_cv
from runs
inner join variability_trend as t on runs.series = t.series
left join variability_windows as w on runs.series = w.series and runs.window_years = w.window_years and runs.year = w.year
order by runs.is_measured, runs.rank, runs.window_years, runs.year
