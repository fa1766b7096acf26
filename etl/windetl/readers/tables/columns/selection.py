"""Chooses which columns of a table make which series, for turbines, masts and model nodes."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import accumulate

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.tables.columns import vocabulary as v
from windetl.readers.tables.columns.channels import as_channel, statistics_of
from windetl.readers.tables.columns.checks import correlation, impostors
from windetl.readers.tables.columns.names import EXTRAS, MEASURED, Column, find_unit, spaced, turbine_in
from windetl.readers.tables.layout.preamble import HIGHEST_M
from windetl.readers.tables.layout.sheets import Sheet

_AIR = ("temperature", "pressure", "sea_level_pressure")
_OF_A_TURBINE = ("speed", "power", "energy")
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


class _Table:
    """A table's measured columns, checked against their values. `waived` are the roles that `--map` has settled."""

    def __init__(self, sheet: Sheet, columns: list[Column], waived: set[str], *, has_components: bool) -> None:
        self.sheet, self.all = sheet, columns
        self.assumed: list[str] = []
        channels = [c for c in map(as_channel, columns) if c.role in EXTRAS and (c.is_mapped or c.role not in waived)]
        self.columns = [c for c in columns if c.role in MEASURED] + channels
        self.columns = [c for c in self.columns if c.is_mapped or not self._is_words(c)]
        if not has_components and "speed" not in waived and not {"u", "v"} <= {c.role for c in self.columns}:
            self.columns = [replace(c, role="speed", doubt=1) if self._is_speed(c) else c for c in self.columns]
            self.assumed += [f"{c.name} is left out: it may be no speed (--map speed=COLUMN)" for c in self.having("v")]
        left_out = impostors(sheet, self.columns)
        for column in self.columns:
            if column.name in left_out:
                self.assumed.append(f"{column.name} is left out: {left_out[column.name]} (--map {column.role}=COLUMN)")
        self.columns = [column for column in self.columns if column.name not in left_out]

    def lacks(self, problem: str) -> WindetlError:
        """Return the refusal of a table in which `--map` must name the columns."""
        return self.sheet.lacks(" ".join([problem, *(f"{note}." for note in self.assumed)]), option="map")

    def values(self, column: Column) -> pl.Series:
        return self.cast(column).drop_nulls()

    def cast(self, column: Column) -> pl.Series:
        return self.sheet.numbers.cast(self.sheet.sample[column.name], column.role)

    def _is_words(self, column: Column) -> bool:
        cells = self.sheet.sample[column.name]
        if cells.dtype != pl.String:
            return not cells.dtype.is_numeric()
        said = cells.filter(~cells.str.strip_chars().str.contains(v.MISSING_WORDS))
        value = r"(?i)\d|^ *[nesw]{1,3} *$" if column.role == "direction" else r"\d"
        return 2 * said.str.contains(value).sum() < len(said) > 2

    def _is_speed(self, column: Column) -> bool:
        """Tell whether a column is a speed.

        Without the other beside it, `u` or `v` is the symbol for speed. Beside a plain speed it may be volts.
        """
        is_told = column.height_m or column.unit or not self.having("speed")
        return column.role in ("u", "v") and bool(is_told) and not (self.values(column) < 0).any()

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def label(self, *roles: str) -> dict[str, str]:
        """Return the first column of each of these roles that is filled in."""
        found = [c for c in reversed(self.all) if c.role in roles and self.sheet.sample[c.name].count()]
        return {column.role: column.name for column in found}

    def heights(self) -> dict[str, str]:
        """Return the column of heights. One that has a single great value is the station's elevation."""
        for column in self.all:
            if column.role == "height" and (values := self.values(column)).len():
                if column.is_mapped or values.n_unique() > 1 or values[0] <= HIGHEST_M:
                    return {"height": column.name}
                self.assumed.append(f"{column.name} is no height above the ground, and is not used (--height)")
        return {}

    def key(self) -> dict[str, str]:
        """Return the column that names turbines or stations. A bare `id` or `name` must repeat to be one."""
        sample = self.sheet.sample
        named = [c for c in self.all if c.role == "turbine" and sample[c.name].count()]
        weak = [c for c in self.all if c.role == "label" and 2 * sample[c.name].n_unique() <= sample[c.name].count()]
        # A name is more telling than a serial number; a unit of measure is no name at all.
        found = [
            c for c in named or weak if not find_unit(str(sample[c.name].drop_nulls()[0])) or spaced(c.name) != "unit"
        ]
        found.sort(key=lambda c: (not c.is_mapped, not re.search(r"name|title|alias", c.name, re.I)))
        return {"turbine": found[0].name} if found else {}


