-- The term ln(speed / (|f| z0)) − A of the geostrophic drag law, with A = 1.8.
create macro drag_log(speed, z0, lat) as
ln((abs(speed) + 1e-12) / (abs(coriolis(lat)) * (case when z0 > 0 then z0::double end))) - 1.8
