-- The site's terrain table.
select
    sensor,
    height_m,
    sector_deg,
    z0_m,
    100 * orography_speedup as orography_pct,
    100 * roughness_speedup as roughness_pct,
    turning_deg
from terrain
where site = $site
order by sensor nulls first, height_m desc, sector
