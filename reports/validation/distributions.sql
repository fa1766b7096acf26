-- Each paired series' histogram in 0.5 m/s bins, with its fitted densities.
with bins as (
    select
        series,
        (greatest(bin, 0) // 10 + 0.5) / 2 as speed_ms,
        2 * sum(n) / sum(sum(n)) over (partition by series) as density
    from speed_histogram
    group by 1, 2
)

select
    s.label,
    bins.speed_ms,
    bins.density,
    (1 - g.calm_pct / 100) * gengamma_density(bins.speed_ms, g.beta, g.q, g.k) as gengamma_density,
    (1 - w.calm_pct / 100) * gengamma_density(bins.speed_ms, pow(w.scale_ms, -w.shape), w.shape - 1, w.shape)
        as weibull_density
from bins
inner join site_series as s on bins.series = s.series
inner join gengamma_fit as g on bins.series = g.series
inner join weibull_fit as w on bins.series = w.series
where s.site = $site and s.rank <= most_shown_series() and not s.is_spare
order by s.is_measured desc, s.rank, bins.speed_ms
