-- Winds that cannot be brought to the standard height and roughness.
with groups as (
    select
        t.site,
        split_part(t.reason, ': ', 1) as cause,
        nullif(split_part(t.reason, ': ', 2), '') as cure,
        list(s.label order by s.is_measured desc, s.rank) as labels,
        count(*) over (partition by t.site) = 1 as is_only
    from standard_sources as t
    inner join site_series as s on t.site = s.site and t.source_series = s.series
    where t.reason is not null
    group by t.site, t.reason
),

bases as (
    select site, bool_or(is_standard) as is_standard from climate_series
    group by site
)

select
    g.site,
    in_prose(g.labels) as subject,
    'warning' as severity,
    if(
        g.is_only and not b.is_standard,
        concat(
            'The winds are compared at their own heights, because ', g.cause,
            '. They are not standard winds, so differences in the mean include those of height and roughness.'
        ),
        concat(
            'There is no standard wind for ', subject, ', because ', g.cause, '. ',
            if(b.is_standard, 'Such series are left out of the comparison.', 'The winds are compared at their own heights.')
        )
    ) as message,
    upper(g.cure[1]) || regexp_replace(g.cure[2:], '(z0|offshore|lat\b|hub_height_m|--height)', '`\1`', 'g') || '.' as remedy
from groups as g
inner join bases as b on g.site = b.site