def select_turbines(sheet: Sheet, columns: list[Column], waived: set[str], whole: Column) -> Selection:
    """Select a series for each turbine, whether it is named in a column, in the names of the columns, or not at all.

    `whole` is what the title of the sheet or file says that it holds.
    """
    table = _Table(sheet, columns, waived, has_components=False)
    keys, places = table.key(), table.label("lat", "lon")
    if not table.having(*_OF_A_TURBINE) and _is_usable(whole, {}) and whole.role in _OF_A_TURBINE:
        # A sheet or file for each quantity, with a column a turbine.
        found = [replace(whole, name=c.name) for c in columns if not c.role and table.values(c).len()]
        if found:
            return Selection([Channel({whole.role: column}, column.name) for column in found])
    if not table.having(*_OF_A_TURBINE):
        raise table.lacks(
            "has no wind speed or power that windetl knows. Name them with --map speed=COLUMN, --map power=COLUMN."
        )
    by_turbine: defaultdict[str | None, list[Column]] = defaultdict(list)
    for column in table.columns:
        by_turbine[column.owner or turbine_in(column.name)].append(column)
    if not keys and (turbines := _side_by_side(by_turbine)):
        shared = [column for column in by_turbine[None] if column.role in ("direction", "humidity", *_AIR)]
        channels = [
            Channel(_best_of_each(table, shared) | _best_of_each(table, by_turbine[name]), name) for name in turbines
        ]
        return Selection(channels, assumed=table.assumed)
    chosen = _best_of_each(table, table.columns)
    power = chosen.get("power") or chosen.get("energy")
    rivals = [c for c in table.having(power.role) if _rank(table, c) == _rank(table, power)] if power else []
    if len({turbine_in(column.name) for column in rivals}) > 1 and not keys:
        raise table.lacks(
            "has several power columns and no speed for each. Name one with --map power=COLUMN, "
            "or load each as a turbine by --map speed=none."
        )
    return Selection([Channel(chosen)], keys, places, table.assumed)


def _side_by_side(by_turbine: dict[str | None, list[Column]]) -> list[str]:
    """Return the turbines that have columns of their own, if there are several."""
    held = {
        name: {"speed" if c.role == "speed" else "power" for c in own if c.role in _OF_A_TURBINE}
        for name, own in by_turbine.items()
    }
    held = {name: roles for name, roles in held.items() if roles}
    names = [name for name in held if name]
    whole = [name for name in names if len(held[name]) == 2]
    if len(whole) > 1:
        # One that lacks its speed or its power is still a turbine, if it is named as the others are.
        return [name for name in names if name in whole or _is_like(name, whole[0])]
    # A table of one quantity. `Ws1` and `Ws2` are the sensors of one turbine, and `WT1` and `WT2` two turbines.
    kinds = {kind for own in held.values() for kind in own}
    is_row, are_named = all(_is_like(name, names[0]) for name in names), None not in held
    if len(names) > 1 and kinds == {"speed"}:
        return names if is_row and are_named and not names[0].isdigit() else []
    return names if len(names) > 1 and kinds == {"power"} and (is_row or are_named) else []


def _is_like(name: str, other: str) -> bool:
    return re.sub(r"\d+", "0", name) == re.sub(r"\d+", "0", other)


def _rank(table: _Table, column: Column) -> tuple[object, ...]:
    """Rank a column for its role.

    Lower is better: the turbine's own plain mean comes before a second sensor's, or a mast's.
    """
    words = set(column.words)
    return (
        not column.is_mapped,
        bool(words & (v.ELSEWHERE - {"met"})),
        column.role == "temperature" and not words & v.AMBIENT and "ot" not in words,
        column.doubt - ("nacelle" in words),
        column.role == "direction" and "vane" in words,
        column.role == "speed" and not words & {*v.WIND, "ws"},
        column.role == "power" and not words & {"active", "act", "grid", "grd"} and len(words - v.MEAN) > 2,
        table.values(column).is_empty(),
        # `Ws_avg` is what the turbine makes of `Ws1_avg` and `Ws2_avg`.
        sum(word.isdigit() and float(word) != column.height_m for word in column.words),
        -(column.height_m or 0) if column.role in ("speed", "direction") else 0,
    )


