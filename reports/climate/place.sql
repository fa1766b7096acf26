-- Where the site is, and whether it has turbines.
select
    lat,
    lon,
    elevation_m,
    exists (select 1 from site_series as s where s.site = $site and s.kind = 'turbine') as has_turbines
from sites
where site = $site
