-- The lag against each dataset by month: the median over the sensors, and their range.
select
    r.label as reference,
    m.month,
    median(m.lag_min) as lag_min,
    min(m.lag_min) as least_lag_min,
    max(m.lag_min) as greatest_lag_min
from clock_months as m
inner join site_series as r on m.site = r.site and m.reference = r.series
where m.site = $site
group by r.label, m.month
order by r.label, m.month
