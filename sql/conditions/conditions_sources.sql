-- One row per site with measured wind: the series that its conditions rest on. That is its mast, else its farm.
-- :hub_height_m: Height that the conditions are for, m: the hub's, else that of the measurements.
-- :shear_exponent: The exponent of a mast: the setting, else that measured.
select
    s.site,
    s.series,
    s.series_id,
    s.kind,
    if(s.kind = 'farm', 'the nacelles', coalesce(printf('%g m', s.height_m), s.asset)) as label,
    s.height_m,
    s.step_s,
    greatest(s.step_s, 600) as window_s,
    s.min_coverage,
    coalesce(sites.hub_height_m, s.height_m) as hub_height_m,
    coalesce(c.mast_shear_exponent, shear.shear_exponent) as shear_exponent,
    case
        when s.kind = 'farm' or sites.hub_height_m is null or sites.hub_height_m = s.height_m then 1
        else pow(sites.hub_height_m / nullif(s.height_m, 0), coalesce(c.mast_shear_exponent, shear.shear_exponent))
    end as shear_factor
from series as s
inner join sites on s.site = sites.site
inner join site_settings as c on s.site = c.site
left join mast_anemometers as m on s.series_id = m.series_id
left join hub_shear as shear on s.series = shear.series
where m.is_lead or (s.kind = 'farm' and list_contains(s.quantities, 'speed_ms'))
qualify row_number() over (partition by s.site order by s.kind = 'mast' desc) = 1
