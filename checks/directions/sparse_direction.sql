-- Vanes with too little of their record valid, beside an anemometer that has enough.
select
    site,
    'warning' as severity,
    concat(
        if(count(*) > 1, 'As little as ', 'Only '), in_decimals(min(direction_pct), 1),
        '% of the record has a valid direction for ',
        in_prose(list(label order by kind desc, if(kind = 'mast', height_m, 0) desc, label)), '.'
    ) as message,
    null as remedy
from sensor_recovery
where direction_pct < least_valid_pct() and not coalesce(valid_pct < least_valid_pct(), false)
group by site
