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
    case
        when curve.site is not null then null
        when c.atlas_height_m not in (select height_m from atlas_points where dataset = $dataset and height_m is not null)
            then printf('atlas_height_m is %g, and the dataset has no wind at that height.', c.atlas_height_m)
        when k.site is null
            then 'the site has no measurements that overlap this dataset, and its atlas_scaling_factor is not set.'
        when k.layer in (select layer from atlas_points where dataset = $dataset and sampling = 'mean' and step_s > 3600)
            then 'the dataset holds long averages, which lose energy in a loaded power curve, and the site has no rated '
                || 'turbines to learn a curve from at that step.'
        when exists (select 1 from power_curves where site = $site)
            then 'the site has several power curves. Choose one with the setting turbine_model.'
        else 'the site has no power curve. Load one, or SCADA records with a rating.'
    end as reason
from sites
inner join site_settings as c on sites.site = c.site
cross join spread
left join atlas_scaling as k on sites.site = k.site and k.dataset = $dataset
left join curve on sites.site = curve.site
where sites.site = $site
