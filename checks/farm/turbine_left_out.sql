-- Turbines that the exclusions, or the dates of the asset table, leave out of the farm.
select
    site,
    'note' as severity,
    concat(
        'The farm is assessed without ', in_prose(list(turbine order by turbine)), ', which ',
        if(count(*) = 1, 'is', 'are'), ' out of service or excluded.'
    ) as message,
    null as remedy
from farm_ids
where state = 'retired' and basis in ('asset table', 'no valid reading')
group by site
