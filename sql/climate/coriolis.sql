-- The Coriolis parameter, 1/s: negative in the south. NULL within 10° of the equator, where neither the geostrophic
-- balance nor the drag law holds.
create macro coriolis(lat) as
2 * 7.2921e-5 * sin(radians(case when abs(lat) between 10 and 90 then lat end))
