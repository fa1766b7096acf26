-- Each sector's share of the time and of the energy, with its turbulence, shear and veer.
with own as (
    select x.* from sector_conditions as x
    semi join conditions_sources as s on x.series = s.series and s.site = $site
)

select
    sectors.sector_deg,
    coalesce(own.frequency_pct, 0) as frequency_pct,
    coalesce(own.energy_pct, 0) as energy_pct,
    own.mean_speed_ms,
    own.mean_ti,
    own.p90_ti,
    own.mean_ti_15,
    h.shear_exponent,
    v.veer_deg
from range(0, 360, 30) as sectors (sector_deg)
left join own on sectors.sector_deg = own.sector_deg
left join shear_by as h on sectors.sector_deg = h.sector_deg and h.basis = 'mast' and h.site = $site
left join veer_by as v on sectors.sector_deg = v.sector_deg and v.site = $site
where exists (select 1 from own)
order by sectors.sector_deg
