-- One row per series and time: the wind less the series' mean for that hour of that calendar day. Hours that come in
-- fewer than three years are left out.
-- :speed_anomaly_ms: Speed less its long-run mean, m/s.
-- :u_anomaly_ms: Eastward component less its long-run mean, m/s.
-- :v_anomaly_ms: Northward component less its long-run mean, m/s.
-- :n: Readings behind the long-run mean.
with slotted as not materialized (
    select
        *,
        calendar_slot(ts) as slot
    from wind_vectors
    where spans_years
),

cycle as (
    select
        series,
        slot,
        count(*) as n,
        avg(speed_ms) as speed_ms,
        avg(u_ms) as u_ms,
        avg(v_ms) as v_ms
    from slotted
    group by series, slot
    having count(*) > 2 * ceil(3600 / coalesce(min(step_s), 3600))
)

select
    w.series,
    w.ts,
    w.speed_ms - cycle.speed_ms as speed_anomaly_ms,
    w.u_ms - cycle.u_ms as u_anomaly_ms,
    w.v_ms - cycle.v_ms as v_anomaly_ms,
    cycle.n
from slotted as w
inner join cycle on w.series = cycle.series and w.slot = cycle.slot
