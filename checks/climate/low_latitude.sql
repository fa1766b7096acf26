-- Standard winds near the equator.
select
    sites.site,
    'warning' as severity,
    concat(
        'At latitude ', in_decimals(sites.lat, 1), '° the geostrophic balance is weak, so the standard winds are only indicative.'
    ) as message,
    null as remedy
from sites
semi join climate_series as c on sites.site = c.site and c.is_standard
where abs(sites.lat) < least_balanced_lat()
