-- One row per series and hour of the calendar that comes in three years or more: the long-run mean of its wind.
-- :n: Readings behind the mean.
-- :speed_ms: Mean speed, m/s.
-- :u_ms: Mean eastward component, m/s.
-- :v_ms: Mean northward component, m/s.
with long_series as (
    select
        series,
        (2 * ceil(3600 / coalesce(step_s, 3600)))::integer as n_in_two_years
    from series
    where last_ts - first_ts > interval 700 day
)

select
    w.series,
    w.slot,
    count(*) as n,
    avg(w.speed_ms) as speed_ms,
    avg(w.u_ms) as u_ms,
    avg(w.v_ms) as v_ms
from calendar_wind as w
inner join long_series as s on w.series = s.series
group by w.series, s.n_in_two_years, w.slot
having count(*) > s.n_in_two_years
