-- A mast whose energy is for the height of its anemometer.
select
    f.site,
    'warning' as severity,
    concat('No hub height is set, so the energy is for the height of ', f.plant.label, '.') as message,
    'Set `hub_height_m`.' as remedy
from yield_fit as f
inner join sites on f.site = sites.site
where f.fit.gross_mwh is not null and not f.plant.has_power and sites.hub_height_m is null