def _best_of_each(table: _Table, columns: list[Column]) -> dict[str, Column]:
    chosen: dict[str, Column] = {}
    for role in ("speed", "power", "energy", "direction", "temperature", "pressure", "humidity", "pitch", "setpoint"):
        found = [c for c in columns if c.role == role and (c.is_mapped or _is_usable(c, chosen))]
        if not found:
            continue
        found.sort(key=lambda column: _rank(table, column))
        if role == "power" and len(found) > 1 and found[0].doubt and "speed" in chosen:
            # Of several strange names, a set point's or a counter's does not follow the wind.
            speed = table.cast(chosen["speed"])
            found.sort(key=lambda column: correlation(table.cast(column), speed) < 0.5)
        chosen[role] = found[0]
        if role in _OF_A_TURBINE and len(found) > 1:
            others = ", ".join(c.name for c in found[1 : 1 + _ALTERNATIVES_LISTED])
            more = " or others" if len(found) > 1 + _ALTERNATIVES_LISTED else ""
            table.assumed.append(f"the {role} is {found[0].name}, not {others}{more} (--map {role}=COLUMN)")
    if "speed" in chosen:
        chosen |= statistics_of(chosen["speed"], [chosen["speed"]], columns, table.sheet.names)
    return chosen


def _is_usable(column: Column, chosen: dict[str, Column]) -> bool:
    if column.role == "energy":
        return "power" not in chosen and column.unit is not None
    if column.role == "humidity":
        return not column.doubt - len(v.HUMIDITY.union({"relative", "rel"}).intersection(column.words))
    # A turbine's vane measures against the nacelle, not against north.
    return not (column.role == "direction" and "vane" in column.words and not v.WIND.intersection(column.words))


def select_sensors(sheet: Sheet, columns: list[Column], waived: set[str], surveyed: dict[str, float]) -> Selection:
    """Select a series for each anemometer, with the vane and the instruments for the air that are nearest in height.

    `surveyed` has the heights that metadata gives, by column.
    """
    table = _Table(sheet, columns, waived, has_components=False)
    speeds = table.having("speed")
    speeds = [c for c in speeds if c.is_mapped or not v.TURBINE.intersection(c.words)] or speeds
    winds = [{"speed": column} for column in speeds] or _components(table.columns)
    if not winds:
        raise table.lacks("has no wind speed that windetl knows. Name it with --map speed=COLUMN.")
    plain = {c.name for c in table.having(*MEASURED) if not c.doubt or c in speeds}
    places = dict(zip(sheet.names, accumulate(name in plain for name in sheet.names), strict=True))

    def distance(wind: Column, other: Column) -> tuple[object, ...]:
        own, its = (surveyed.get(column.name, column.height_m) for column in (wind, other))
        apart = 0 if own == its else 1e3 if own is None or its is None else abs(own - its)
        is_empty = other.role != "direction" and table.values(other).is_empty()
        is_foreign = (wind.owner or turbine_in(wind.name)) != (other.owner or turbine_in(other.name))
        return is_empty, apart, other.doubt, is_foreign, abs(places[wind.name] - places[other.name])

    channels = []
    for wind in winds:
        first = next(iter(wind.values()))
        for role in ("direction", "humidity", *_AIR):
            if (found := table.having(role)) and not (role == "direction" and "u" in wind):
                nearest = min(found, key=lambda other: distance(first, other))
                wind[role] = replace(nearest, height_m=surveyed.get(nearest.name, nearest.height_m))
        if "speed" in wind:
            wind |= statistics_of(first, speeds, table.columns, sheet.names)
        channels.append(Channel(wind, first.name, first.height_m))
    keys = table.key() | (table.heights() if all(c.height_m is None for c in channels) else {})
    return Selection(channels, keys, table.label("lat", "lon"), table.assumed)


