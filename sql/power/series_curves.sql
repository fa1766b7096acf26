-- One row per turbine or mast series and point of the loaded power curve that applies to it, at the density nearest the
-- site's reference. The curve is the one named as the turbine's type, else by the setting turbine_model, else the
-- site's only curve, unless the site has several turbine types.
with curves as (
    select
        p.site,
        p.turbine_model,
        first(p.density_kg_m3 order by abs(p.density_kg_m3 - c.air_density_kg_m3), p.density_kg_m3) as density_kg_m3,
        lower(p.turbine_model) = lower(any_value(c.turbine_model)) as is_set,
        count(*) over (partition by p.site) = 1 as is_only
    from power_curves as p
    inner join site_settings as c on p.site = c.site
    group by p.site, p.turbine_model
),

measured as (
    select
        site,
        series,
        turbine_model,
        kind = 'mast' or count(distinct turbine_model) over (partition by site) <= 1 as takes_any
    from series
    where kind in ('turbine', 'mast')
),

chosen as (
    select
        s.site,
        s.series,
        curves.turbine_model,
        curves.density_kg_m3,
        coalesce(lower(s.turbine_model) = lower(curves.turbine_model), false) as is_named
    from measured as s
    inner join curves on s.site = curves.site
    where is_named or (s.takes_any and (curves.is_set or curves.is_only))
    qualify row_number() over (partition by s.series order by is_named desc, curves.turbine_model) = 1
)

select
    chosen.* exclude (is_named),
    p.speed_ms,
    p.power_kw
from chosen
inner join power_curves as p
    on chosen.site = p.site and chosen.turbine_model = p.turbine_model and chosen.density_kg_m3 = p.density_kg_m3
