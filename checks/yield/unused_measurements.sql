-- Measurements from before or after the reanalysis, which the long term cannot learn from.
with outside as (
    select
        y.site,
        y.first_day,
        y.last_day,
        greatest(date_diff('day', t.first_ts, y.first_day), 0) as days_before,
        greatest(date_diff('day', y.last_day, t.last_ts), 0) as days_after
    from yield_summary as y
    inner join yield_targets as t on y.site = t.site
    where y.reason is null
)

select
    site,
    'warning' as severity,
    concat(
        counted(days_before + days_after, 'day'), ' of the measurements are not used. The reanalysis covers them only from ',
        in_date(first_day), ' to ', in_date(last_day), '.',
        if(days_after > days_before, ' A change in that time is not seen.', '')
    ) as message,
    'Load a reanalysis that covers the whole record.' as remedy
from outside
where days_before + days_after > most_unused_days()
