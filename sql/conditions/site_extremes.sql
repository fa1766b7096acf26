-- One row per site, method and return period: the extreme 10-minute wind at its hub. It is the reanalysis's, brought
-- there as storm_scaling says, and raised further where the measured storms were higher. The interval is the fit's alone.
-- :method: gumbel or peaks, as in extreme_wind.
-- :speed_ms: The return level, m/s.
-- :raw_ms: That of the reanalysis as it is, m/s.
select
    s.site,
    e.method,
    e.return_years,
    at_site(s, e.speed_ms) as speed_ms,
    at_site(s, e.low_ms) as low_ms,
    at_site(s, e.high_ms) as high_ms,
    e.speed_ms as raw_ms
from storm_scaling as s
inner join reference_extreme_wind as e on s.series = e.series
where s.r >= least_storm_r()
