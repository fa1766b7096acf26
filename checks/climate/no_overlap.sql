-- Measurements and models that share too few times to be compared.
select
    site,
    'warning' as severity,
    concat(
        'The measurements and the models share fewer than ', least_shared_windows(),
        ' time steps, so only their whole records are described.'
    ) as message,
    null as remedy
from climate_records
anti join first_climate_comparison using (site)
group by site
having count(distinct is_measured) = 2
