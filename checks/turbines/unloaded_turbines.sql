-- Turbines of the asset table that have no records, where others have some.
select
    a.site,
    'warning' as severity,
    concat(
        'The asset table lists ', in_prose(list(a.asset order by a.asset)),
        ' without any records. The farm''s figures cover only the turbines that have some.'
    ) as message,
    'Load their records, or take them out of the asset table.' as remedy
from assets as a
semi join series as others on a.site = others.site and others.kind = 'turbine'
anti join series as s on a.site = s.site and a.asset = s.asset and s.kind = 'turbine'
anti join turbine_periods as p on a.site = p.site and a.same_as = p.turbine
where a.retired is null and lower(a.same_as) is distinct from 'total'
group by a.site
