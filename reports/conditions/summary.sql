-- The class and category that the data indicate, and what they rest on.
select
    c.* exclude (site, series),
    s.kind,
    s.label,
    s.height_m,
    s.shear_exponent,
    own.first_ts,
    own.last_ts,
    t.asset as turbulence_label,
    t.height_m as turbulence_height_m,
    sites.hub_height_m is not null as hub_is_known,
    100 * (class_limit.vref_ms / c.fifty_year_ms - 1) as extreme_margin_pct,
    100 * (class_limit.vave_ms / c.mean_speed_ms - 1) as mean_margin_pct,
    100 * (category_limit.iref / c.needed_iref - 1) as turbulence_margin_pct,
    d.hub_density_kg_m3,
    d.source as density_source,
    k.design_least_shear,
    k.design_most_shear,
    k.design_density_kg_m3,
    k.turbulence_least_count,
    s.shear_exponent between k.design_least_shear and k.design_most_shear as shear_is_standard,
    d.hub_density_kg_m3 <= k.design_density_kg_m3 as density_is_standard
from site_conditions as c
inner join conditions_sources as s on c.site = s.site
inner join series as own on c.series = own.series
inner join sites on c.site = sites.site
inner join site_settings as k on c.site = k.site
left join series as t on c.turbulence_series = t.series
left join iec_definitions as class_limit on c.turbine_class = class_limit.name
left join iec_definitions as category_limit on c.category = category_limit.name
left join site_density as d on c.site = d.site
where c.site = $site
order by d.source = 'measured' desc, d.source
limit 1
