"""Opens a NetCDF file, checks that it is whole, and reads values from it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import netCDF4
import numpy as np
from numpy.typing import NDArray

from windetl.readers.grids.containers import OpenFiles, Part, damaged, on_disk
from windetl.readers.grids.fields import Values
from windetl.readers.grids.mesh import Indices

Variable = Any

_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}
_VALUES_PER_READ = 8_000_000


@contextmanager
def open_netcdf(part: Part) -> Iterator[netCDF4.Dataset]:
    """Yield the dataset, set to give values as they are stored."""
    with on_disk(part) as path:
        _check_length(path, part.path)
        try:
            dataset = netCDF4.Dataset(path.absolute())
        except (OSError, RuntimeError) as error:
            raise damaged(part.path, "its NetCDF header or its end is missing") from error
        with dataset:
            dataset.set_auto_maskandscale(False)
            try:
                yield dataset
            except RuntimeError as error:
                raise damaged(part.path, error) from error


def text(holder: Any, *names: str) -> str:
    """Return the first of these attributes that a variable or a dataset has, or an empty text."""
    present = holder.ncattrs()
    return next((str(holder.getncattr(name)).strip() for name in names if name in present), "")


def unpack(variable: Variable, raw: NDArray[Any], dtype: type[np.floating[Any]]) -> NDArray[Any]:
    """Apply the scale and the offset, with NaN for missing values."""
    if raw.dtype.itemsize == 2 and raw.size > 4 * 2**16:
        # A table of every packed value takes one pass over the data in place of five.
        return np.asarray(
            unpack(variable, np.arange(2**16, dtype=np.uint16).view(raw.dtype), dtype)[raw.view(np.uint16)]
        )
    attributes = variable.__dict__
    codes = [attributes[name] for name in ("_FillValue", "missing_value") if name in attributes]
    if "_FillValue" not in attributes and raw.dtype.itemsize > 1:
        codes.append(netCDF4.default_fillvals[raw.dtype.str[1:]])
    missing = np.abs(raw) > 1e14 if raw.dtype.kind == "f" else np.zeros(raw.shape, bool)
    for code in {float(c) for group in codes for c in np.atleast_1d(group) if _is_number(c)}:
        if abs(code) <= 1e14 or raw.dtype.kind != "f":
            missing |= raw == code
    if text(variable, "_Unsigned").lower() == "true" and raw.dtype.kind == "i":
        raw = raw.view(raw.dtype.str.replace("i", "u"))
    if raw.dtype.kind in "iu" and dtype is np.float32:
        missing |= _is_invalid(variable, raw)
    scale, offset = (float(np.ravel(attributes.get(n, d))[0]) for n, d in (("scale_factor", 1), ("add_offset", 0)))
    with np.errstate(over="ignore"):
        values = np.asarray(raw if (scale, offset) == (1, 0) else raw.astype(np.float64) * scale + offset, dtype=dtype)
    return np.where(missing, dtype(np.nan), values) if missing.any() else values


def _is_invalid(variable: Variable, raw: NDArray[Any]) -> NDArray[np.bool_]:
    """Apply a valid range that has the packed type. NCEP gives its own in unpacked units, and so as floats.

    The ranges of coordinates and of floats are passed over: tools that convert the values leave them behind.
    """
    attributes, invalid = variable.__dict__, np.zeros(raw.shape, bool)
    ends = np.ravel(attributes.get("valid_range", []))
    low, high = ends if len(ends) == 2 else (attributes.get("valid_min"), attributes.get("valid_max"))
    for end, is_beyond in ((low, np.less), (high, np.greater)):
        if np.asarray(end).dtype.str[1:] == np.dtype(variable.dtype).str[1:]:
            invalid |= is_beyond(raw, np.asarray(end).astype(raw.dtype))
    return invalid


def _is_number(value: Any) -> bool:
    try:
        return not math.isnan(float(value))
    except ValueError:
        return False


@dataclass(frozen=True, eq=False)
class NetcdfStore:
    """A variable with each dimension either `fixed` at an index, or its `time`, or one of its `space`."""

    part: Part
    name: str
    fixed: dict[str, int]
    time: str | None
    space: tuple[str, ...]
    positions: Indices | None = None
    turn: float = 0

    def read(self, files: OpenFiles, steps: Indices, nodes: Indices) -> Values:
        """Read the rectangles that hold the nodes, a bounded stretch of time at once."""
        variable = files.get(self.part, open_netcdf).variables[self.name]
        steps = steps if self.positions is None else self.positions[steps]
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        places = np.unravel_index(nodes, [sizes[name] for name in self.space]) if self.space else ()
        values = np.empty((len(steps), len(nodes)), np.float32)
        for group in _runs(places[-1], gap=64) if places else [np.arange(1)]:
            box = {
                name: slice(at[group].min(), at[group].max() + 1) for name, at in zip(self.space, places, strict=True)
            }
            shape = [cut.stop - cut.start for cut in box.values()]
            inside = [at[group] - cut.start for at, cut in zip(places, box.values(), strict=True)]
            picks = np.ravel_multi_index(inside, shape) if places else group
            is_whole = len(group) == len(nodes) and np.array_equal(picks, np.arange(math.prod(shape)))
            for run in _runs(steps, gap=4, longest=max(_VALUES_PER_READ // math.prod(shape), 1)):
                first = steps[run].min()
                raw = self._block(variable, slice(first, steps[run].max() + 1), box)
                if not np.array_equal(rows := steps[run] - first, np.arange(len(raw))):
                    raw = raw[rows]
                if is_whole:
                    values[run] = unpack(variable, raw, np.float32)
                else:
                    values[np.ix_(run, group)] = unpack(variable, raw[:, picks], np.float32)
        return values + np.float32(self.turn) if self.turn else values

    def _block(self, variable: Variable, steps: slice, box: dict[str, slice]) -> NDArray[Any]:
        cuts: dict[str | None, int | slice] = {self.time: steps}
        cuts.update((*self.fixed.items(), *box.items()))
        try:
            raw = np.asarray(variable[tuple(cuts[name] for name in variable.dimensions) or ...])
        except (RuntimeError, OSError) as error:
            raise damaged(self.part.path, f"{self.name} cannot be read") from error
        kept = [name for name in variable.dimensions if name not in self.fixed]
        raw = raw.transpose([kept.index(name) for name in (self.time, *self.space) if name is not None])
        return raw.reshape(len(raw) if self.time else 1, -1)


def _runs(values: Indices, gap: int, longest: int = 2**62) -> list[Indices]:
    """Group positions in `values` into runs that have no wider gap than `gap` and span at most `longest`."""
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    breaks = (np.diff(ordered) > gap) | (np.diff((ordered - ordered[0]) // longest) > 0)
    return [np.sort(run) for run in np.split(order, np.flatnonzero(breaks) + 1)]


def _check_length(path: Path, shown: Path) -> None:
    """Refuse a short NetCDF 3 file, whose missing values the library would give as zeros."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if file.read(3) != b"CDF":
            return
        try:
            needed = _classic_length(file)
        except (EOFError, KeyError, IndexError, OverflowError) as error:
            raise damaged(shown, "its NetCDF header is incomplete") from error
    if size < needed:
        raise damaged(shown, f"it holds {size:,} bytes of the {needed:,} that its header promises")


