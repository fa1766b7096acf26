-- One row per series, loaded or derived, and time, with each flagged value as NULL.
-- :power_kw: Power, kW. For a farm, a turbine without data is filled from the others by its usual share.
select
    s.series,
    r.* exclude (series_id, flag_bits, speed_sd_ms, speed_max_ms, humidity_pct)
from clean_readings as r
inner join stored_series as s on r.series_id = s.series_id
