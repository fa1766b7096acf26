-- A dataset whose sea-level pressure gives no wind at the site.
select
    s.site,
    s.dataset,
    s.dataset as subject,
    'warning' as severity,
    concat('The sea-level pressure of ', s.dataset, ' gives no wind here.') as message,
    'That needs a site position at least 10° from the equator, nodes on all sides about half of `gradient_span_km` away, '
    || 'and ground below 1,000 m.' as remedy
from site_series as s
semi join (select distinct site, dataset from pressure_nodes) as p on s.dataset = p.dataset and coalesce(p.site, s.site) = s.site
group by s.site, s.dataset
having not bool_or(s.kind = 'standard' and s.attributes['method'] is not distinct from 'pressure')
