"""What the NetCDF and GRIB scanners find in a file, in terms that no longer depend on the format."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from windetl.readers.grids.clocks import Clock, Timing
from windetl.readers.grids.containers import OpenFiles
from windetl.readers.grids.mesh import Indices, Mesh

Role = Literal["u", "v", "speed", "direction", "temperature", "pressure", "sea_level_pressure", "terrain", "land"]
Values = NDArray[np.float32]

WIND_ROLES: frozenset[Role] = frozenset({"u", "v", "speed", "direction"})
FIXED_ROLES: frozenset[Role] = frozenset({"terrain", "land"})


class Level(NamedTuple):
    """A height above ground, a pressure level, or neither."""

    height_m: float | None = None
    level_hpa: float | None = None

    def __str__(self) -> str:
        if self.level_hpa is not None:
            return f"{self.level_hpa:g} hPa"
        return "an unknown height" if self.height_m is None else f"{self.height_m:g} m"


class Store(Protocol):
    """Where a field's values are. It pickles, and holds no open file."""

    def read(self, files: OpenFiles, steps: Indices, nodes: Indices) -> Values:
        """Return the values by step and node, in the file's unit, with NaN for missing ones."""


@dataclass(eq=False)
class Field:
    """One variable of one file, at one level and for one ensemble member.

    Where fields of one name hold the same time, the lowest `precedence` that has a value wins: final data before
    provisional, a short forecast before a long one. Of two names for one quantity, the lower `preference` is read.
    """

    path: Path
    name: str
    role: Role
    level: Level
    member: int | None
    unit: str
    mesh: Mesh
    clock: Clock | None
    store: Store
    grid_relative: bool = False
    provisional: bool = False
    precedence: float = 0
    preference: float = 0
    assumed: tuple[str, ...] = ()
    timing: Timing = field(init=False)

    @property
    def place(self) -> tuple[str, Level, int | None]:
        """What the fields of one series have in common."""
        return self.mesh.key, self.level if self.role in WIND_ROLES else Level(), self.member


@dataclass
class Contents:
    """A file's usable fields, a label for each of its variables, and why any wind among them is of no use."""

    fields: list[Field] = field(default_factory=list)
    variables: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


def listing(items: list[str], limit: int = 12) -> str:
    """Join distinct items with commas, and count those past the limit."""
    distinct = list(dict.fromkeys(items))
    return ", ".join(distinct[:limit]) + (f" and {len(distinct) - limit:,} more" if len(distinct) > limit else "")
