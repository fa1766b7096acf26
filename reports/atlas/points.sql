-- The moments and fits at every point, for the wind and for its anomalies.
select
    p.layer,
    p.series,
    if(p.lat is null, p.series, p.asset) as point,
    p.lat,
    p.lon,
    p.surface,
    m.* exclude (series, log_speed_mean, log_speed_sd, reason),
    f.* exclude (series, basis, n, scores),
    f.scores[1].unexplained_pct as rayleigh_pct,
    f.scores[2].unexplained_pct as binormal_pct,
    f.scores[3].unexplained_pct as weibull_pct,
    f.scores[4].unexplained_pct as lognormal_pct,
    f.scores[5].unexplained_pct as gengamma_pct,
    f.scores[1].tail_unexplained_pct as rayleigh_tail_pct,
    f.scores[2].tail_unexplained_pct as binormal_tail_pct,
    f.scores[3].tail_unexplained_pct as weibull_tail_pct,
    f.scores[4].tail_unexplained_pct as lognormal_tail_pct,
    f.scores[5].tail_unexplained_pct as gengamma_tail_pct
from atlas_points as p
inner join wind_moments as m on p.series = m.series
inner join distribution_fits as f on m.series = f.series and m.basis = f.basis
where p.dataset = $dataset and m.reason is null
order by m.basis desc, p.layer_rank, p.lat desc, p.lon, p.series