def select_levels(sheet: Sheet, columns: list[Column], waived: set[str]) -> Selection:
    """Select a series for each node, and each height or pressure level with a speed or with both components."""
    table = _Table(sheet, columns, waived, has_components=True)
    channels = [channel for node, own in _nodes(table).items() for channel in _levels(table, own, node)]
    if not channels:
        raise table.lacks("has no wind speed, nor u and v at one height. Name a column with --map speed=COLUMN.")
    keys = table.label("lat", "lon")
    keys = keys if len(keys) == 2 else table.key()
    if all(channel.height_m is None and channel.level_hpa is None for channel in channels):
        keys |= table.heights() or table.label("level")
    # A forecast's ensemble is numbered from 0; a deterministic run has that one member, or a count of its rows.
    for role, name in table.label("member").items():
        if 1 < sheet.sample[name].n_unique() <= sheet.sample.height // 2:
            keys[role] = name
    return Selection(channels, keys, assumed=table.assumed)


def _nodes(table: _Table) -> dict[str | None, list[Column]]:
    """Divide the columns between nodes that stand side by side. Those that name no node belong to all."""
    columns = table.having(*MEASURED)
    owners = {column.name: column.owner for column in columns}
    if not any(owners.values()):
        rivals = defaultdict(list)
        for column in table.having("speed", "u"):
            rivals[column.role, column.height_m, column.level_hpa].append(column)
        labels = sorted(next(filter(None, map(_labels, rivals.values())), []), key=len)
        for column in columns:
            own = [label for label in labels if set(label) <= set(_tokens(column))]
            owners[column.name] = " ".join(own[-1]) if own else None
    nodes = dict.fromkeys(owners[c.name] for c in table.having("speed", "u") if owners[c.name])
    if len(nodes) < 2:
        return {None: columns}
    return {
        node: [c for c in columns if owners[c.name] == node or (c.role in _AIR and not owners[c.name])]
        for node in nodes
    }


def _tokens(column: Column) -> list[str]:
    return re.findall(r"[^\W_]+(?:\.\d+[^\W_]*)?", column.name)


def _labels(rivals: list[Column]) -> list[tuple[str, ...]]:
    """Return what tells the winds of one height apart, unless they are only spellings or units of the same."""
    shared = set.intersection(*(set(_tokens(column)) for column in rivals))
    labels = [tuple(token for token in _tokens(column) if token not in shared) for column in rivals]
    if len(rivals) < 2 or not all(labels) or len(set(labels)) < len(labels):
        return []
    spellings = {
        (c.unit, *(w for w in c.words if w in v.ROLE_WORDS["speed"] | v.WIND | v.MEAN | v.OTHER)) for c in rivals
    }
    return labels if len(spellings) == 1 or rivals[0].is_mapped else []


def _levels(table: _Table, columns: list[Column], node: str | None) -> list[Channel]:
    winds = {(pair["u"].height_m, pair["u"].level_hpa): pair for pair in _components(columns)}
    for column in sorted((c for c in columns if c.role == "speed"), key=lambda c: c.doubt):
        wind = winds.setdefault((column.height_m, column.level_hpa), {})
        if wind.setdefault("speed", column) != column:
            table.assumed.append(f"the speed is {wind['speed'].name}, not {column.name} (--map speed=COLUMN)")
    surface = {}
    for role in _AIR:
        if found := [column for column in columns if column.role == role and column.level_hpa is None]:
            surface[role] = min(found, key=lambda c: (table.values(c).is_empty(), c.height_m or 0, c.doubt))
    channels, directions = [], [column for column in columns if column.role == "direction"]
    for (height_m, level_hpa), wind in winds.items():
        vanes = [c for c in directions if (c.height_m, c.level_hpa) == (height_m, level_hpa)]
        vanes = vanes or (directions if len(winds) == 1 else [])
        if vanes and ("u" not in wind or vanes[0].is_mapped):
            wind["direction"] = min(vanes, key=lambda column: column.doubt)
        channels.append(Channel(wind | (surface if level_hpa is None else {}), node, height_m, level_hpa))
    return channels


def _components(columns: list[Column]) -> list[dict[str, Column]]:
    """Pair each u with the v of its level whose name is most like its own."""
    pairs = []
    for u in (column for column in columns if column.role == "u"):
        level = [c for c in columns if c.role == "v" and (c.height_m, c.level_hpa) == (u.height_m, u.level_hpa)]
        if level:
            pairs.append({"u": u, "v": max(level, key=lambda c: len(set(c.words) & set(u.words)))})
    return pairs
