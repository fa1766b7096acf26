"""NASA POWER's NetCDF. Hourly values are means, by default in local solar time, even where the file says UTC."""

import re

import netCDF4
import numpy as np

from windetl.readers.grids.clocks import decode
from windetl.readers.grids.netcdf_file import Variable, text
from windetl.readers.grids.netcdf_mesh import geographic
from windetl.readers.grids.netcdf_time import time_variables
from windetl.readers.grids.products import Quirks


def states(dataset: netCDF4.Dataset, variable: Variable) -> Quirks | None:
    """Warn of the clock, which nothing in the file settles."""
    said = " ".join(text(dataset, name) for name in dataset.ncattrs())
    if not re.search(r"\bPOWER\b", said) or not re.search(r"NASA|Langley|LaRC|Worldwide Energy", said, re.I):
        return None
    times, lon = time_variables(dataset, variable), geographic(dataset, variable.dimensions, "longitude")
    if not times or not (decode(np.asarray(times[0][...]), text(times[0], "units"), "standard") % 43200).any():
        return None
    here = "" if lon is None else f" (UTC{round(((float(np.mean(lon[...])) + 180) % 360 - 180) / 15):+d} here)"
    warning = (
        f"warning: the stamps are taken as UTC, but NASA POWER's NetCDF can be in local solar time{here} even where "
        "it says UTC. Download it as CSV, whose header states its clock"
    )
    return Quirks(sampling="mean", assumed=(warning,))
