-- The settings in force: those of the site given beside the dataset, or the defaults.
select
    d.key,
    coalesce(s.value, d.default_value) as value,
    case when s.value is not null then 'set' when d.default_value is not null then 'default' else 'unset' end as source,
    d.description,
    if(d.key = 'min_coverage', 'spatial', d.topic) as topic
from setting_definitions as d
left join stored_settings as s on d.key = s.key and s.site = $site
where d.topic in ('spatial', 'geostrophic') or d.key = 'min_coverage'
order by topic desc, d.key
