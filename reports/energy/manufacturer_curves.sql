-- The manufacturer's curve, for the winds at hub height, as far as those winds reach.
with reach as (
    select
        turbine_model,
        wind_source,
        max(mean_speed_ms) as top_ms
    from effective_curves
    where site = $site
    group by turbine_model, wind_source
),

points as (
    select
        y.turbine_model,
        s.label as wind,
        s.rank,
        reach.top_ms,
        unnest(y.curve_speeds_ms) as speed_ms,
        unnest(y.curve_powers_kw) / y.n_turbines as power_kw
    from energy_types as y
    inner join energy_sources as s on y.site = s.site and y.turbine_model = s.turbine_model
    inner join reach on s.turbine_model = reach.turbine_model and s.wind_source = reach.wind_source
    where y.site = $site and s.is_at_hub
)

select turbine_model, wind, speed_ms, power_kw
from points
where speed_ms <= top_ms + 1
order by rank, speed_ms
