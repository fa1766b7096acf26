-- The ratio κG/u* of the geostrophic drag law, from the friction velocity: sqrt((ln(u*/(|f| z0)) − A)² + B²), with B = 4.5.
-- Larsén et al. (2009), Eq. 2.
create macro drag_ratio(friction_ms, z0, lat) as
sqrt(pow(drag_log(friction_ms, z0, lat), 2) + 20.25)
