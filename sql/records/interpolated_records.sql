-- One row per interpolated series and time at which all its nodes have a speed. Speed is interpolated as a scalar, so
-- that differing directions do not lower it. Stored after each load: query wind for it.
select
    w.site,
    w.series,
    r.ts,
    sum(r.speed_ms * w.weight) as speed_ms,
    mean_direction(r.direction_deg, r.speed_ms * w.weight) as direction_deg,
    weighted_mean(r.temperature_c, w.weight) as temperature_c,
    weighted_mean(r.pressure_hpa, w.weight) as pressure_hpa
from clean_readings as r
inner join interpolation_weights as w on r.series_id = w.node_id
group by w.site, w.series, r.ts
having count(r.speed_ms) = any_value(w.n_nodes)
