-- One row per reading of any series, by series_id, with the components of its valid wind. A calm needs no direction.
with angles as (
    select
        series_id,
        ts,
        speed_ms,
        -- Sine and cosine both follow from the tangent of half the angle, at half the cost.
        tan(direction_deg * (pi() / 360)) as t
    from clean_readings
)

select
    series_id,
    ts,
    speed_ms,
    if(speed_ms = 0, 0, -2 * speed_ms * t / (1 + t * t)) as u_ms,
    if(speed_ms = 0, 0, speed_ms * (t * t - 1) / (1 + t * t)) as v_ms
from angles
