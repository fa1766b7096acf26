-- One row per series: the generalized gamma distribution of its speeds, with density proportional to s^q exp(-beta s^k),
-- by maximum likelihood. Calms are counted apart.
with fitted as (
    select
        series,
        sum(n)::bigint as n,
        100 * coalesce(sum(n) filter (where bin < 0), 0) / sum(n) as calm_pct,
        fit_gengamma_histogram(list(mean_speed_ms order by bin), list(n order by bin)) as fit
    from speed_histogram
    group by series
)

select
    series,
    fit.beta,
    fit.q,
    fit.k,
    fit.mode_ms,
    fit.unexplained_pct,
    n,
    calm_pct,
    fit.reason
from fitted
