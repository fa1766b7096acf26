-- One row per site and turbine type with power data, with the manufacturer's curve where one is loaded.
-- :n_turbines: Turbines of the type that have power data.
-- :rated_kw: Rated power of all of them, kW.
-- :full_kw: The same, with a turbine's usual full output standing in for an unknown rating, kW.
-- :has_nacelle_wind: Whether any of them records wind speed.
-- :farm_id: series_id of the farm, where the type is the whole farm.
-- :curve_name: Name of the loaded power curve that applies.
-- :curve_speeds_ms: Speeds of that curve, m/s.
-- :curve_powers_kw: Its powers for all the turbines of the type together, kW.
with types as (
    select
        site,
        turbine_model,
        count(*)::integer as n_turbines,
        if(count(rated_kw) = count(*), sum(rated_kw), null) as rated_kw,
        sum(coalesce(rated_kw, peak_kw)) as full_kw,
        sum(farm_share) as farm_share,
        avg(height_m) as hub_height_m,
        max(step_s) as step_s,
        first(phase_s order by step_s desc, series) as phase_s,
        min(first_ts) as first_ts,
        max(last_ts) as last_ts,
        bool_or(list_contains(quantities, 'speed_ms')) as has_nacelle_wind,
        min(series) as series
    from energy_turbines
    where is_current
    group by site, turbine_model
),

farms as (
    select f.site, f.n_turbines, s.series_id as farm_id
    from farm_sizes as f
    left join series as s on f.site = s.site and s.kind = 'farm' and s.step_s < shortest_month_s()
),

curves as (
    select
        site,
        series,
        any_value(turbine_model) as curve_name,
        list(speed_ms order by speed_ms) as speeds_ms,
        list(power_kw order by speed_ms) as powers_kw
    from series_curves
    group by site, series
)

select
    types.* exclude (series),
    if(types.n_turbines = farms.n_turbines, farms.farm_id, null) as farm_id,
    curves.curve_name,
    curves.speeds_ms as curve_speeds_ms,
    [kw * types.n_turbines for kw in curves.powers_kw] as curve_powers_kw
from types
inner join farms on types.site = farms.site
left join curves on types.site = curves.site and types.series = curves.series
