-- Each anemometer's monthly ratio to its neighbours and to the reanalysis, against its usual ratio.
select s.label, a.yardstick, a.month, a.ratio_change_pct
from anemometer_ratios as a
inner join site_series as s on a.site = s.site and a.series = s.series
where a.site = $site
order by a.yardstick, s.label, a.month
