-- An energy figure without the density of the air.
select
    site,
    'warning' as severity,
    'Neither the site nor a reanalysis gives the air density, so it is taken as constant.' as message,
    concat('Load a reanalysis with temperature and pressure', if(plant.has_power, '', ', or set `air_density_kg_m3`'), '.')
        as remedy
from yield_fit
where fit.gross_mwh is not null and not fit.has_density
