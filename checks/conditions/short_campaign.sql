-- Measurements that span too little of a year to stand for the site's conditions.
select
    site,
    'warning' as severity,
    concat(
        'The measurements span ', in_days(days), '. Turbulence, shear, directions and density change with the weather and ',
        'the seasons, so these figures describe that period and not the site.'
    ) as message,
    'Measure for a whole year.' as remedy
from (
    select site, date_diff('hour', min(first_ts), max(last_ts)) / 24 as days from series
    where kind in ('turbine', 'mast') and list_contains(quantities, 'speed_ms')
    group by site
)
where days < least_measured_days()
