"""Lists the fields of a NetCDF file by the CF conventions, reading only its coordinates."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import netCDF4
import numpy as np

from windetl.readers.grids.clocks import Clock, Stated
from windetl.readers.grids.containers import Part
from windetl.readers.grids.fields import FIXED_ROLES, WIND_ROLES, Contents, Field, Level, Role, Store
from windetl.readers.grids.mesh import Indices, Mesh
from windetl.readers.grids.names import customary_level, is_plain_speed, points_downwind, recognise, stated_level, words
from windetl.readers.grids.netcdf_file import NetcdfStore, Variable, open_netcdf, text, unpack
from windetl.readers.grids.netcdf_mesh import find_mesh
from windetl.readers.grids.netcdf_stations import StationStore, find_stations
from windetl.readers.grids.netcdf_time import TimeAxes, find_times, stated_sampling, time_method
from windetl.readers.grids.products import Quirks, quirks_of

_MEMBER = re.compile(r"number|realization|members?(_id)?|ens(emble)?(_members?)?\d*", re.IGNORECASE)
_TO_HPA = {"pa": 0.01, "hpa": 1.0, "mb": 1.0, "mbar": 1.0, "millibar": 1.0, "millibars": 1.0, "kpa": 10.0}
_TO_METRES = {"m": 1.0, "meter": 1.0, "meters": 1.0, "metre": 1.0, "metres": 1.0, "km": 1000.0}
_TO_METRES |= dict.fromkeys(("ft", "foot", "feet"), 0.3048)
# The highest air temperature that stands in for the surface's, m.
_SURFACE_AIR_M = 100

# Times, nodes, the dimensions that the nodes run along, and for stations with their own times an index of the values.
_Axes = tuple[TimeAxes | None, Mesh, tuple[str, ...], Indices | None]


def scan_netcdf(part: Part, mapped: dict[str, Role]) -> Contents:
    """Return what the file holds. `mapped` gives the roles that the user named."""
    contents = Contents()
    with open_netcdf(part) as dataset:
        scanner = _Scanner(part, dataset)
        variables = dataset.variables
        auxiliary = {
            name for v in variables.values() for name in f"{text(v, 'coordinates')} {text(v, 'bounds')}".split()
        }
        for name, variable in variables.items():
            if name in dataset.dimensions or np.dtype(variable.dtype).kind not in "fiu" or not variable.ndim:
                continue
            long_name = text(variable, "long_name", "description")
            if name not in auxiliary:
                contents.variables.append(f"{name} ({long_name})" if long_name and long_name != name else name)
            found = (mapped[name], -1) if name in mapped else _role(dataset, variable, long_name)
            if found is None or (name in auxiliary and found[0] not in FIXED_ROLES):
                continue
            try:
                contents.fields += list(scanner.fields(variable, *found))
            except ValueError as error:
                if found[0] in WIND_ROLES or found[0] == "sea_level_pressure":
                    contents.skipped.append(f"{name} is not read: {error}")
        contents.variables += [f"a group {name}, which is not read" for name in dataset.groups]
    return contents


def _role(dataset: netCDF4.Dataset, variable: Variable, long_name: str) -> tuple[Role, int] | None:
    labels = (text(variable, name) for name in ("units", "GRIB_paramId"))
    found = recognise(variable.name, text(variable, "standard_name"), long_name, *labels)
    if found is None and text(variable, "level_desc") and (role := quirks_of(dataset, variable).role):
        return role, 4
    # CESM's U10 is a speed, as its description says. Beside a V10, the description would be the careless one.
    partner = variable.name.translate(str.maketrans("uU", "vV"))
    if found == ("u", 2) and is_plain_speed(long_name) and partner not in dataset.variables:
        return "speed", 4
    return found


def _check_methods(variable: Variable) -> None:
    """Refuse a statistic of the quantity, over time or over anything else."""
    method = time_method(variable)
    other = re.search(r":\s*(standard_deviation|variance|maximum|minimum|range)", text(variable, "cell_methods"))
    if method not in (None, "point", "mean") or other:
        raise ValueError(f"its cell_methods make it a {other[1] if other else method}, not a mean or an instant")


class _Scanner:
    """Splits variables into fields. Variables on the same dimensions share their times and their mesh."""

    def __init__(self, part: Part, dataset: netCDF4.Dataset) -> None:
        self.part, self.dataset = part, dataset
        self._axes: dict[object, _Axes] = {}

    def fields(self, variable: Variable, role: Role, preference: int) -> Iterator[Field]:
        """Yield a field for each level, member, version and forecast lead. A ValueError says why there are none."""
        if not variable.size:
            raise ValueError("it has no values")
        quirks = quirks_of(self.dataset, variable)
        if preference >= 0:
            _check_methods(variable)
        if quirks.unusable:
            raise ValueError(quirks.unusable)
        times, mesh, space, index = self._axes_of(variable, role)
        if mesh.north is None and quirks.north is not None and len(quirks.north) == len(mesh):
            mesh = replace(mesh, north=quirks.north)
        if times is None and role not in FIXED_ROLES:
            raise ValueError("it has no time axis with units such as 'hours since 1900-01-01'")
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        running = max(times.dimensions, key=lambda name: sizes.get(name, 0), default=None) if times else None
        others = [name for name in sizes if name != running and name not in space]
        vertical, levels = self._levels(variable, others)
        ensemble, members = self._members(variable, others)
        for name in others:
            if sizes[name] > 1 and name not in (vertical, ensemble, "expver", *(times.dimensions if times else ())):
                if not mesh.is_placed:
                    raise ValueError("it has no latitudes and longitudes, nor a grid mapping that gives them")
                raise ValueError(f"its dimension {name} is not a height, a pressure level or an ensemble member")
        grid_relative, assumed = self._orientation(variable, mesh, quirks) if role in ("u", "v") else (False, ())
        assumed += quirks.assumed
        if "over years" in text(variable, "cell_methods"):
            assumed += (
                "warning: this is a climatology, a mean over years, and is stored under the one year of its stamps",
            )
        half_turn = np.pi if text(variable, "units").lower().startswith("rad") else 180.0
        said = text(variable, "standard_name"), f"{text(variable, 'long_name')} ; {text(variable, 'comment')}"
        turn = half_turn if role == "direction" and points_downwind(*said) else 0.0
        if turn:
            assumed += (f"{variable.name} says where the wind goes, and is turned by 180°",)
        stated = _sampling(stated_sampling(self.dataset, variable, times), quirks.sampling) if times else None
        times = times and replace(times, seconds=times.seconds + quirks.late_s)
        for indices in itertools.product(*(range(sizes[name]) for name in others)):
            fixed = dict(zip(others, indices, strict=True))
            level = (None if vertical else quirks.level) or levels[fixed.get(vertical, 0)]
            if not _is_wanted(variable, role, level):
                continue
            for clock, positions, provisional, precedence in self._clocks(times, stated, running, fixed):
                store: Store = NetcdfStore(self.part, variable.name, fixed, running, space, positions, turn)
                if index is not None:
                    store = StationStore(NetcdfStore(self.part, variable.name, fixed, None, space, turn=turn), index)
                yield Field(
                    self.part.path,
                    variable.name,
                    role,
                    level,
                    members[fixed.get(ensemble, 0)],
                    text(variable, "units", "unit"),
                    mesh,
                    clock,
                    store,
                    grid_relative,
                    provisional,
                    precedence,
                    preference + (10 * abs((level.height_m or 2) - 2) if role == "temperature" else 0),
                    assumed,
                )

    def _axes_of(self, variable: Variable, role: Role) -> _Axes:
        key = variable.dimensions, text(variable, "grid_mapping")
        if key in self._axes:
            return self._axes[key]
        if stations := find_stations(self.dataset, variable):
            self._axes[key] = stations.times, stations.mesh, stations.along, stations.index
            return self._axes[key]
        try:
            times = find_times(self.dataset, variable)
        except ValueError:
            # A mask may have a time axis with a made-up date.
            if role in FIXED_ROLES:
                return None, *find_mesh(self.dataset, variable, set()), None
            raise
        self._axes[key] = times, *find_mesh(self.dataset, variable, set(times.dimensions if times else ())), None
        return self._axes[key]

    def _scalars(self, variable: Variable) -> list[Variable]:
        """Return the variable's coordinates of one value: those it lists, or the file's where it lists none."""
        names = text(variable, "coordinates").split() or self.dataset.variables
        return [v for name in names if (v := self.dataset.variables.get(name)) is not None and not v.ndim]

    def _levels(self, variable: Variable, others: list[str]) -> tuple[str, list[Level]]:
        """Return the vertical dimension, if there is one, and its levels."""
        along = [v for v in self.dataset.variables.values() if v.ndim == 1 and v.dimensions[0] in others]
        along.sort(key=lambda v: v.name not in others)
        coordinates = [(v, levels) for v in along + self._scalars(variable) if (levels := _as_levels(v))]
        for coordinate, levels in coordinates:
            if len(levels) > 1:
                return coordinate.dimensions[0], levels
        # Merged files hang one scalar height on every variable, so a variable's own words come first.
        description = " ; ".join(text(variable, a) for a in ("long_name", "level", "level_desc", "standard_name"))
        level = stated_level(variable.name, f"{description} ; {text(variable, 'description')}")
        customary = customary_level(variable.name, description)
        if level is None and len(coordinates) > 1 and customary in [levels[0] for _, levels in coordinates]:
            level = customary
        return "", [level or (coordinates[0][1][0] if coordinates else customary or Level())]

    def _members(self, variable: Variable, others: list[str]) -> tuple[str, list[int | None]]:
        """Return the ensemble dimension, if there is one, and its members. A lone control run is no member."""
        for name in others + [scalar.name for scalar in self._scalars(variable)]:
            coordinate = self.dataset.variables.get(name)
            if _MEMBER.fullmatch(name) or (
                coordinate is not None and text(coordinate, "standard_name") == "realization"
            ):
                count = len(self.dataset.dimensions[name]) if name in others else 1
                is_numbered = coordinate is not None and np.dtype(coordinate.dtype).kind in "fiu"
                numbers = np.ravel(self.dataset[name][...]) if is_numbered else np.arange(count)
                return name, [int(number) if number or count > 1 else None for number in numbers]
        label = text(self.dataset, "realization", "realization_index", "driving_model_ensemble_member")
        run = re.match(r"r?(\d+)", label)
        return "", [int(run[1]) if run and int(run[1]) > 1 else None]

    def _clocks(
        self, times: TimeAxes | None, stated: Stated | None, running: str | None, fixed: dict[str, int]
    ) -> Iterator[tuple[Clock | None, Any, bool, float]]:
        """Yield the times of one slice: their positions in the file, whether provisional, and their precedence."""
        if times is None:
            yield None, None, False, 0
            return
        seconds = np.atleast_1d(times.seconds[tuple(fixed.get(name, slice(None)) for name in times.dimensions)])
        # The shortest forecast of a time is the one with the earliest lead, or with the latest start.
        precedence = sum(fixed.get(name, 0) * (1 if i else -1) for i, name in enumerate(times.dimensions))
        provisional = np.zeros(len(seconds), bool)
        version = self.dataset.variables.get("expver")
        if version is not None and set(version.dimensions[:1]) <= {running, *fixed}:
            raw = np.asarray(version[...])
            labels = np.atleast_1d(netCDF4.chartostring(raw) if raw.dtype == "S1" else raw)
            is_early = np.array([str(label).lstrip("0") in ("5", "5.0") for label in labels])
            if "expver" in fixed or len(is_early) in (1, len(seconds)):
                provisional[:] = is_early[fixed["expver"]] if "expver" in fixed else is_early
        for state in np.unique(provisional):
            positions = np.flatnonzero(provisional == state)
            bounds = None if times.bounds is None else times.bounds[positions]
            clock = Clock(seconds[positions], times.calendar, bounds, stated)
            yield clock, positions, bool(state), precedence

    def _orientation(self, variable: Variable, mesh: Mesh, quirks: Quirks) -> tuple[bool, tuple[str, ...]]:
        """Tell whether a component lies along the grid's axes, and what had to be assumed to say so."""
        if mesh.north is not None and np.nanmax(np.abs((mesh.north + 180) % 360 - 180)) < 0.005:
            return False, ()
        if quirks.grid_relative is not None:
            return quirks.grid_relative, ()
        described = words(f"{text(variable, 'standard_name')} ; {variable.name} ; {text(variable, 'long_name')}")
        if re.search(r"\b[xy] wind|grid (east|north)ward|grid relative", described):
            return True, ()
        if re.search(r"(east|north)ward|zonal|meridional|earth|; [uv](as?|wnd)\b", described):
            return False, ()
        if mesh.north is None:
            note = "u and v point east and north: the bearing of the grid's axes is unknown, so directions may be off"
            return False, (note,) if len(mesh.shape) == 2 else ()
        return True, ("u and v lie along the grid's axes, as models write them: the file does not say",)


