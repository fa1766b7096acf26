"""Reads NetCDF and GRIB grids. `plan.plan_units` is the way in."""
