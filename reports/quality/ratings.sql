-- Turbines whose power contradicts their rating.
select s.label, c.rated_kw, c.peak_kw, c.rating_fault
from rating_check as c
inner join site_series as s on c.site = s.site and c.series = s.series
where c.site = $site and c.rating_fault is not null
order by s.label
