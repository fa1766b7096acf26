-- One row per series and time: the wind less the series' mean for that hour of that calendar day. Hours that come in
-- fewer than three years are left out.
-- :speed_anomaly_ms: Speed less its long-run mean, m/s.
-- :u_anomaly_ms: Eastward component less its long-run mean, m/s.
-- :v_anomaly_ms: Northward component less its long-run mean, m/s.
-- :n: Readings behind the long-run mean.
with long_series as (
    select
        series,
        series_id,
        (2 * ceil(3600 / coalesce(step_s, 3600)))::integer as n_in_two_years
    from series
    where last_ts - first_ts > interval 700 day
),

cycle as (
    select
        s.series,
        w.series_id,
        calendar_slot(w.ts) as slot,
        count(w.speed_ms) as n,
        avg(w.speed_ms) as speed_ms,
        avg(w.u_ms) as u_ms,
        avg(w.v_ms) as v_ms
    from wind_vectors as w
    inner join long_series as s on w.series_id = s.series_id
    group by s.series, w.series_id, s.n_in_two_years, slot
    having count(w.speed_ms) > s.n_in_two_years
)

-- The filter comes after the join so that DuckDB takes the readings for the larger side, and streams them.
select
    cycle.series,
    w.ts,
    w.speed_ms - cycle.speed_ms as speed_anomaly_ms,
    w.u_ms - cycle.u_ms as u_anomaly_ms,
    w.v_ms - cycle.v_ms as v_anomaly_ms,
    cycle.n
from wind_vectors as w
inner join cycle on w.series_id = cycle.series_id and calendar_slot(w.ts) = cycle.slot
where w.speed_ms - cycle.speed_ms is not null
