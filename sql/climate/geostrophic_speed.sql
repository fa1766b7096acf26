-- The geostrophic wind G, m/s, that drives this speed at this height, m, over the roughness length z0, m.
create macro geostrophic_speed(speed, height, z0, lat) as
friction_velocity(speed, height, z0) / 0.4 * drag_ratio(friction_velocity(speed, height, z0), z0, lat)
