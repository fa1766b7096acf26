-- Each month's mean wind and power for one turbine of the type: as they are, on the regression line, and standardised.
with pairs as (
    select
        m.turbine_model,
        s.label as wind,
        s.rank,
        m.month,
        m.mean_speed_ms,
        m.measured_kw / y.n_turbines as power_kw,
        (l.intercept_kw + l.kw_per_ms * m.mean_speed_ms) / y.n_turbines as line_kw,
        finite((m.mean_speed_ms - avg(m.mean_speed_ms) over source) / stddev_samp(m.mean_speed_ms) over source) as speed_z,
        finite((m.measured_kw - avg(m.measured_kw) over source) / stddev_samp(m.measured_kw) over source) as power_z
    from energy_months as m
    inner join energy_linearity as l on m.site = l.site and m.turbine_model = l.turbine_model and m.wind_source = l.wind_source
    inner join energy_sources as s on m.site = s.site and m.turbine_model = s.turbine_model and m.wind_source = s.wind_source
    inner join energy_types as y on m.site = y.site and m.turbine_model = y.turbine_model
    where m.site = $site
    window source as (partition by s.rank)
),

grid as (
    select turbine_model, wind, rank, unnest(generate_series(min(month), max(month), interval 1 month))::date as month
    from pairs
    group by turbine_model, wind, rank
)

select * exclude (rank)
from grid
left join pairs using (turbine_model, wind, rank, month)
order by rank, month
