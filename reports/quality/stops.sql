-- The stops that missed the most wind.
select s.label, t.start_ts, t.stop_ts, t.duration_h, t.windy_h
from turbine_stops as t
inner join site_series as s on t.site = s.site and t.series = s.series
where t.site = $site
order by t.windy_h desc nulls last, t.start_ts, s.label
limit 10
