-- Wind that was measured far below the hub.
select
    site,
    'warning' as severity,
    printf(
        'The wind was measured at %g m, far below the %g m hub. The figures lean heavily on the shear exponent.',
        height_m, hub_height_m
    ) as message,
    'Measure nearer the hub height, with a lidar if need be.' as remedy
from long_term_wind
where shear_exponent is not null and hub_height_m > most_hub_ratio() * height_m
