-- A wind climate from a record that misses a season.
with records as (
    select r.site, c.site is not null as is_shared, coalesce(c.shared_days, r.record_days) as days
    from climate_records as r
    left join lead_climates as c on r.site = c.site and c.rank = 1
    qualify row_number() over (partition by r.site order by r.is_measured desc, r.rank) = 1
)

select
    site,
    'warning' as severity,
    concat(
        if(is_shared, 'The records share ', 'The record holds '), in_days(days), '. That is a spell of weather, not a climate.'
    ) as message,
    null as remedy
from records
where days < least_year_share() * 365
