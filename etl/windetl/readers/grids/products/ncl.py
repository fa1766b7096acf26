"""GRIB that NCL has converted. Its time axis is the start of the forecast, and the lead is an attribute."""

import netCDF4

from windetl.readers.grids.clocks import unit_seconds
from windetl.readers.grids.fields import Level
from windetl.readers.grids.netcdf_file import Variable, text
from windetl.readers.grids.netcdf_time import time_variables
from windetl.readers.grids.products import Quirks


def states(dataset: netCDF4.Dataset, variable: Variable) -> Quirks | None:
    """Read the lead, and the level of GRIB 1."""
    lead, kind, value = (text(variable, name) for name in ("forecast_time", "level_indicator", "level"))
    if not (lead.isdecimal() or kind):
        return None
    is_start = any(time.name.startswith("initial_time") for time in time_variables(dataset, variable))
    late_s = (
        round(int(lead) * unit_seconds(text(variable, "forecast_time_units") or "hours"))
        if is_start and lead.isdecimal()
        else 0
    )
    level = (
        {"105": Level(height_m=float(value)), "100": Level(level_hpa=float(value))}.get(kind)
        if value.isdecimal()
        else None
    )
    note = f"the values hold {late_s / 3600:g} h after the file's initial times, by their forecast_time"
    return Quirks(level=level, late_s=late_s, assumed=(note,) if late_s else ())
