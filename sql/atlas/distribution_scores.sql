-- One row per series, basis and distribution: how well it fits, overall and in the high-speed tail.
-- :model: Rayleigh, binormal, Weibull, lognormal or generalized gamma.
-- :log_likelihood: Mean logarithm of the fitted density at the speeds above zero.
with scored as (
    select
        series,
        basis,
        unnest(scores) as score
    from distribution_fits
)

select
    series,
    basis,
    score.model,
    score.log_likelihood,
    score.unexplained_pct,
    score.tail_unexplained_pct,
    score.reason
from scored
