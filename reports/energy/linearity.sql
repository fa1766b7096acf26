-- How nearly monthly power is a straight line in monthly mean speed. The line is for one turbine of the type.
select
    l.turbine_model,
    s.label as wind,
    l.r,
    l.cube_r,
    l.weibull_r,
    l.kw_per_ms / y.n_turbines as kw_per_ms,
    l.intercept_kw / y.n_turbines as intercept_kw
from energy_linearity as l
inner join energy_sources as s on l.site = s.site and l.turbine_model = s.turbine_model and l.wind_source = s.wind_source
inner join energy_types as y on l.site = y.site and l.turbine_model = y.turbine_model
where l.site = $site
order by s.rank
