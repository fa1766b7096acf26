-- The settings of the site that bear on its capacity factors.
select
    key,
    value,
    case when not is_default then 'set' when value is not null then 'default' else 'unset' end as source,
    description
from settings
where site = $site and (topic = 'atlas' or key in ('hub_height_m', 'turbine_model', 'cut_out_ms', 'air_density_kg_m3'))
order by topic, key
