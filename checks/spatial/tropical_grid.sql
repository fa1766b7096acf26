-- A wind from pressure near the equator.
select
    dataset,
    'warning' as severity,
    concat(
        'Within ', least_balanced_lat(), '° of the equator the geostrophic balance is weak, so the wind from pressure is only ',
        'indicative there. Within 10° there is none.'
    ) as message,
    null as remedy
from geostrophic_grids
where lowest_lat < least_balanced_lat()
