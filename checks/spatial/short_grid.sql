-- A grid whose record misses a season.
select
    dataset,
    'warning' as severity,
    concat('The record holds ', in_days(record_days), '. These figures describe that spell of weather, not a climate.')
        as message,
    null as remedy
from spatial_records
where record_days < least_year_share() * 365
