-- A turbine type that has no scores, beside one that has.
select
    y.site,
    y.turbine_model as subject,
    'warning' as severity,
    concat(
        'There are no scores for the ', y.turbine_model, ' turbines: ',
        coalesce(arg_min(k.reason, k.wind_rank), 'they have no wind for the period of their power'), '.'
    ) as message,
    null as remedy
from energy_type_summary as y
semi join energy_type_summary as scored on y.site = scored.site and scored.is_scored
left join energy_rankings as k on y.site = k.site and y.turbine_model = k.turbine_model and k.method = 'monthly_linear'
where not y.is_scored
group by y.site, y.turbine_model
