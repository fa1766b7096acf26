-- One row per site and logger column that IEA Task 43 metadata describes. The newest load wins.
-- :asset: The logger column; NULL for a station that lists none.
-- :measures: speed, direction, temperature or pressure; NULL for anything else.
-- :unit: The unit that the logger writes.
-- :utc_offset_h: Hours that the logger's clock is ahead of UTC.
-- :stamps_at_end: Whether the logger stamps the end of each interval.
select
    site,
    asset,
    measures,
    height_m,
    m.unit,
    lat,
    lon,
    utc_offset_h,
    stamps_at_end
from stored_mast_sensors as m
qualify row_number() over (partition by site, lower(asset) order by load_id desc) = 1
