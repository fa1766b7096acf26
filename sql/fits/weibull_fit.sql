-- One row per series: the Weibull distribution of its speeds, by maximum likelihood. Calms are counted apart.
with fitted as (
    select
        series,
        sum(n)::bigint as n,
        100 * coalesce(sum(n) filter (where bin < 0), 0) / sum(n) as calm_pct,
        fit_weibull_histogram(list(mean_speed_ms order by bin), list(n order by bin)) as fit
    from speed_histogram
    group by series
)

select
    series,
    fit.scale_ms,
    fit.shape,
    fit.unexplained_pct,
    n,
    calm_pct,
    fit.reason
from fitted
