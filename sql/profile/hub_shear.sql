-- One row per site whose mast has two heights or more: the shear that takes its wind to the hub.
-- :series: The leading sensor.
-- :shear_exponent: The exponent of the power law.
-- :shear_sd: Its uncertainty, one standard deviation.
select site, series, shear_exponent, 0.04::double as shear_sd from mast_shear
