-- One row per site and dataset whose atlas has no capacity factors for it.
-- :reason: Why it has none.
with heights as (
    select dataset, coalesce(list(distinct height_m) filter (where height_m is not null), []) as heights_m from atlas_points
    group by dataset
)

select
    c.site,
    h.dataset,
    case
        when not list_contains(h.heights_m, c.atlas_height_m) and c.atlas_height_m is not null
            then printf('the height is set to %g m, and the dataset has no wind there.', c.atlas_height_m)
        when k.site is null
            then 'the site has no measurements that overlap this dataset, and no scaling factor is set.'
        when (h.dataset, k.layer) in (select (dataset, layer) from atlas_points where sampling = 'mean' and step_s > 3600)
            then 'the dataset holds long averages, which lose energy in a loaded power curve, and the site has no rated '
                || 'turbines to learn a curve from at that step.'
        when c.site in (select site from power_curves)
            then 'the site has several power curves, and none is chosen.'
        else 'the site has no power curve, and no SCADA records with a rating.'
    end as reason
from site_settings as c
cross join heights as h
left join atlas_scaling as k on c.site = k.site and h.dataset = k.dataset
anti join atlas_curves as curves on c.site = curves.site and h.dataset = curves.dataset
