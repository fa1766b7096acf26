-- The lag against each dataset by season: the median over the sensors.
select
    r.label as reference,
    max(c.n_months) as n_months,
    median(c.lag_min) as lag_min,
    median(c.winter_lag_min) as winter_lag_min,
    median(c.summer_lag_min) as summer_lag_min,
    median(c.scatter_min) as scatter_min,
    count(c.clock_fault) as n_faulty,
    count(*) as n_series
from clock_summary as c
inner join site_series as r on c.site = r.site and c.reference = r.series
where c.site = $site
group by r.label
order by r.label
