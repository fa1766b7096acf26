-- One row per site, dataset and segment of the power curve for its capacity-factor map. A loaded curve is for short
-- averages, so it serves only instants and means of an hour or less. Otherwise the curve is the one that the site's
-- turbines show at the dataset's own step.
-- :curve: The turbine type of a loaded curve, or the series that the curve was learned from.
-- :is_learned: Whether the curve was learned from the site's turbines.
-- :to_ms: Speed at which the segment ends, m/s.
with steps as (
    select
        dataset,
        layer,
        max(step_s) as step_s,
        bool_and(sampling = 'instant' or step_s <= 3600) as is_sharp
    from atlas_points
    group by dataset, layer
),

-- Named once: each mention of the calibration's views takes seconds to plan.
scaling as materialized (
    select * from atlas_scaling inner join steps using (dataset, layer)
),

models as (
    select
        p.site,
        p.turbine_model,
        first(p.density_kg_m3 order by abs(p.density_kg_m3 - c.air_density_kg_m3), p.density_kg_m3) as density_kg_m3,
        any_value(c.cut_out_ms) as cut_out_ms,
        coalesce(lower(p.turbine_model) = lower(any_value(c.turbine_model)), false) as is_set,
        count(distinct a.asset) as n_turbines
    from power_curves as p
    inner join site_settings as c on p.site = c.site
    left join assets as a on p.site = a.site and lower(p.turbine_model) = lower(a.turbine_model)
    group by p.site, p.turbine_model
    qualify
        (is_set or n_turbines > 0 or count(*) over (partition by p.site) = 1)
        and row_number() over (partition by p.site order by is_set desc, n_turbines desc, p.turbine_model) = 1
),

loaded as (
    select
        p.site,
        p.turbine_model as curve,
        max(p.power_kw) over (partition by p.site) as rated_kw,
        p.speed_ms as from_ms,
        coalesce(lead(p.speed_ms) over by_speed, m.cut_out_ms) as to_ms,
        p.power_kw as from_kw,
        coalesce(finite((lead(p.power_kw) over by_speed - p.power_kw) / (to_ms - from_ms)), 0) as kw_per_ms
    from power_curves as p
    inner join models as m on p.site = m.site and p.turbine_model = m.turbine_model and p.density_kg_m3 = m.density_kg_m3
    window by_speed as (partition by p.site order by p.speed_ms, p.power_kw desc)
),

-- A table that steps from power to none between two rows shows a cut-out, not a ramp down.
cut_out as (
    select * replace (
        if(from_kw > 0.5 * rated_kw and from_kw + kw_per_ms * (to_ms - from_ms) < 1e-6, from_ms, to_ms) as to_ms
    )
    from loaded
),

segments as (
    select
        k.dataset,
        k.layer,
        k.factor,
        false as is_learned,
        cut_out.*
    from scaling as k
    inner join cut_out on k.site = cut_out.site and k.is_sharp
    union all
    select
        k.dataset,
        k.layer,
        k.factor,
        true as is_learned,
        k.site,
        f.target as curve,
        t.rated_kw,
        w.from_ms,
        lead(w.from_ms) over (partition by k.site, k.dataset order by w.from_ms) as to_ms,
        w.from_kw,
        w.kw_per_ms
    from scaling as k
    inner join (
        select p.*, r.dataset
        from lead_pairs as p
        inner join series as r on p.reference_id = r.series_id
        inner join site_series as t on p.site = t.site and p.target_id = t.series_id
        qualify row_number() over (partition by p.site, r.dataset order by t.rank, p.reference) = 1
    ) as f on k.site = f.site and k.dataset = f.dataset and k.step_s = f.step_s
    inner join series as t on f.target_id = t.series_id
    inner join lead_window_curves as w
        on f.site = w.site and f.target_id = w.series_id and f.step_s = w.step_s and f.phase_s = w.phase_s
)

select * from segments
where rated_kw > 0 and to_ms > from_ms
qualify is_learned = min(is_learned) over (partition by site, dataset)
