"""Gives each column of a table its role: from its name, the file's other words, the site's metadata and `--map`."""

import re
from collections.abc import Mapping
from dataclasses import replace

from windetl.errors import WindetlError
from windetl.readers.model import ReadOptions, Sensor
from windetl.readers.tables.columns.names import EXTRAS, MEASURED, Column, describe, find_unit, spaced
from windetl.readers.tables.columns.vocabulary import UNITS
from windetl.readers.tables.layout.preamble import Facts
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.stamps import PARTS

ROLES = ("time", "turbine", *MEASURED, *EXTRAS, "lat", "lon", "height", "date", *PARTS)
_MIN_AFTER_NUMBER = re.compile(r"(?<=\d)([ _-]?min)(?![a-z])", re.I)


def recognise(sheet: Sheet, facts: Facts, options: ReadOptions) -> list[Column]:
    """Return every column with its role, those that `--map` names first. A role that is mapped has no other columns."""
    columns = _named(sheet, facts)
    roles = mapped_roles(options)
    mapped = [column for entry in options.map if (column := _mapped(sheet, columns, entry))]
    if roles & {"u", "v"}:
        roles.add("speed")
    if roles & {"power", "energy"}:
        roles |= {"power", "energy"}
    named = {column.name for column in mapped}
    return mapped + [replace(c, role="") if c.role in roles else c for c in columns if c.name not in named]


def mapped_roles(options: ReadOptions) -> set[str]:
    """Return the roles that `--map` gives a column, or none."""
    return {_role_of(entry) for entry in options.map}


def _role_of(entry: str) -> str:
    """Return the role in ROLE=COLUMN. A channel may be named as it is stored, with its unit."""
    role = entry.partition("=")[0].strip()
    return role.rpartition("_")[0] if role.rpartition("_")[0] in EXTRAS else role


def _named(sheet: Sheet, facts: Facts) -> list[Column]:
    # A repeated name has its place added to it, which is no height.
    texts = {name: facts.names.get(name, re.sub(r" #\d+$", "", name))[:300] for name in sheet.names}
    notes = {name: facts.notes.get(name, sheet.layout.notes.get(name, ""))[:300] for name in sheet.names}
    stems = {describe(text, notes[name]).stem for name, text in texts.items() if not _MIN_AFTER_NUMBER.search(text)}
    has_month = any(describe(name).role == "month" for name in sheet.names[:50])
    columns = []
    for name, text in texts.items():
        # `WS_10_Min` is a minimum beside `WS_10_Avg`, and a ten-minute mean without it.
        minimum = describe(_MIN_AFTER_NUMBER.sub(" minimum", text), notes[name])
        column = minimum if minimum.stem in stems else describe(text, notes[name])
        if name.lower() == "dd" and column.role == "day" and not has_month:
            column = replace(column, role="direction")
        height_m = column.height_m or facts.heights.get(name)
        columns.append(replace(column, name=name, height_m=height_m, owner=facts.owners.get(name)))
    return columns


def _mapped(sheet: Sheet, columns: list[Column], entry: str) -> Column | None:
    role, (_, equals, name) = _role_of(entry), (part.strip() for part in entry.partition("="))
    if role not in ROLES or not equals:
        raise WindetlError(f"--map {entry} needs ROLE=COLUMN, with a role among {', '.join(ROLES)}.", option="map")
    found = [c for c in columns if c.name in (name, f"column {name}")]
    found = found or [c for c in columns if spaced(c.name) == spaced(name)]
    if not found and name.isdecimal():
        found = columns[int(name) - 1 : int(name)]
    if not found:
        if name.lower() == "none":
            return None
        raise sheet.lacks(f"has no column {name!r} for --map {role}.", option="map")
    column = found[0]
    unit = column.unit
    if column.role != role:
        unit = find_unit(f"{column.name} {sheet.layout.notes.get(column.name, '')}", role) or unit
    if role == "power" and unit in UNITS["energy"]:
        role = "energy"
    return replace(column, role=role, doubt=0, unit=unit if unit in UNITS.get(role, ()) else None, is_mapped=True)


def with_metadata(columns: list[Column], sensors: Mapping[str, Sensor], options: ReadOptions) -> list[Column]:
    """Let IEA Task 43 metadata overrule the names, and `--map` overrule both. `sensors` is by column."""
    stems, roles = {column.name.lower(): column.stem for column in columns}, mapped_roles(options)

    def described(column: Column, sensor: Sensor) -> Column:
        if column.is_mapped or sensor.measures in roles or not (sensor.measures or column.role in MEASURED):
            return column
        role = sensor.measures or ""
        unit = column.unit if column.unit in UNITS.get(role, ()) else None
        stem = stems.get((sensor.statistic_of or "").lower(), column.stem)
        return replace(column, role=role, unit=unit, doubt=0, stem=stem)

    return [described(column, sensors[column.name]) if column.name in sensors else column for column in columns]
