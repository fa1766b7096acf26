-- The rows of climate_series with two valid speeds or more, with the figures of their whole records.
-- :height_m: Height at which the wind was measured or modelled, m; NULL for a wind from pressure.
-- :span_km: For a wind from pressure, the distance that its gradient is taken over, km.
-- :record_days: Days' worth of valid speeds.
select
    c.*,
    try_cast(s.attributes['span_km'] as integer) as span_km,
    try_cast(s.attributes['terrain_m'] as double) as terrain_m,
    m.* exclude (series, max_speed_ms, mean_power_kw, capacity_factor, energy_mwh),
    m.n * coalesce(c.step_s, 0) / 86400 as record_days
from climate_series as c
inner join series as s on c.series = s.series
inner join series_summary as m on c.series = m.series
where m.n > 1
