"""Lists the fields of a GRIB 1 or 2 file, and decodes its messages with ecCodes."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, BinaryIO, NamedTuple

import eccodes
import numpy as np
from numpy.typing import NDArray

from windetl.readers.grids.clocks import Clock
from windetl.readers.grids.containers import OpenFiles, Part, damaged, on_disk
from windetl.readers.grids.fields import WIND_ROLES, Contents, Field, Level, Role, Values
from windetl.readers.grids.mesh import Floats, Indices, Mesh, north_of_projection, north_of_rotated, north_of_rows
from windetl.readers.grids.names import recognise, stated_level

Message = Any

# Short names that mean a surface quantity only at the surface.
_AT_SURFACE: dict[str, Role] = {"z": "terrain", "gh": "terrain", "h": "terrain", "pres": "pressure"}
_MONTHLY_STREAMS = ("moda", "mnth", "edmo", "edmm", "msmm")
# Code table 4.7: the unweighted and weighted means of an ensemble, and the mean of a cluster.
_MEANS_OF_MEMBERS = (0, 1, 6)


class _Kind(NamedTuple):
    """What the messages of one field have in common."""

    name: str
    role: Role
    preference: float
    level: Level
    member: int
    unit: str
    grid: str
    grid_relative: bool
    provisional: bool
    stated: Any


class _Entry(NamedTuple):
    """One field of one message: where it is, and when it holds."""

    valid: int
    lead: int
    start: int
    offset: int
    size: int
    position: int


@dataclass(frozen=True, eq=False)
class GribStore:
    """For each step: the offset and size of its message, and the position of the field within that."""

    part: Part
    places: NDArray[np.int64]

    def read(self, files: OpenFiles, steps: Indices, nodes: Indices) -> Values:
        """Decode one message for each step."""
        file = files.get(self.part, _open)
        values = np.empty((len(steps), len(nodes)), np.float32)
        for row, (offset, size, position) in enumerate(self.places[steps].tolist()):
            file.seek(offset)
            with _decoded(self.part, _split(file.read(size))[position]) as message:
                eccodes.codes_set(message, "missingValue", 1e20)
                decoded = eccodes.codes_get_values(message)
                if _get(message, "alternativeRowScanning"):
                    rows = decoded.reshape(-1, _get(message, "Ni"))
                    rows[1::2] = rows[1::2, ::-1].copy()
                values[row] = decoded[nodes]
        values[values > 1e19] = np.nan
        return values


def scan_grib(part: Part, mapped: dict[str, Role]) -> Contents:
    """Return what the file holds. `mapped` gives the roles that the user named."""
    contents = Contents()
    meshes: dict[str, Mesh] = {}
    entries: dict[_Kind, list[_Entry]] = defaultdict(list)
    roles: dict[tuple[str, str], tuple[Role, int] | None] = {}
    for offset, size, position, data in _messages(part):
        with _decoded(part, data) as message:
            name, level_type = _get(message, "shortName"), _get(message, "typeOfLevel")
            if (name, level_type) not in roles:
                contents.variables.append(f"{name} ({_get(message, 'name')})")
                roles[name, level_type] = (mapped[name], -1) if name in mapped else _role(message, name, level_type)
            if (found := roles[name, level_type]) is None:
                continue
            if what := _statistic(message):
                if (note := f"{name} is not read where it is {what}") not in contents.skipped:
                    contents.skipped.append(note)
                continue
            try:
                if (kind := _kind(message, name, level_type, *found)) is not None:
                    if kind.grid not in meshes:
                        meshes[kind.grid] = _mesh(message)
                    entries[kind].append(_Entry(*_times(message), offset, size, position))
            except ValueError as error:
                roles[name, level_type] = None
                if found[0] in ("u", "speed"):
                    contents.skipped.append(f"wind is not read where {error}")
    is_ensemble = any(kind.member for kind in entries)
    for kind, found_entries in entries.items():
        # Of several forecasts for one time, the shortest stays.
        shortest = {entry.valid: entry.lead for entry in sorted(found_entries, reverse=True)}
        table = np.array([entry for entry in sorted(found_entries) if entry.lead == shortest[entry.valid]])
        contents.fields.append(
            Field(
                part.path,
                kind.name,
                kind.role,
                kind.level,
                kind.member if is_ensemble else None,
                kind.unit,
                meshes[kind.grid],
                Clock(table[:, 0], bounds=table[:, [2, 0]] if kind.stated == "mean" else None, stated=kind.stated),
                GribStore(part, table[:, 3:]),
                kind.grid_relative,
                kind.provisional,
                preference=kind.preference,
                assumed=("of several forecasts for one time, the shortest is kept",)
                * (len(table) < len(found_entries)),
            )
        )
    return contents


@contextmanager
def _open(part: Part) -> Iterator[BinaryIO]:
    with on_disk(part) as path, path.open("rb") as file:
        yield file


@contextmanager
def _decoded(part: Part, data: bytes) -> Iterator[Message]:
    try:
        message = eccodes.codes_new_from_message(data)
        try:
            yield message
        finally:
            eccodes.codes_release(message)
    except eccodes.CodesInternalError as error:
        raise damaged(part.path, f"a GRIB message cannot be decoded: {error}") from error


def _get(message: Message, key: str, kind: type | None = None) -> Any:
    try:
        return eccodes.codes_get(message, key, kind)
    except eccodes.KeyValueNotFoundError:
        return None


def _messages(part: Part) -> Iterator[tuple[int, int, int, bytes]]:
    """Yield each field as a message of its own, after its `GribStore` place."""
    with _open(part) as file:
        count = end = 0
        try:
            while (message := eccodes.codes_grib_new_from_file(file)) is not None:
                offset, data = int(_get(message, "offset")), eccodes.codes_get_message(message)
                eccodes.codes_release(message)
                count, end = count + 1, offset + len(data)
                for position, single in enumerate(_split(data)):
                    yield offset, len(data), position, single
        except eccodes.CodesInternalError as error:
            raise damaged(part.path, f"it breaks off after {count:,} whole GRIB messages") from error
        file.seek(end)
        rest = file.read(4096).strip(b"\0")
        # A download by byte ranges, such as Herbie's, often takes in the first letter of the next message.
        if (rest.startswith(b"G") and rest != b"G") or not count:
            raise damaged(part.path, f"it breaks off after {count:,} whole GRIB messages")


def _split(data: bytes) -> list[bytes]:
    """Split a GRIB 2 message that holds several fields, as NCEP's do for u and v.

    ecCodes can do this only in a mode that is global to the process, and that rules out reading by offset.
    """
    if data[7] != 2:
        return [data]
    sections: dict[int, bytes] = {}
    singles, at = [], 16
    while at < len(data) - 4 and (length := int.from_bytes(data[at : at + 4])):
        number = data[at + 4]
        # A bitmap section with the code 254 stands for the bitmap before it.
        if not (number == 6 and data[at + 5] == 254):
            sections[number] = data[at : at + length]
        at += length
        if number == 7:
            body = b"".join(section for _, section in sorted(sections.items()))
            singles.append(data[:8] + (len(body) + 20).to_bytes(8) + body + b"7777")
    return singles or [data]


def _role(message: Message, name: str, level_type: str) -> tuple[Role, int] | None:
    if level_type == "surface" and name in _AT_SURFACE:
        return _AT_SURFACE[name], 3
    if level_type == "meanSea" and name == "pres":
        return "sea_level_pressure", 3
    if level_type == "heightAboveGround" and name == "t":
        return "temperature", 3
    return recognise(name, "", _get(message, "name"), _get(message, "units"), str(_get(message, "paramId")))


def _statistic(message: Message) -> str | None:
    """Say what a message holds, if it has the name of a quantity but is not its value."""
    data_type, derived = _get(message, "dataType", str), _get(message, "derivedForecast", int)
    if data_type == "ep" or _get(message, "probabilityType", int) is not None:
        return "a probability"
    if data_type == "es" or derived not in (None, *_MEANS_OF_MEMBERS):
        return "the spread or an extreme of an ensemble"
    template = _get(message, "productDefinitionTemplateNumber", int)
    return {6: "a percentile", 7: "an error", 10: "a percentile"}.get(template)


def _is_monthly(message: Message) -> bool:
    """Tell whether a message is a month's mean.

    NCEP's GRIB 1 gives a mean as a count of analyses or forecasts, and the hours between them.
    """
    if _get(message, "timeRangeIndicator", int) not in (113, 123) or _get(message, "edition") != 1:
        return False
    hours = _get(message, "P2", int) * {1: 1, 2: 24}.get(_get(message, "unitOfTimeRange", int), 0)
    return bool(hours * _get(message, "numberIncludedInAverage", int) >= 27 * 24)


def _kind(message: Message, name: str, level_type: str, role: Role, preference: float) -> _Kind | None:
    """Describe a message, or return None for one that is of no use. A ValueError says why its like is of none."""
    if level_type in ("isobaricInhPa", "isobaricInPa"):
        level = Level(level_hpa=_get(message, "level", float) / (100 if level_type == "isobaricInPa" else 1))
    elif level_type == "heightAboveGround":
        level = Level(height_m=_get(message, "level", float))
    elif level_type in ("surface", "meanSea"):
        level = stated_level(name, _get(message, "name")) or Level()
    else:
        raise ValueError(f"its level is {level_type}: only heights above ground and pressure levels are")
    step_type = _get(message, "stepType")
    if role not in WIND_ROLES and (level.level_hpa is not None or (level.height_m or 0) > 10):
        return None
    if not step_type.startswith(("instant", "avg")):
        return None
    stated = "instant" if step_type == "instant" else "mean"
    if _get(message, "stream", str) in _MONTHLY_STREAMS or _is_monthly(message):
        stated = "monthly"
    return _Kind(
        name,
        role,
        preference,
        level,
        _get(message, "number", int) or 0,
        _get(message, "units"),
        _get(message, "md5GridSection"),
        role in ("u", "v") and bool(_get(message, "uvRelativeToGrid", int)),
        _get(message, "experimentVersionNumber", str) == "0005",
        stated,
    )


def _times(message: Message) -> tuple[int, int, int]:
    """Return the time at which a message holds, its forecast lead, and the start of its interval, in seconds."""

    def moment(prefix: str) -> int:
        day, time = _get(message, f"{prefix}Date", int), _get(message, f"{prefix}Time", int)
        return int(datetime(day // 10000, day // 100 % 100, day % 100, time // 100, time % 100, tzinfo=UTC).timestamp())

    issued = moment("data")
    if _get(message, "stream", str) in _MONTHLY_STREAMS[:4] or _is_monthly(message):
        return issued, 0, issued
    valid, first, last = moment("validity"), _get(message, "startStep", int), _get(message, "endStep", int)
    return valid, valid - issued, issued + (valid - issued) * first // last if last else valid


def _mesh(message: Message) -> Mesh:
    grid_type = _get(message, "gridType")
    if grid_type == "sh":
        raise ValueError("it is in spherical harmonics: download it on a grid")
    try:
        lat, lon = (eccodes.codes_get_double_array(message, key) for key in ("latitudes", "longitudes"))
    except eccodes.CodesInternalError as error:
        raise ValueError(f"its grid is {grid_type}, which gives no positions") from error
    columns, rows = _get(message, "Ni", int) or 0, _get(message, "Nj", int) or 0
    by_column = _get(message, "jPointsAreConsecutive")
    shape = ((columns, rows) if by_column else (rows, columns)) if rows * columns == len(lat) else (len(lat),)
    if grid_type == "regular_ll" and len(shape) == 2:
        # A header's step can be wrong, as when it has a sign. Its first and last rows say the same.
        first, last = (_get(message, f"latitudeOf{end}GridPointInDegrees") for end in ("First", "Last"))
        if lat.min() < min(first, last) - 0.01 or lat.max() > max(first, last) + 0.01:
            lat = (np.tile if by_column else np.repeat)(np.linspace(first, last, rows), columns)
    if np.abs(lat).max() > 90.001:
        raise ValueError("its latitudes go beyond 90°")
    north: Floats | None
    if grid_type.endswith(("rotated_ll", "rotated_gg")):
        south_lat, south_lon = (_get(message, f"{axis}OfSouthernPoleInDegrees") for axis in ("latitude", "longitude"))
        north = north_of_rotated(lat, lon, -south_lat, south_lon + 180)
    elif grid_type.endswith(("_ll", "_gg")) or grid_type == "mercator":
        north = np.zeros(len(lat))
    elif projection := _get(message, "projString"):
        north = north_of_projection(lat, lon, projection)
    else:
        north = north_of_rows(lat.reshape(shape), lon.reshape(shape)) if len(shape) == 2 and not by_column else None
    return Mesh(lat, lon, shape, f"{' by '.join(f'{n:,}' for n in shape)} nodes, {grid_type}", north)
