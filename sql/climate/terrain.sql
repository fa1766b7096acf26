-- One row per site, sensor, height and sector of the terrain tables. The newest load of a sensor replaces the older.
-- :sensor: The start of the names of the series that the row is for; NULL for all.
-- :height_m: Height that the speed-ups are for, m; NULL for all.
-- :sector: Sector, clockwise from 1.
select
    site,
    sensor,
    height_m,
    row_number() over (partition by load_id, sensor, height_m order by sector_deg)::integer as sector,
    sector_deg,
    z0_m,
    orography_speedup,
    roughness_speedup,
    turning_deg,
    load_id
from stored_terrain
qualify load_id = max(load_id) over (partition by site, sensor)
