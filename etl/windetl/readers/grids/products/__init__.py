"""What is true of one product's, or one converter's, NetCDF files alone.

Each module here has a function `states(dataset, variable)`, which returns None for the files of others. It is found
by being here.
"""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import netCDF4

from windetl.readers.grids.clocks import Stated
from windetl.readers.grids.fields import Level, Role
from windetl.readers.grids.mesh import Floats
from windetl.readers.grids.netcdf_file import Variable


@dataclass(frozen=True, eq=False)
class Quirks:
    """What a product says of a variable in its own way, or leaves unsaid.

    `late_s` is how long after its stamp a value holds, `north` the bearing of the grid's y axis at each node, and
    `unusable` why the variable is not what its name says.
    """

    role: Role | None = None
    level: Level | None = None
    sampling: Stated | None = None
    late_s: int = 0
    grid_relative: bool | None = None
    north: Floats | None = None
    unusable: str | None = None
    assumed: tuple[str, ...] = ()


@cache
def _products() -> list[Callable[[netCDF4.Dataset, Variable], Quirks | None]]:
    return [importlib.import_module(f"{__name__}.{module.name}").states for module in pkgutil.iter_modules(__path__)]


def quirks_of(dataset: netCDF4.Dataset, variable: Variable) -> Quirks:
    """Return what the first product that knows the variable says of it."""
    return next(filter(None, (states(dataset, variable) for states in _products())), Quirks())
