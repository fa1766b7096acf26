-- Correlation and distance of each pair of series, on the windows of the coarser one.
select
    t.label as target,
    r.label as reference,
    c.n,
    c.r,
    c.distance_km
from shown_correlation as c
inner join site_series as t on c.site = t.site and c.target = t.series
inner join site_series as r on c.site = r.site and c.reference = r.series
where c.site = $site and c.period = 'native'
order by 1, 2
