"""Chooses which columns of a table make which series, for turbines, masts and model nodes."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import ReadOptions
from windetl.readers.tables.columns import vocabulary as v
from windetl.readers.tables.columns.names import MEASURED, Column, describe, find_unit, spaced, turbine_in
from windetl.readers.tables.columns.vocabulary import UNITS
from windetl.readers.tables.layout.preamble import Facts
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.stamps import PARTS

ROLES = ("time", "turbine", *MEASURED, "lat", "lon", "height", "date", *PARTS)
_AIR = ("temperature", "pressure", "sea_level_pressure")
_ALTERNATIVES_LISTED = 4


@dataclass
class Channel:
    """The columns of one series, by role. Where the table has keys, there is one such series for each key."""

    columns: dict[str, Column]
    asset: str | None = None
    height_m: float | None = None
    level_hpa: float | None = None


@dataclass
class Selection:
    """`keys` are the columns that tell series apart, and `places` those that only give a position, both by role."""

    channels: list[Channel]
    keys: dict[str, str] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)


def recognise(sheet: Sheet, facts: Facts, options: ReadOptions) -> tuple[list[Column], list[Column]]:
    """Return every column with its role, and those that `--map` names. A role that is mapped has no other columns."""
    sensors = {sensor.asset.lower(): sensor for sensor in options.sensors if sensor.asset}
    columns = []
    for name in sheet.names:
        note = f"{sheet.layout.notes.get(name, '')} {facts.notes.get(name, '')}".strip()
        column = replace(describe(facts.names.get(name, name)[:300], note[:300]), name=name)
        if column.role == "day" and not any(describe(other).role == "month" for other in sheet.names[:50]):
            column = replace(column, role="direction") if name.lower() == "dd" else column
        if (sensor := sensors.get(name.lower())) and (sensor.measures or column.role in MEASURED):
            role = sensor.measures or ""
            unit = column.unit or (role and find_unit(sensor.unit or "", role)) or None
            column = replace(column, role=role, unit=unit, doubt=0)
        columns.append(replace(column, height_m=column.height_m or facts.heights.get(name)))
    mapped, roles = [], set()
    for entry in options.map:
        role, equals, name = (part.strip() for part in entry.partition("="))
        if role not in ROLES or not equals:
            raise WindetlError(f"--map {entry} needs ROLE=COLUMN, with a role among {', '.join(ROLES)}.")
        roles.add(role)
        spellings = [name, f"column {name}"]
        found = [c for c in columns if c.name in spellings] or [c for c in columns if spaced(c.name) == spaced(name)]
        if found:
            unit = (
                find_unit(f"{found[0].name} {sheet.layout.notes.get(found[0].name, '')}", role)
                if role in MEASURED
                else None
            )
            unit = found[0].unit if found[0].role == role else unit
            mapped.append(replace(found[0], role=role, doubt=0, unit=unit if unit in UNITS.get(role, ()) else None))
        elif name.lower() != "none":
            raise sheet.lacks(f"has no column {name!r} for --map {role}.")
    if roles & {"u", "v"}:
        roles.add("speed")
    named = {column.name for column in mapped}
    rest = [replace(c, role="") if c.role in roles else c for c in columns if c.name not in named]
    return mapped + rest, mapped


class _Table:
    """A table's measured columns, checked against its first rows."""

    def __init__(self, sheet: Sheet, columns: list[Column], mapped: list[Column], *, has_components: bool) -> None:
        self.sheet, self.all, self.mapped = sheet, columns, mapped
        self.assumed: list[str] = []
        self.columns = [c for c in columns if c.role in MEASURED and (c in mapped or not self._is_words(c))]
        if not has_components and not {"u", "v"} <= {column.role for column in self.columns}:
            # Without the other beside it, `u` or `v` is the symbol for speed.
            self.columns = [replace(c, role="speed", doubt=1) if self._is_speed(c) else c for c in self.columns]

    def values(self, column: Column) -> pl.Series:
        return self.sheet.numbers.cast(self.sheet.sample[column.name], column.role).drop_nulls()

    def _is_words(self, column: Column) -> bool:
        cells = self.sheet.sample[column.name]
        if cells.dtype != pl.String:
            return not cells.dtype.is_numeric()
        said = cells.filter(~cells.str.strip_chars().str.contains(v.MISSING_WORDS))
        value = r"(?i)\d|^ *[nesw]{1,3} *$" if column.role == "direction" else r"\d"
        return 2 * said.str.contains(value).sum() < len(said) > 2

    def _is_speed(self, column: Column) -> bool:
        return column.role in ("u", "v") and not (self.values(column) < 0).any()

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def label(self, *roles: str) -> dict[str, str]:
        """Return the first column of each of these roles that is filled in."""
        found = [c for c in reversed(self.all) if c.role in roles and self.sheet.sample[c.name].count()]
        return {column.role: column.name for column in found}

    def key(self) -> dict[str, str]:
        """Return the column that names turbines or stations. A bare `id` or `name` must repeat to be one."""
        sample = self.sheet.sample
        named = [c for c in self.all if c.role == "turbine" and sample[c.name].count()]
        weak = [c for c in self.all if c.role == "label" and 2 * sample[c.name].n_unique() <= sample[c.name].count()]
        # A name is more telling than a serial number; a unit of measure is no name at all.
        found = [
            c for c in named or weak if not find_unit(str(sample[c.name].drop_nulls()[0])) or spaced(c.name) != "unit"
        ]
        found.sort(key=lambda c: (c not in self.mapped, not re.search(r"name|title|alias", c.name, re.I)))
        return {"turbine": found[0].name} if found else {}


