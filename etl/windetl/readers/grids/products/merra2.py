"""NASA's MERRA-2. A file of monthly means has one stamp, at 00:30 on the first, and no bounds."""

import re

import netCDF4

from windetl.readers.grids.netcdf_file import Variable, text
from windetl.readers.grids.products import Quirks


def states(dataset: netCDF4.Dataset, variable: Variable) -> Quirks | None:
    """Know a monthly collection by its short name, such as M2TMNXSLV, or by its title."""
    title = f"{text(dataset, 'LongName')} {text(dataset, 'Title')}".lower()
    is_monthly = "merra" in title and "monthly mean" in title and "diurnal" not in title
    return Quirks(sampling="monthly") if is_monthly or re.match(r"M2[TI]M", text(dataset, "ShortName")) else None
