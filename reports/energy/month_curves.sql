-- The effective curves of the last 24 months, for one turbine of the type.
select
    c.turbine_model,
    s.label as wind,
    c.month,
    c.mean_speed_ms,
    c.mean_power_kw / y.n_turbines as power_kw
from effective_curves as c
inner join energy_sources as s on c.site = s.site and c.turbine_model = s.turbine_model and c.wind_source = s.wind_source
inner join energy_types as y on c.site = y.site and c.turbine_model = y.turbine_model
where c.site = $site and s.step_s < shortest_month_s()
qualify dense_rank() over (partition by s.rank order by c.month desc) <= 24
order by s.rank, c.month, c.bin_ms
