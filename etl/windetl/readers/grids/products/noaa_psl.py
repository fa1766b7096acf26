"""NOAA PSL's files of the NCEP/NCAR and NCEP/DOE reanalyses, among others."""

import re

import netCDF4

from windetl.readers.grids.fields import Role
from windetl.readers.grids.netcdf_file import Variable, text
from windetl.readers.grids.netcdf_mesh import geographic
from windetl.readers.grids.netcdf_time import time_method, time_variables
from windetl.readers.grids.products import Quirks

_AT_SURFACE: dict[str, Role] = {"hgt": "terrain", "pres": "pressure"}


def states(dataset: netCDF4.Dataset, variable: Variable) -> Quirks | None:
    """Return the quirks of NOAA PSL's files.

    Near the ground, NCEP's six-hourly fields on the Gaussian grid are forecasts, stamped with their start.
    """
    step = next(filter(None, (text(time, "delta_t") for time in time_variables(dataset, variable))), "")
    if not (step or text(variable, "level_desc")):
        return None
    level = text(variable, "level_desc").lower()
    role = _AT_SURFACE.get(variable.name.lower()) if "surface" in level else None
    if step.startswith("0000-01-00"):
        return Quirks(role, sampling="monthly")
    source = f"{text(variable, 'dataset')} {text(dataset, 'dataset_title', 'title')}"
    is_ncep = re.search(r"(NCEP|NMC)([-/](NCAR|DOE))?( AMIP-II)? Reanalysis", source, re.I)
    is_six_hourly = step == "0000-00-00 06:00:00" or re.match(r"4xDaily|6-Hourly", text(variable, "long_name"), re.I)
    # The analyses are on a grid of 2.5°.
    lat = geographic(dataset, variable.dimensions, "latitude")
    is_forecast = level in ("10 m", "2 m") or (level == "surface" and lat is not None and (lat[...] % 2.5).any())
    if is_ncep and is_six_hourly and is_forecast and time_method(variable) != "mean":
        note = "NCEP's fields near the ground are six-hour forecasts, so they are stored 6 h after the file's stamps"
        return Quirks(role, sampling="instant", late_s=6 * 3600, assumed=(note,))
    return Quirks(role)