def _sampling(by_cf: Stated | None, by_product: Stated | None) -> Stated | None:
    """Choose between the sampling that CF's attributes state and the product's own.

    A later tool may have averaged a product's values, and said so in CF's words.
    """
    return "monthly" if by_product == "monthly" else by_cf or by_product


def _as_levels(coordinate: Variable) -> list[Level]:
    if np.dtype(coordinate.dtype).kind not in "fiu":
        return []
    unit, name = text(coordinate, "units").lower(), coordinate.name.lower()
    described = f"{name} {text(coordinate, 'standard_name')} {text(coordinate, 'long_name')}".lower()
    if re.search(r"depth|hybrid|sigma|projection|altitude|elevation|mean.?sea|difference|^[xy]\b", described):
        return []
    is_ground = re.search(r"sea.?level|\b[am]+sl\b|(station|site|terrain|ground|surface).height", described)
    if re.search("ellipsoid|geoid", described) or (is_ground and coordinate.size == 1):
        return []
    values = np.ravel(unpack(coordinate, np.asarray(coordinate[...]), np.float64))
    is_customary = name in ("level", "lev", "plev") and not (values % 25).any() and 500 <= values.max() <= 1000
    if "hpa" in f"{unit} {name}" or (is_customary and not unit):
        unit = "hpa"
    if unit in _TO_HPA and (coordinate.ndim or re.search(r"lev|pressure|isobaric", described)):
        return [Level(level_hpa=round(float(value) * _TO_HPA[unit], 4)) for value in values]
    is_height = "height" in described or (unit and (coordinate.ndim or name in ("z", "lev", "level")))
    if is_height and (unit in _TO_METRES or not unit):
        return [Level(height_m=round(float(value) * _TO_METRES.get(unit, 1), 3)) for value in values]
    return []


def _is_wanted(variable: Variable, role: Role, level: Level) -> bool:
    """Keep wind at any level, and the other quantities only at the surface."""
    if role in WIND_ROLES:
        return True
    if role == "temperature" and level.level_hpa is None:
        near_ground = re.search("surface|sigma level 995", text(variable, "level_desc", "long_name").lower())
        return bool(near_ground) if level.height_m is None else level.height_m <= _SURFACE_AIR_M
    return level.level_hpa is None
