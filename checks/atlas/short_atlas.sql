-- An atlas from less than a year.
select
    dataset,
    'warning' as severity,
    concat(
        'The record holds only ', counted(most_n, 'value'), ' a point, less than a year of data. These maps and figures show ',
        'the weather of that period, not the climate.'
    ) as message,
    null as remedy
from atlas_records
where coalesce(record_days < least_atlas_days(), true)
