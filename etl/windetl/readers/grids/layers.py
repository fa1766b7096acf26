"""Joins the fields that hold one quantity of one series, and gives their values in the warehouse's units."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from windetl.errors import WindetlError
from windetl.readers.grids.clocks import Seconds
from windetl.readers.grids.containers import OpenFiles
from windetl.readers.grids.fields import Field, Values
from windetl.readers.grids.mesh import Indices
from windetl.readers.grids.names import speed_factor

# A slot is a time and the how-manieth reading of it in the file, so that repeated stamps are kept.
SLOTS_PER_SECOND = 64
_GRAVITY = 9.80665


def slots_of(ts: Seconds) -> Seconds:
    """Return the slot of each stamp."""
    order = np.argsort(ts, kind="stable")
    repeat = np.empty_like(ts)
    repeat[order] = np.arange(len(ts)) - np.searchsorted(ts[order], ts[order])
    return ts * SLOTS_PER_SECOND + np.minimum(repeat, SLOTS_PER_SECOND - 1)


@dataclass(eq=False)
class Layer:
    """Fields in order of precedence: each fills what those before it lack."""

    fields: list[Field]
    speed_unit: str | None = None
    provisional_slots: set[int] = field(default_factory=set)

    @property
    def first(self) -> Field:
        """The field that names and describes the layer."""
        return self.fields[0]

    @cached_property
    def _slots(self) -> list[Seconds]:
        return [slots_of(f.timing.ts) for f in self.fields]

    @cached_property
    def slots(self) -> Seconds:
        """The slots that any field holds, in order."""
        return np.unique(np.concatenate(self._slots))

    def read(self, files: OpenFiles, slots: Seconds, nodes: Indices) -> Values:
        """Return the values by slot and node, with NaN where there are none. A node of -1 is not on the grid."""
        if (nodes < 0).any():
            padded = np.full((len(slots), len(nodes)), np.nan, np.float32)
            if (nodes >= 0).any():
                padded[:, nodes >= 0] = self.read(files, slots, nodes[nodes >= 0])
            return padded
        values = None
        for source, own in zip(self.fields, self._slots, strict=True):
            _, rows, steps = np.intersect1d(slots, own, return_indices=True)
            if not len(rows):
                continue
            block = convert(source, source.store.read(files, steps, nodes), self.speed_unit)
            if values is None and len(rows) == len(slots) and not source.provisional:
                values = block
                continue
            values = np.full((len(slots), len(nodes)), np.nan, np.float32) if values is None else values
            wanted = np.isnan(values[rows])
            if source.provisional:
                self.provisional_slots.update(slots[rows][(wanted & ~np.isnan(block)).any(axis=1)].tolist())
            values[rows] = np.where(wanted, block, values[rows])
        return np.full((len(slots), len(nodes)), np.nan, np.float32) if values is None else values


def convert(source: Field, values: Values, speed_unit: str | None = None) -> Values:
    """Return values in m/s, degrees, °C, hPa, metres or a share of one.

    Temperature and pressure are judged by their size, which leaves no doubt. Their stated units are often wrong.
    """
    unit, scale, offset = source.unit.lower(), 1.0, 0.0
    if source.role in ("u", "v", "speed"):
        scale = speed_scale(source, speed_unit)
    elif source.role == "direction":
        scale = 180 / np.pi if unit.startswith("rad") else 1
    elif source.role == "terrain":
        scale = 1 / _GRAVITY if "2" in unit else 1000 if unit == "km" else 0.3048 if unit in ("ft", "feet") else 1
    elif len(known := values[np.isfinite(values)]):
        typical = float(np.median(known[:: len(known) // 1000 + 1]))
        if source.role == "land":
            scale = 0.01 if unit in ("%", "percent") or known.max() > 1.5 else 1
        elif source.role != "temperature":
            scale = 0.01 if typical > 2000 else 10 if typical < 200 else 1
        elif unit.endswith(("f", "fahrenheit")):
            scale, offset = 5 / 9, -32 * 5 / 9
        elif typical > 150:
            offset = -273.15
    return values if (scale, offset) == (1, 0) else (values.astype(np.float64) * scale + offset).astype(np.float32)


def speed_scale(source: Field, speed_unit: str | None) -> float:
    """Return what turns the field's speeds into m/s."""
    if (factor := speed_factor(speed_unit or source.unit or "m/s")) is not None:
        return factor
    if speed_unit:
        raise WindetlError(f"--speed-unit must be one of m/s, km/h, mph, knots, not {speed_unit!r}.")
    raise WindetlError(f"{source.name} is in {source.unit!r}, no unit of speed. Give --speed-unit.", path=source.path)
