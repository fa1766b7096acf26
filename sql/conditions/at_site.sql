-- A reanalysis's extreme speed as a 10-minute mean at the hub, by a row of storm_scaling.
create macro at_site(scaling, speed) as
(scaling.offset_ms + scaling.slope * speed) * scaling.spectral_factor * greatest(scaling.storm_ratio, 1)
