-- A short record that is not whole years.
select
    dataset,
    'warning' as severity,
    concat('The record is ', in_decimals(record_days / 365.25, 1), ' years long, so some seasons count more than others.')
        as message,
    'Load whole years.' as remedy
from atlas_records
where
    record_days >= least_atlas_days() and record_days < least_even_days()
    and abs(record_days / 365.25 - round(record_days / 365.25)) > most_odd_year_share()
