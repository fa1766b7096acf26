-- Turbines of the status logs that the site's SCADA does not have under that name.
with logged as (
    select distinct site, turbine from windetl_store.status_spans
)

select
    l.site,
    'warning' as severity,
    concat(
        'The status log and the SCADA name the turbines differently. The log names ',
        in_prose(list(l.turbine order by l.turbine)),
        ', but the SCADA has ', any_value(known.names),
        '. These logs are not used for stops or lost energy, and count as further turbines in the availability.'
    ) as message,
    'Load each log again with `--turbine` and the SCADA''s name, or give the log''s names as `same_as` in the asset table.'
        as remedy
from logged as l
inner join (
    select site, list(asset order by asset) as assets, in_prose(assets) as names from series
    where kind = 'turbine'
    group by site
) as known on l.site = known.site
where not list_contains(known.assets, l.turbine)
group by l.site
