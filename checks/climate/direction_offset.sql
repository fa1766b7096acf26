-- Measured directions that differ from those of every model.
select
    site,
    'warning' as severity,
    concat(
        'Every model''s direction is at least ', in_decimals(min(abs(veer_deg)), 0), '° from that of ',
        if(target = 'Farm', 'the farm', target), '.'
    ) as message,
    concat(
        'Unless the terrain steers the wind, check the north of the ',
        if(site in (select s.site from series as s where s.kind = 'turbine'), 'nacelles', 'vane'), ' before using the sectors.'
    ) as remedy
from lead_climates
group by site, target
having min(abs(veer_deg)) >= most_veer_deg()
