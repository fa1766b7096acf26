-- One row per site, logger column and period that IEA Task 43 metadata describes. The newest load of a column wins.
-- :asset: The logger column; NULL for a station that lists none.
-- :measures: speed, direction, temperature, pressure, humidity, speed_sd or speed_max; NULL for anything else.
-- :unit: The unit that the logger writes.
-- :utc_offset_h: Hours that the logger's clock is ahead of UTC.
-- :stamps_at_end: Whether the logger stamps the end of each interval.
-- :date_from: Start of the period, by the logger's clock; NULL for none.
-- :date_to: End of the period, by the logger's clock; NULL for none.
-- :gain: Factor from the logged value to the calibrated one; NULL where the logger has the calibration.
-- :shift: What is added after that factor.
-- :statistic_of: For a deviation or a maximum, the column of its mean.
select
    site,
    asset,
    measures,
    height_m,
    m.unit,
    lat,
    lon,
    utc_offset_h,
    stamps_at_end,
    date_from,
    date_to,
    gain,
    shift,
    statistic_of
from stored_mast_sensors as m
qualify load_id = max(load_id) over (partition by site, lower(asset))
