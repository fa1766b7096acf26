"""Turns files into series and readings. Knows nothing of the database.

Each kind of load has a module here. They read tables through `tables`, and NetCDF and GRIB through `grids`.
"""
