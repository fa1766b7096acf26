-- One row per site, turbine or farm, model series, method and shared window: the scaled model wind through the
-- target's own curve, beside the measured power.
-- :ts: Start of the window, UTC.
-- :step_s: Length of the window, s.
with scaled as (
    select
        f.*,
        p.ts,
        f.factor * p.reference_speed_ms as scaled_speed_ms,
        p.target_power_kw,
        p.target_normal_power_kw
    from scaling_factors as f
    inner join validation_windows as p on f.site = p.site and f.target = p.target and f.reference = p.reference
    where p.target_power_kw is not null
)

select
    s.site,
    s.target,
    s.reference,
    s.method,
    s.ts,
    s.step_s,
    s.scaled_speed_ms,
    c.from_kw + c.kw_per_ms * (s.scaled_speed_ms - c.from_ms) as modelled_kw,
    s.target_power_kw as measured_kw,
    s.target_normal_power_kw as normal_power_kw
from scaled as s
inner join window_curves as c
    on s.site = c.site and s.target_id = c.series_id and s.step_s = c.step_s and s.phase_s = c.phase_s
        and curve_bin(s.scaled_speed_ms) = c.bin
