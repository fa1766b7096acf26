-- The ratio κG/u* over the standard roughness of 0.05 m, from the geostrophic wind.
create macro standard_drag_ratio(geostrophic_ms, lat) as
drag_solution(drag_log(0.4 * geostrophic_ms, 0.05, lat))
