-- Each series: where it is, its period, and the statistics and fits of its whole record.
select
    s.label,
    s.kind,
    s.is_measured,
    s.rank <= most_shown_series() as is_paired,
    s.lat,
    s.lon,
    s.height_m,
    s.level_hpa,
    s.distance_km,
    s.step_s,
    s.sampling,
    s.rated_kw,
    s.first_ts,
    s.last_ts,
    m.n,
    m.coverage,
    m.mean_speed_ms,
    m.sd_speed_ms,
    m.mean_power_kw,
    w.scale_ms,
    w.shape,
    w.unexplained_pct as weibull_unexplained_pct,
    g.beta,
    g.q,
    g.k,
    g.mode_ms,
    g.unexplained_pct as gengamma_unexplained_pct
from site_series as s
inner join series_summary as m on s.series = m.series
left join weibull_fit as w on s.series = w.series
left join gengamma_fit as g on s.series = g.series
where s.site = $site and not s.is_spare
order by s.is_measured desc, s.kind = 'farm' desc, s.kind desc, s.dataset, s.height_m desc, s.label
