-- One row per site and logger column that IEA Task 43 metadata describes. The newest load wins.
-- Of a column's periods, it is the one in force at the end of its series, or else the latest.
-- :asset: The logger column; NULL for a station that lists none.
-- :measures: speed, direction, temperature, pressure, humidity, speed_sd or speed_max; NULL for anything else.
-- :unit: The unit that the logger writes.
-- :utc_offset_h: Hours that the logger's clock is ahead of UTC.
-- :stamps_at_end: Whether the logger stamps the end of each interval.
select
    p.site,
    p.asset,
    p.measures,
    p.height_m,
    p.unit,
    p.lat,
    p.lon,
    p.utc_offset_h,
    p.stamps_at_end
from mast_sensor_periods as p
left join stored_series as s on p.site = s.site and lower(p.asset) = lower(s.asset) and s.kind = 'mast'
qualify row_number() over (
    partition by p.site, lower(p.asset)
    order by coalesce(p.date_from > s.last_ts, false), p.date_from desc nulls last
) = 1
