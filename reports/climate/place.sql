-- Where the site is, and whether it is at sea or has turbines.
select
    lat,
    lon,
    elevation_m,
    (select c.offshore from site_settings as c where c.site = $site) as offshore,
    exists (select 1 from site_series as s where s.site = $site and s.kind = 'turbine') as has_turbines
from sites
where site = $site
