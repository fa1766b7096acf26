-- Turbines whose records end before those of the farm, or never begin, and what was assumed of them.
with ended as (
    select
        *,
        case when state = 'in service' then 'down' when first_ts is null then 'unbuilt' else 'retired' end as assumed
    from farm_ids
    where not has_end and (
        (state = 'retired' and basis in ('dates', 'no production'))
        or (state = 'in service' and date_diff('day', last_ts, farm_to) >= least_silent_days())
    )
)

select
    site,
    in_prose(list(turbine order by turbine)) as subject,
    'warning' as severity,
    concat(
        subject,
        if(assumed = 'unbuilt', ' never produced', ' fell silent in ' || in_prose(list(distinct in_month(last_ts)))),
        if(count(*) = 1, ', and is taken to be ', ', and are taken to be '),
        if(
            assumed = 'down',
            'still in service. The others fill in for the time since. If retired, the farm gives ',
            'out of service. The figures are for the farm as it is without. In service, it would give '
        ),
        in_decimals(sum(size_pct), 0), if(assumed = 'down', '% less.', '% more.')
    ) as message,
    'Settle it with the date `retired` in the asset table. A date in the future keeps a turbine in service.' as remedy,
    sum(size_pct) * if(assumed = 'down', -1, 1) as effect_pct
from ended
group by site, assumed
