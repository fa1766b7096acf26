-- One row per site, measured series and model of climate_series, and time at which both have a speed. Against a model's
-- instants the measurements are sampled, because averaging would narrow their distribution; otherwise both are averaged
-- over the pair's windows.
with chosen_series as (
    select * from climate_series
),

pairs as (
    select
        p.*,
        t.step_s as own_s,
        r.sampling = 'instant' and r.step_s >= t.step_s as is_sampled
    from series_pairs as p
    inner join chosen_series as t on p.site = t.site and p.target = t.series and t.is_measured
    inner join chosen_series as r on p.site = r.site and p.reference = r.series and not r.is_measured
),

averaged as (
    select site, series_id, step_s, phase_s, ts, speed_ms, direction_deg from climate_windows
    where speed_ms is not null
),

-- A window is centred on the model's instant. The reading whose interval holds that instant stands for it.
samples as (
    select
        p.site,
        p.target,
        p.reference,
        p.reference_id,
        window_start(t.ts + to_seconds(p.own_s - 1), p.step_s, p.phase_s + p.step_s // 2) as instant,
        t.ts,
        t.speed_ms,
        t.direction_deg
    from clean_readings as t
    inner join pairs as p on t.series_id = p.target_id
    where p.is_sampled and t.speed_ms is not null
)

select
    t.site,
    t.target,
    t.reference,
    true as is_sampled,
    r.ts,
    t.speed_ms as target_speed_ms,
    r.speed_ms as reference_speed_ms,
    t.direction_deg as target_direction_deg,
    r.direction_deg as reference_direction_deg
from samples as t
inner join clean_readings as r on t.reference_id = r.series_id and t.instant = r.ts
where t.instant >= t.ts and r.speed_ms is not null
union all
select p.site, p.target, p.reference, false, t.ts, t.speed_ms, r.speed_ms, t.direction_deg, r.direction_deg
from pairs as p
inner join averaged as t
    on p.site = t.site and p.target_id = t.series_id and p.step_s = t.step_s and p.phase_s = t.phase_s
inner join averaged as r
    on p.site = r.site and p.reference_id = r.series_id and p.step_s = r.step_s and p.phase_s = r.phase_s and t.ts = r.ts
where not p.is_sampled
