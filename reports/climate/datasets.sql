-- Each dataset of the site: whether it holds sea-level pressure, and whether that gives a standard wind here.
select
    s.dataset,
    s.dataset in (select p.dataset from pressure_nodes as p where coalesce(p.site, $site) = $site) as has_pressure,
    bool_or(s.kind = 'standard' and s.attributes['method'] is not distinct from 'pressure') as uses_pressure
from site_series as s
where s.site = $site and s.dataset is not null
group by s.dataset
order by s.dataset
