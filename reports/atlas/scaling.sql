-- How the site's turbine and the dataset's wind give the capacity factors, or why they do not.
with curve as (
    select distinct site, curve, is_learned, rated_kw from atlas_curves
    where site = $site and dataset = $dataset
),

spread as (
    select
        100 * median(capacity_factor) as median_pct,
        100 * min(capacity_factor) as lowest_pct,
        100 * max(capacity_factor) as highest_pct
    from atlas_capacity_factor
    where site = $site and dataset = $dataset
)

select
    sites.site as label,
    sites.lat,
    sites.lon,
    k.layer,
    k.factor,
    k.method,
    k.target,
    k.reference,
    curve.* exclude (site),
    spread.*,
    o.reason
from sites
cross join spread
left join atlas_scaling as k on sites.site = k.site and k.dataset = $dataset
left join atlas_obstacles as o on sites.site = o.site and o.dataset = $dataset
left join curve on sites.site = curve.site
where sites.site = $site
