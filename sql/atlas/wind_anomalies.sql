-- One row per series and time: the wind less the series' mean for that hour of that calendar day. Hours that come in
-- fewer than three years are left out.
-- :speed_anomaly_ms: Speed less its long-run mean, m/s.
-- :u_anomaly_ms: Eastward component less its long-run mean, m/s.
-- :v_anomaly_ms: Northward component less its long-run mean, m/s.
-- :n: Readings behind the long-run mean.
select
    c.series,
    w.ts,
    w.speed_ms - c.speed_ms as speed_anomaly_ms,
    w.u_ms - c.u_ms as u_anomaly_ms,
    w.v_ms - c.v_ms as v_anomaly_ms,
    c.n
from calendar_wind as w
inner join wind_cycle as c on w.series = c.series and w.slot = c.slot
