-- Scores that rest on less than a year of months.
with types as (
    select *, count(*) over (partition by site) as n_types from energy_type_summary
)

select
    site,
    'warning' as severity,
    concat(
        'Only ', in_prose(list_sort(list(distinct n_months))::varchar[]), ' months count',
        if(any_value(n_types) > 1, ' for ' || in_prose(list(turbine_model order by rank)), ''),
        '. The scores rest on few points and do not cover every season.'
    ) as message,
    null as remedy
from types
where is_scored and n_months < least_scored_months()
group by site
