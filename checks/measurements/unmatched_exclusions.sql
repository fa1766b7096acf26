-- Exclusions whose sensor is no loaded turbine or column.
select
    e.site,
    'warning' as severity,
    concat(
        'The exclusions for ', in_prose(list_sort(list(distinct coalesce(e.sensor, 'all')))),
        ' match no loaded turbine or column, so they exclude nothing.'
    ) as message,
    'Spell each sensor as `windetl status` does.' as remedy
from stored_exclusions as e
semi join series as s on e.site = s.site and s.kind in ('turbine', 'mast')
anti join excluded_periods as p on e.site = p.site and e.sensor is not distinct from p.sensor
group by e.site
