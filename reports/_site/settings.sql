-- The site's settings in force.
select
    key,
    value,
    case when not is_default then 'set' when value is not null then 'default' else 'unset' end as source,
    description,
    topic
from settings
where site = $site
order by topic = 'site' desc, topic, key
