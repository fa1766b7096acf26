-- The geostrophic direction minus the surface direction, degrees, for a ratio κG/u*: sin α = B u* / (κG). The surface
-- wind is backed in the north and veered in the south.
create macro drag_turning(ratio, lat) as
sign(lat) * degrees(asin(4.5 / ratio))
