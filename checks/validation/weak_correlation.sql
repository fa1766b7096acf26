-- A site that even the best model follows poorly.
select
    site,
    'warning' as severity,
    concat('No model follows this site well: the correlation of the best is ', coalesce(in_decimals(native_r, 2), 'unknown'), '.')
        as message,
    'Check the position and the clock before using it as a reference.' as remedy
from recommended_calibration
where rank = 1 and coalesce(native_r < least_native_r(), true)
