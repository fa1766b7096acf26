-- Variability of the leading series against the length of the moving mean, beside what independent years would give.
select
    s.label,
    v.n_years,
    v.window_years,
    v.n_windows,
    v.cv_pct,
    first(v.cv_pct) over (partition by v.series order by v.window_years) / sqrt(v.window_years) as independent_pct,
    usual_cv_pct() / sqrt(v.window_years) as industry_pct,
    v.min_dev_pct,
    v.max_dev_pct,
    case
        when v.cv_pct > (1 + run_tolerance()) * independent_pct then 'more'
        when v.cv_pct < (1 - run_tolerance()) * independent_pct then 'less'
    end as against_independent
from variability as v
inner join variability_series as s on v.series = s.series
where s.site = $site and s.is_lead and v.cv_pct is not null
order by s.is_measured, s.rank, v.window_years
