-- Turbines that first produce weeks after the record begins, and are taken to have been commissioned then.
with turbines as (
    select
        site,
        arg_max(turbine, last_ts) as turbine,
        min(first_ts) as first_ts,
        date_diff('day', any_value(farm_from), min(first_ts)) as late_days,
        100 * any_value(farm_share) * late_days / date_diff('day', any_value(farm_from), any_value(farm_to)) as filled_pct
    from farm_ids
    where turbine_id is not null
    group by site, turbine_id
    having late_days >= least_late_start_days() and not bool_or(is_settled)
)

select
    site,
    'warning' as severity,
    concat(
        in_prose(list(turbine order by turbine)), ' first produced in ', in_prose(list(distinct in_month(first_ts))),
        if(count(*) = 1, ', and is', ', and are'), ' taken to have been commissioned then. The time before is not counted as ',
        'downtime. If it was downtime, the farm gives about ', in_decimals(sum(filled_pct), 0), '% less.'
    ) as message,
    'Settle it with the date `commissioned` in the asset table.' as remedy,
    -sum(filled_pct) as effect_pct
from turbines
group by site
