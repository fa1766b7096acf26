-- The correlation of monthly power between the site's turbine types, where they share at least six months.
with months as (
    select turbine_model, month, arg_max(measured_kw, (n, wind_source)) as power_kw
    from energy_months
    where site = $site
    group by turbine_model, month
)

select
    a.turbine_model,
    b.turbine_model as other_model,
    count(*) as n_months,
    finite(corr(a.power_kw, b.power_kw)) as r
from months as a
inner join months as b on a.month = b.month and a.turbine_model < b.turbine_model
group by 1, 2
having count(*) >= 6
order by 1, 2
