-- One row per site, pair of series and window in which both have a speed.
-- :ts: Start of the window, UTC.
-- :step_s: Length of the window, s.
select
    p.site,
    p.target,
    p.reference,
    p.is_validation,
    t.ts,
    p.step_s,
    t.speed_ms as target_speed_ms,
    r.speed_ms as reference_speed_ms,
    t.direction_deg as target_direction_deg,
    r.direction_deg as reference_direction_deg,
    t.power_kw as target_power_kw,
    t.normal_power_kw as target_normal_power_kw
from series_pairs as p
inner join windows as t
    on p.site = t.site and p.target_id = t.series_id and p.step_s = t.step_s and p.phase_s = t.phase_s
inner join windows as r
    on p.site = r.site and p.reference_id = r.series_id and p.step_s = r.step_s and p.phase_s = r.phase_s and t.ts = r.ts
where t.speed_ms is not null and r.speed_ms is not null
