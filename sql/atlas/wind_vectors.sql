-- One row per series and time with a valid speed, with the wind's components. A calm needs no direction.
-- :u_ms: Eastward component, m/s.
-- :v_ms: Northward component, m/s.
-- :spans_years: Whether the series is long enough for any hour of the calendar to come three times.
with readings_with_angle as (
    select
        series_id,
        ts,
        speed_ms,
        radians(coalesce(direction_deg, if(speed_ms = 0, 0, null))) as angle
    from clean_readings
    where speed_ms is not null
)

select
    s.series,
    r.ts,
    s.step_s,
    r.speed_ms,
    -r.speed_ms * sin(r.angle) as u_ms,
    -r.speed_ms * cos(r.angle) as v_ms,
    s.last_ts - s.first_ts > interval 700 day as spans_years
from readings_with_angle as r
inner join series as s on r.series_id = s.series_id
