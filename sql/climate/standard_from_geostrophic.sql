-- The standard wind, m/s, under a geostrophic wind: the speed at 10 m over a roughness length of 0.05 m.
create macro standard_from_geostrophic(geostrophic_ms, lat) as
geostrophic_ms * ln(10 / 0.05) / standard_drag_ratio(geostrophic_ms, lat)
