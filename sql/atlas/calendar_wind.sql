-- One row per series and valid speed, with the wind's components and its hour of the calendar.
select
    s.series,
    w.series_id,
    w.ts,
    calendar_slot(w.ts) as slot,
    w.speed_ms,
    w.u_ms,
    w.v_ms
from wind_vectors as w
inner join series as s on w.series_id = s.series_id
where w.speed_ms is not null
