-- Each month's energy by each method, beside the measured. Months that do not count are empty.
with grid as (
    select
        turbine_model,
        wind_source,
        method,
        unnest(generate_series(min(month), max(month), interval 1 month))::date as month
    from energy_estimates
    where site = $site
    group by turbine_model, wind_source, method
)

select
    g.turbine_model,
    s.label as wind,
    g.method,
    d.label as method_label,
    g.month,
    e.measured_mwh,
    e.estimated_mwh,
    e.error_pct
from grid as g
inner join energy_sources as s on s.site = $site and g.turbine_model = s.turbine_model and g.wind_source = s.wind_source
inner join energy_method_definitions as d on g.method = d.method
left join energy_estimates as e
    on s.site = e.site and g.turbine_model = e.turbine_model and g.wind_source = e.wind_source and g.method = e.method
        and g.month = e.month
order by s.rank, d.rank, g.month
