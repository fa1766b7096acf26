"""GRIB that cfgrib has converted, as the Climate Data Store's NetCDF is. Its keys are attributes named GRIB_*."""

import netCDF4

from windetl.readers.grids.clocks import Stated
from windetl.readers.grids.netcdf_file import Variable, text
from windetl.readers.grids.products import Quirks

_STEP_TYPES: dict[str, Stated] = {"instant": "snapshot", "avg": "mean"}
_STEP_TYPES |= dict.fromkeys(("avgua", "avgid", "avgad"), "monthly")
_DATA_TYPES = {"es": "it is the spread of an ensemble", "ep": "it is a probability"}


def states(dataset: netCDF4.Dataset, variable: Variable) -> Quirks | None:
    """Read the keys that a GRIB message would be read by."""
    if not any(name.startswith("GRIB_") and name not in ("GRIB_id", "GRIB_name") for name in variable.ncattrs()):
        return None
    relative = text(variable, "GRIB_uvRelativeToGrid")
    return Quirks(
        sampling=_STEP_TYPES.get(text(variable, "GRIB_stepType")),
        grid_relative=relative == "1" if relative else None,
        unusable=_DATA_TYPES.get(text(variable, "GRIB_dataType")),
    )
