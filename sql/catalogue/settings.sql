-- One row per site and setting, with the value in force as text.
select
    s.site,
    d.key,
    coalesce(chosen.value, d.default_value) as value,
    chosen.value is null as is_default,
    d.topic,
    d.description
from stored_sites as s
cross join setting_definitions as d
left join stored_settings as chosen on s.site = chosen.site and d.key = chosen.key
