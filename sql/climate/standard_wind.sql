-- The speed at 10 m over a roughness length of 0.05 m, m/s, under the geostrophic wind that gives this speed at this
-- height, m, over z0, m. NULL within 10° of the equator. Larsén et al. (2009), section 4.1.
create macro standard_wind(speed, height, z0, lat) as
standard_from_geostrophic(geostrophic_speed(speed, height, z0, lat), lat)