def _classic_length(file: BinaryIO) -> int:
    """Walk the header of the classic format, and return where the last value ends."""

    def number(width: int) -> int:
        if len(data := file.read(width)) < width:
            raise EOFError
        return int.from_bytes(data)

    def skip(length: int) -> None:
        file.seek(length + -length % 4, 1)

    def entries() -> Iterator[None]:
        number(4)
        for _ in range(number(width)):
            skip(number(width))
            yield

    def skip_attributes() -> None:
        for _ in entries():
            skip(_TYPE_BYTES[number(4)] * number(width))

    version = number(1)
    width = 8 if version == 5 else 4
    records = number(width)
    lengths = [number(width) for _ in entries()]
    skip_attributes()
    ends, by_record = [0], []
    for _ in entries():
        shape = [lengths[number(width)] for _ in range(number(width))]
        skip_attributes()
        size = _TYPE_BYTES[number(4)] * math.prod(length or 1 for length in shape)
        number(width)
        end = number(4 if version == 1 else 8) + size
        if shape and shape[0] == 0:
            by_record.append((end, size))
        else:
            ends.append(end)
    if by_record and 0 < records < 256**width - 1:
        stride = sum(size + -size % 4 for _, size in by_record) if len(by_record) > 1 else by_record[0][1]
        ends += [end + (records - 1) * stride for end, _ in by_record]
    return max(ends)
