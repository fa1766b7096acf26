-- The veer by sector, hour and month.
select split, coalesce(sector_deg, hour_utc, calendar_month) as place, low_m, high_m, n, veer_deg
from veer_by
where site = $site
order by split, place
