-- A wind from sea-level pressure over high ground.
with ground as (
    select c.site, greatest(max(c.terrain_m), any_value(sites.elevation_m)) as height_m
    from climate_records as c
    inner join sites on c.site = sites.site
    where c.standard_method = 'pressure'
    group by c.site
)

select
    site,
    'warning' as severity,
    concat(
        'The ground reaches ', in_thousands(height_m), ' m. Above ', highest_ground_m(),
        ' m, sea-level pressure is extrapolated so far that the wind from it is only indicative.'
    ) as message,
    null as remedy
from ground
where height_m > highest_ground_m()
