-- One row per valid speed of any series, by series_id, with its components and its hour of the calendar.
-- Intermediate.
select
    series_id,
    ts,
    calendar_slot(ts) as slot,
    speed_ms,
    u_ms,
    v_ms
from wind_vectors
where speed_ms is not null