def select_turbines(sheet: Sheet, columns: list[Column], mapped: list[Column], title: str) -> Selection:
    """One series for each turbine: named in a column, in the names of the columns, or not at all."""
    table = _Table(sheet, columns, mapped, has_components=False)
    keys, places = table.key(), table.label("lat", "lon")
    if not table.having("speed", "power", "energy") and (whole := describe(title)).role in ("speed", "power"):
        # A sheet or file for each quantity, with a column a turbine.
        found = [replace(whole, name=c.name) for c in columns if not c.role and table.values(c).len()]
        if found:
            return Selection([Channel({whole.role: column}, column.name) for column in found])
    if not table.having("speed", "power", "energy"):
        raise sheet.lacks(
            "has no wind speed or power that windetl knows. Name them with --map speed=COLUMN, --map power=COLUMN."
        )
    by_turbine: defaultdict[str | None, list[Column]] = defaultdict(list)
    for column in table.columns:
        by_turbine[turbine_in(column.name)].append(column)
    turbines = [name for name, own in by_turbine.items() if name and {"speed", "power"} <= {c.role for c in own}]
    if len(turbines) > 1 and not keys:
        # One that lacks its speed or its power is still a turbine, if it is named as the others are.
        turbines = [name for name in by_turbine if name and (name in turbines or _is_like(name, turbines[0]))]
        turbines = [name for name in turbines if any(c.role in ("speed", "power") for c in by_turbine[name])]
        shared = [column for column in by_turbine[None] if column.role in ("direction", *_AIR)]
        channels = [
            Channel(_best_of_each(table, shared) | _best_of_each(table, by_turbine[name]), name) for name in turbines
        ]
        return Selection(channels, assumed=table.assumed)
    chosen = _best_of_each(table, table.columns)
    rivals = [c for c in table.having("power") if _rank(table, c) == _rank(table, chosen["power"])]
    if len({turbine_in(column.name) for column in rivals}) > 1 and not keys:
        raise sheet.lacks("has several power columns and no speed for each. Name one with --map power=COLUMN.")
    return Selection([Channel(chosen)], keys, places, table.assumed)


def _is_like(name: str, other: str) -> bool:
    return re.sub(r"\d+", "0", name) == re.sub(r"\d+", "0", other)


def _rank(table: _Table, column: Column) -> tuple[object, ...]:
    """Lower is better: the turbine's own plain mean comes before a second sensor's, or a mast's."""
    words = set(column.words)
    return (
        column not in table.mapped,
        bool(words & (v.ELSEWHERE - {"met"})),
        column.role == "temperature" and not words & v.AMBIENT and "ot" not in words,
        column.doubt - ("nacelle" in words),
        column.role == "direction" and "vane" in words,
        column.role == "speed" and not words & {*v.WIND, "ws"},
        column.role == "power" and not words & {"active", "act", "grid", "grd"} and len(words - v.MEAN) > 2,
        table.values(column).is_empty(),
        -(column.height_m or 0) if column.role in ("speed", "direction") else 0,
    )


def _best_of_each(table: _Table, columns: list[Column]) -> dict[str, Column]:
    chosen: dict[str, Column] = {}
    for role in ("speed", "power", "energy", "direction", "temperature", "pressure"):
        found = [c for c in columns if c.role == role and (c in table.mapped or _is_usable(c, chosen))]
        if not found:
            continue
        found.sort(key=lambda column: _rank(table, column))
        chosen[role] = found[0]
        if role in ("speed", "power", "energy") and len(found) > 1:
            others = ", ".join(c.name for c in found[1 : 1 + _ALTERNATIVES_LISTED])
            more = " or others" if len(found) > 1 + _ALTERNATIVES_LISTED else ""
            table.assumed.append(f"the {role} is {found[0].name}, not {others}{more} (--map {role}=COLUMN)")
    return chosen


