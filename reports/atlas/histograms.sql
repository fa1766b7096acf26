-- The histograms, in 0.5 m/s bins, and the fitted densities at the points where the fits are best and worst.
with scored as (
    select
        p.layer,
        p.layer_rank,
        p.series,
        f.scores[3].unexplained_pct as weibull_pct,
        f.scores[5].unexplained_pct as gengamma_pct,
        m.mean_speed_ms
    from atlas_points as p
    inner join distribution_fits as f on p.series = f.series and f.basis = 'wind'
    inner join wind_moments as m on p.series = m.series and m.basis = 'wind'
    where p.dataset = $dataset and f.best_model is not null and p.layer_rank <= 3
),

extremes as (
    select
        layer,
        layer_rank,
        unnest([1, 2, 3, 4, 5, 6]) as place,
        unnest([
            'best Weibull', 'best gen. gamma', 'windiest', 'worst Weibull', 'worst gen. gamma', 'calmest'
        ]) as why,
        unnest([
            first(series order by weibull_pct, series),
            first(series order by gengamma_pct, series),
            first(series order by mean_speed_ms desc, series),
            first(series order by weibull_pct desc, series),
            first(series order by gengamma_pct desc, series),
            first(series order by mean_speed_ms, series)
        ]) as series
    from scored
    group by layer, layer_rank
),

chosen as (
    select
        layer,
        layer_rank,
        series,
        string_agg(why, ', ' order by place) as why,
        chr(64 + (row_number() over (partition by layer order by min(place)))::integer) as label
    from extremes
    group by layer, layer_rank, series
),

bins as (
    select
        series,
        (bin // 10 + 0.5) / 2 as speed_ms,
        2 * sum(n) / sum(sum(n)) over (partition by series) as density
    from speed_histogram
    where series in (select series from chosen) and bin >= 0
    group by 1, 2
)

select
    c.layer,
    c.label,
    c.why,
    c.label || ': ' || if(p.lat is null, p.series, p.asset) as panel,
    p.lat,
    p.lon,
    bins.speed_ms,
    bins.density,
    gengamma_density(bins.speed_ms, pow(f.rayleigh_scale_ms, -2), 1, 2) as rayleigh_density,
    binormal_density(bins.speed_ms, m.u_mean_ms, m.v_mean_ms, m.u_sd_ms, m.v_sd_ms, m.r_uv) as binormal_density,
    gengamma_density(bins.speed_ms, pow(f.scale_ms, -f.shape), f.shape - 1, f.shape) as weibull_density,
    exp(-pow((ln(bins.speed_ms) - f.lognormal_mu) / f.lognormal_sigma, 2) / 2)
    / (bins.speed_ms * f.lognormal_sigma * sqrt(2 * pi())) as lognormal_density,
    gengamma_density(bins.speed_ms, f.beta, f.q, f.k) as gengamma_density
from chosen as c
inner join bins on c.series = bins.series
inner join atlas_points as p on c.series = p.series
inner join distribution_fits as f on c.series = f.series and f.basis = 'wind'
inner join wind_moments as m on c.series = m.series and m.basis = 'wind'
order by c.layer_rank, c.label, bins.speed_ms
