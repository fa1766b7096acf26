"""Helpers of the atlas and cluster tests."""

import os
import time

import netCDF4
import numpy as np

from grid_files import write_grid


def write_wind(path, times, lats, lons, u, v, land=None):
    """Write u and v at 100 m, by time, latitude and longitude, as ERA5 names them."""
    hours = (times - np.datetime64("1900-01-01", "h")).astype(int)
    components = {name: values for name, values in (("u100", u), ("v100", v)) if values is not None}
    write_grid(path, hours, lats, lons, "1900-01-01", **components)
    if land is not None:
        with netCDF4.Dataset(path, "a") as file:
            file.createVariable("lsm", "f4", ("latitude", "longitude"))[:] = land
    return path


def by_key(rows, *columns):
    return {tuple(row[column] for column in columns): row for row in rows}


def which_process(signal, first_process, fails=False):
    """Stand in for a chart, once a second process has been here. That process cannot import a test file."""
    if os.getpid() != first_process:
        signal.touch()
        if fails:
            os._exit(1)
    deadline = time.monotonic() + 60
    while not signal.exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    return "first" if os.getpid() == first_process else "second"
