"""Helpers of the atlas and cluster tests."""

import netCDF4
import numpy as np


def write_wind(path, times, lats, lons, u, v, land=None):
    """Write u and v at 100 m, by time, latitude and longitude, as ERA5 names them."""
    hours = (times - np.datetime64("1900-01-01", "h")).astype(int)
    with netCDF4.Dataset(path, "w") as file:
        for name, values, units in (
            ("time", hours, "hours since 1900-01-01"),
            ("latitude", lats, "degrees_north"),
            ("longitude", lons, "degrees_east"),
        ):
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,)).units = units
            file[name][:] = values
        for name, values in (("u100", u), ("v100", v)):
            if values is not None:
                file.createVariable(name, "f4", ("time", "latitude", "longitude")).units = "m s**-1"
                file[name][:] = values
        if land is not None:
            file.createVariable("lsm", "f4", ("latitude", "longitude"))[:] = land
    return path


def by_key(rows, *columns):
    return {tuple(row[column] for column in columns): row for row in rows}
