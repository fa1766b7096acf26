-- The friction velocity u*, m/s, of a neutral logarithmic profile with this speed at this height: κ speed / ln(height/z0).
-- NULL unless the height is above the roughness length.
create macro friction_velocity(speed, height, z0) as
0.4 * (case when speed >= 0 then speed::double end) / ln(case when z0 > 0 and height > z0 then height::double / z0 end)
