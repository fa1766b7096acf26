-- One row per site, series, grid and window: the series averaged over that window, each reading weighted by its overlap.
-- An instant stands for a window centred on it. A quantity that covers too little of the window is NULL.
-- Monthly values have no windows: they are compared by calendar month.
-- :ts: Start of the window, UTC.
-- :step_s: Length of the window, s.
with grids as materialized (
    select
        g.*,
        s.step_s as own_s,
        if(s.sampling = 'instant', s.step_s // 2, 0) as lead_s,
        c.min_coverage * g.step_s - 1e-6 as needed_s,
        s.on_grid and g.step_s = s.step_s and g.phase_s = s.phase_s as is_own,
        -- A reading can reach into a second window only where the two grids do not line up.
        unnest(if(s.on_grid and g.step_s % s.step_s = 0 and (g.phase_s - s.phase_s) % s.step_s = 0, [0], [0, 1]))
            as part
    from window_grids as g
    inner join stored_series as s on g.series_id = s.series_id
    inner join site_settings as c on g.site = c.site
    where g.step_s < shortest_month_s()
),

placed as (
    select
        g.site,
        g.step_s,
        g.phase_s,
        g.needed_s,
        g.own_s,
        g.part,
        r.*,
        epoch_us(r.ts) // 1000000 - g.lead_s as start_s,
        ((start_s - g.phase_s) % g.step_s + g.step_s) % g.step_s as into_s
    from clean_readings as r
    inner join grids as g on r.series_id = g.series_id and r.ts between g.first_ts and g.last_ts
    where not g.is_own
),

weighted as (
    select
        *,
        start_s - into_s + part * step_s as window_s,
        if(part = 0, least(own_s, step_s - into_s), into_s + own_s - step_s) as weight
    from placed
    where weight > 0
)

-- On its own grid each reading is a window, and there is nothing to average.
select
    g.site,
    g.series_id,
    g.step_s,
    g.phase_s,
    make_timestamp((epoch_us(r.ts) // 1000000 - g.lead_s) * 1000000) as ts,
    r.speed_ms,
    if(coalesce(r.speed_ms, 1) > 0, r.direction_deg, null) as direction_deg,
    r.power_kw,
    r.normal_power_kw,
    r.temperature_c,
    r.pressure_hpa
from clean_readings as r
inner join grids as g on r.series_id = g.series_id and r.ts between g.first_ts and g.last_ts
where g.is_own
union all
select
    site,
    series_id,
    step_s,
    phase_s,
    make_timestamp(window_s * 1000000) as ts,
    window_mean(speed_ms, weight, any_value(needed_s)) as speed_ms,
    mean_direction(direction_deg, weight * coalesce(speed_ms, 1)) as direction_deg,
    window_mean(power_kw, weight, any_value(needed_s)) as power_kw,
    window_mean(normal_power_kw, weight, any_value(needed_s)) as normal_power_kw,
    window_mean(temperature_c, weight, any_value(needed_s)) as temperature_c,
    window_mean(pressure_hpa, weight, any_value(needed_s)) as pressure_hpa
from weighted
group by site, series_id, step_s, phase_s, window_s
