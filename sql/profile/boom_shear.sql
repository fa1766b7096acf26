-- The rows of mast_shear in the shape of hub_shear, for the views that must run without Python.
-- :shear_sd: NULL, since one boom shows no spread.
select site, series, shear_exponent, null::double as shear_sd from mast_shear
