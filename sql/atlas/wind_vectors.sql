-- One row per reading of any series, by series_id, with the components of its valid wind. A calm needs no direction.
-- :u_ms: Eastward component, m/s.
-- :v_ms: Northward component, m/s.
with angles as (
    select
        series_id,
        ts,
        speed_ms,
        radians(coalesce(direction_deg, if(speed_ms = 0, 0, null))) as angle
    from clean_readings
)

select
    series_id,
    ts,
    speed_ms,
    -speed_ms * sin(angle) as u_ms,
    -speed_ms * cos(angle) as v_ms
from angles