def _is_usable(column: Column, chosen: dict[str, Column]) -> bool:
    if column.role == "energy":
        return "power" not in chosen and column.unit is not None
    # A turbine's vane measures against the nacelle, not against north.
    return not (column.role == "direction" and "vane" in column.words and not v.WIND.intersection(column.words))


def select_sensors(sheet: Sheet, columns: list[Column], mapped: list[Column], options: ReadOptions) -> Selection:
    """One series for each anemometer, with the vane, thermometer and barometer nearest in height."""
    table = _Table(sheet, columns, mapped, has_components=False)
    known = {sensor.asset.lower(): sensor.height_m for sensor in options.sensors if sensor.asset}
    speeds = table.having("speed")
    speeds = [c for c in speeds if c in mapped or not v.TURBINE.intersection(c.words)] or speeds
    winds = [{"speed": column} for column in speeds] or _components(table)
    if not winds:
        raise sheet.lacks("has no wind speed that windetl knows. Name it with --map speed=COLUMN.")

    def height(column: Column) -> float | None:
        return known.get(column.name.lower()) or column.height_m

    def distance(wind: Column, other: Column) -> tuple[object, ...]:
        own, its = height(wind), height(other)
        apart = 0 if own == its else 1e3 if own is None or its is None else abs(own - its)
        place = abs(sheet.names.index(wind.name) - sheet.names.index(other.name))
        is_empty = other.role != "direction" and table.values(other).is_empty()
        return is_empty, apart, other.doubt, turbine_in(wind.name) != turbine_in(other.name), place

    channels = []
    for wind in winds:
        first = next(iter(wind.values()))
        for role in ("direction", *_AIR):
            if (found := table.having(role)) and not (role == "direction" and "u" in wind):
                nearest = min(found, key=lambda other: distance(first, other))
                wind[role] = replace(nearest, height_m=height(nearest))
        channels.append(Channel(wind, first.name, first.height_m))
    keys = table.key() | (table.label("height") if all(c.height_m is None for c in channels) else {})
    return Selection(channels, keys, table.label("lat", "lon"))


def select_levels(sheet: Sheet, columns: list[Column], mapped: list[Column]) -> Selection:
    """One series for each height or pressure level with a speed, or with both components."""
    table = _Table(sheet, columns, mapped, has_components=True)
    winds = {(pair["u"].height_m, pair["u"].level_hpa): pair for pair in _components(table)}
    for column in sorted(table.having("speed"), key=lambda c: c.doubt):
        wind = winds.setdefault((column.height_m, column.level_hpa), {})
        if wind.setdefault("speed", column) != column:
            table.assumed.append(f"the speed is {wind['speed'].name}, not {column.name} (--map speed=COLUMN)")
    if not winds:
        raise sheet.lacks("has no wind speed, nor u and v at one height. Name a column with --map speed=COLUMN.")
    surface = {}
    for role in _AIR:
        if found := [column for column in table.having(role) if column.level_hpa is None]:
            surface[role] = min(found, key=lambda c: (table.values(c).is_empty(), c.height_m or 0, c.doubt))
    channels = []
    for (height_m, level_hpa), wind in winds.items():
        vanes = [c for c in table.having("direction") if (c.height_m, c.level_hpa) == (height_m, level_hpa)]
        if "u" not in wind and (vanes := vanes or (table.having("direction") if len(winds) == 1 else [])):
            wind["direction"] = min(vanes, key=lambda column: column.doubt)
        channels.append(Channel(wind | (surface if level_hpa is None else {}), None, height_m, level_hpa))
    keys = table.label("lat", "lon")
    keys = keys if len(keys) == 2 else table.key()
    if list(winds) == [(None, None)]:
        keys |= table.label("height") or table.label("level")
    # A forecast's ensemble is numbered from 0; a deterministic run has that one member, or a count of its rows.
    for role, name in table.label("member").items():
        if 1 < sheet.sample[name].n_unique() <= sheet.sample.height // 2:
            keys[role] = name
    return Selection(channels, keys, assumed=table.assumed)


def _components(table: _Table) -> list[dict[str, Column]]:
    return [
        {"u": u, "v": north}
        for u in table.having("u")
        for north in [c for c in table.having("v") if (c.height_m, c.level_hpa) == (u.height_m, u.level_hpa)][:1]
    ]
