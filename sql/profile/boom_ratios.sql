-- One row per site, pair of anemometers at one height, and 5° sector with 20 readings of both from 3 m/s. A pair
-- needs 18 such sectors.
-- :sensor: The first of the pair.
-- :twin: The second of the pair.
-- :direction_deg: Centre of the sector, degrees, by the leading sensor's vane.
-- :ratio: Median speed of the twin over the sensor's, against that of their typical sector.
-- :shaded: The one that is over 3% behind, and so in the tower's shadow; NULL for neither.
select site, unnest(fit.twins, max_depth := 2) from mast_fit
