-- One row per series and basis: the parameters of the five distributions of Kiss and Jánosi (2008), by maximum likelihood.
-- The binormal's are the moments of u and v in wind_moments. On the anomaly basis the speed is the anomaly vector's length.
-- :n: Speeds in the histogram.
-- :scores: The rows of distribution_scores.
with histograms as (
    select
        series,
        basis,
        sum(n)::bigint as n,
        100 * coalesce(sum(n) filter (where bin < 0), 0) / sum(n) as calm_pct,
        list(mean_speed_ms order by bin) as speeds_ms,
        list(n order by bin) as counts
    from atlas_bins
    group by series, basis
),

fitted as (
    select
        m.series,
        m.basis,
        h.n,
        h.calm_pct,
        m.reason,
        sqrt(1 - 1 / nullif(m.n_vectors, 0)) as to_population,
        compare_distributions(
            -- A forecast's many levels can make 100,000 series of one value each, which need no visit to Python.
            if(h.n >= 30, h.speeds_ms, null),
            h.counts,
            -- Components that miss a share of the record describe another sample than the histogram does.
            if(
                m.n_vectors >= 0.9 * h.n,
                [m.u_mean_ms, m.v_mean_ms, m.u_sd_ms * to_population, m.v_sd_ms * to_population, m.r_uv],
                [null, null]::double[]
            ),
            [m.log_speed_mean, m.log_speed_sd]
        ) as fit
    from wind_moments as m
    left join histograms as h on m.series = h.series and m.basis = h.basis and m.reason is null
)

select
    series,
    basis,
    n,
    calm_pct,
    fit.rayleigh.scale_ms as rayleigh_scale_ms,
    fit.weibull.scale_ms,
    fit.weibull.shape,
    fit.lognormal.mu as lognormal_mu,
    fit.lognormal.sigma as lognormal_sigma,
    fit.gengamma.beta,
    fit.gengamma.q,
    fit.gengamma.k,
    fit.gengamma.mode_ms,
    fit.tail_from_ms,
    best_scored(fit.scores, list_transform(fit.scores, lambda s: s.unexplained_pct)) as best_model,
    best_scored(fit.scores, list_transform(fit.scores, lambda s: s.tail_unexplained_pct)) as best_tail_model,
    fit.scores,
    case
        when reason is not null then reason
        when n is null then 'the anomaly vector needs a direction'
        when n < 30 then 'fewer than 30 speeds above zero'
        when fit.weibull.reason is not null then fit.weibull.reason
        else 'no generalized gamma: ' || fit.gengamma.reason
    end as reason
from fitted
