-- Measured power without a rating.
select
    site,
    'warning' as severity,
    'The rated power is unknown, so there are no capacity factors.' as message,
    'Load an asset table, or give `--rated-kw`.' as remedy
from recommended_calibration
where rank = 1 and energy_bias_pct is not null and measured_cf is null
