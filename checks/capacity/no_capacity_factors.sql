-- A dataset that serves a site, but whose atlas can map no capacity factor for it.
select
    o.site,
    o.dataset,
    o.dataset as subject,
    'note' as severity,
    concat('There are no capacity factors for ', o.site, ' in the atlas of ', o.dataset, ': ', o.reason) as message,
    'They need a power curve (`turbine_model` picks one), a height that the dataset has (`atlas_height_m`), and measurements '
    || 'or `atlas_scaling_factor`.' as remedy
from atlas_obstacles as o
semi join site_series as s on o.site = s.site and o.dataset = s.dataset
