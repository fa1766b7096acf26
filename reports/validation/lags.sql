-- Correlation of the leading measured series with each model, shifted in time.
select
    r.label as reference,
    x.lag_min / 60 as lag_h,
    x.r,
    x.r = max(x.r) over (partition by x.reference) as is_peak
from lead_cross_correlation as x
inner join recommended_calibration as c on x.site = c.site and x.target = c.target and x.reference = c.reference
inner join site_series as r on x.site = r.site and x.reference = r.series
where x.site = $site and c.rank <= most_shown_series()
order by c.rank, x.lag_min
