-- Anemometers with too little of their record valid.
select
    site,
    'warning' as severity,
    concat(
        if(count(*) > 1, 'As little as ', 'Only '), in_decimals(min(valid_pct), 1), '% of the record has a valid speed for ',
        in_prose(list(label order by valid_pct, label)), '. Gaps that fall in one season bias the mean.'
    ) as message,
    'The quality report shows the gaps. Load the missing periods, if they exist.' as remedy
from sensor_recovery
where valid_pct < least_valid_pct()
group by site
