-- The winds that have no standard wind, and why.
select s.label, s.is_measured, t.reason
from standard_sources as t
inner join site_series as s on t.site = s.site and t.source_series = s.series
where t.site = $site and t.reason is not null
order by s.is_measured desc, s.rank
