"""Reads an asset table: one row a turbine, with its position, rating, size and time in service."""

import re
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import LoadNotes, ReadOptions, Rows
from windetl.readers.tables.columns.names import find_unit, spaced
from windetl.readers.tables.columns.vocabulary import MISSING_WORDS
from windetl.readers.tables.layout.preamble import read_angle
from windetl.readers.tables.layout.table import LINE, Table, read_first
from windetl.readers.tables.times.dates import ORDERS, cut_stamps, fitting_orders, is_open, read_date

_LENGTH = r"(m|ft|feet|masl|magl|meters|metres)?"
_ON, _DATE = "(date(of|de)?|year(of)?|fechade)?", "(on|date|datum|year)?(cod|utc)?"
_TYPED_UNIT = r"(?i)\d ?(m|ft|[km]w)$"
# Matched against names without their spaces. Of a field's patterns, an earlier one is preferred.
_NAMES = {
    "asset": (
        r"(wind)?(turbine?a?|wtg|wea|anlage|eolienne|aerogenerador|asset|device)(name|title)?",
        r"name|title|nom|nombre",
        r"((wind)?(turbine?|wtg|wea|asset|device|station))?(id|no|nr|number|code|label)",
    ),
    "lat": (r"(lat|latitude?|breite|breitengrad)(d?deg\w*|dd|n|wgs84)?",),
    "lon": (r"(lon|lng|long|longitude?|laengengrad|langengrad)(d?deg\w*|dd|e|wgs84)?",),
    "elevation_m": (rf"(ground|base)?(elevation|altitude?|gelandehohe){_LENGTH}",),
    "rated_kw": (
        r"((rated|nominal|installed)(power|capacity)|rated|capacity|rating|nennleistung|puissancenominale"
        r"|potencianominal)([km]?w)?",
        r"power([km]?w)?",
    ),
    "hub_height_m": (rf"(hubheight|hh|nabenhoe?he|hauteur(du)?moyeu|altura(de)?buje){_LENGTH}", rf"height{_LENGTH}"),
    "rotor_diameter_m": (rf"((rotor)?(diameter|durchmesser)|diametre(du)?rotor|diametro(de)?rotor){_LENGTH}",),
    "manufacturer": (r"manufacturer|make|oem|hersteller|fabricant|fabricante",),
    "turbine_model": (r"(turbine|wtg)?(model|modele|modelo)|(turbine|wtg)type|anlagentyp|typ", "type"),
    "commissioned": (
        rf"{_ON}(commission(ed|ing)?|cod|commercialoperations?|inservice|inbetriebnahme|miseenservice|puestaenmarcha"
        rf"|(startof)?operations?start|startofoperations?){_DATE}",
        rf"{_ON}(install(ed|ation)|online|start){_DATE}",
    ),
    "retired": (
        rf"{_ON}(retire(d|ment)|decommission(ed|ing)?|dismantl(ed|ing)|stilllegungs?|ausserbetriebnahme"
        rf"|misehorsservice|endofoperations?|operations?end){_DATE}",
        r"enddate",
    ),
    "same_as": (r"sameas|alias|formerly|(former|previous|old|other)(turbine)?(name|id)|renamedfrom",),
}
_RANGES = {
    "lat": (-90, 90),
    "lon": (-180, 360),
    "elevation_m": (-500, 7000),
    "rated_kw": (0.1, 50_000),
    "hub_height_m": (1, 500),
    "rotor_diameter_m": (0.5, 500),
}


def read_assets(path: Path, options: ReadOptions) -> Rows:
    """Read the columns that are there. Only the turbine's name and one fact about it are required."""
    return read_first(path, lambda table: _read(table, options))


def _read(table: Table, options: ReadOptions) -> Rows:
    found = {}
    for field, patterns in _NAMES.items():
        names = [n for pattern in patterns for n in table.names if re.fullmatch(pattern, spaced(n).replace(" ", ""))]
        if names:
            found[field] = names[0]
    if "asset" not in found or len(found) < 2:
        raise table.error("is not an asset table: it needs a turbine name, and a position, rated power or hub height.")
    load_notes = LoadNotes(table.cells.height, [f"{field}: {name}" for field, name in found.items()], table.remarks)
    frame = pl.DataFrame(
        {
            field: _numbers(table, field, name, load_notes) if field in _RANGES else table.cells[name]
            for field, name in found.items()
        }
    )
    for field in (field for field in found if field in ("commissioned", "retired")):
        frame = frame.with_columns(_dates(table, field, found, options, load_notes).rename(field))
    if "commissioned" in found and "retired" in found and (early := frame["retired"] < frame["commissioned"]).any():
        raise WindetlError(
            f"line {table.cells[LINE].filter(early)[0]} is retired before it is commissioned.", path=table.path
        )
    if "same_as" in found:
        is_none = frame["same_as"].str.contains(MISSING_WORDS) | (frame["same_as"] == frame["asset"])
        frame = frame.with_columns(frame["same_as"].set(is_none.fill_null(True), None))
    if (faulty := frame["asset"].is_null() | ~frame["asset"].is_first_distinct()).any():
        line = table.cells[LINE].filter(faulty)[0]
        raise WindetlError(f"line {line} has no turbine name, or one that an earlier line has.", path=table.path)
    if (is_total := frame["asset"].str.contains(r"(?i)^(grand )?(totals?|sum|summe|gesamt|mean|average):?$")).any():
        raise WindetlError(f"line {table.cells[LINE].filter(is_total)[0]} is a total, not a turbine.", path=table.path)
    if "lat" in found and "lon" in found:
        is_placeholder = (pl.col("lat") == 0) & (pl.col("lon") == 0)
        if frame.select(is_placeholder.any()).item():
            load_notes.assumed.append("a position of 0, 0 is unconfirmed, and is not used")
            frame = frame.with_columns(pl.when(~is_placeholder.fill_null(False)).then(pl.col("lat", "lon")))
    elif any(re.match(r"(utm )?(x|easting)\b", spaced(name)) for name in table.names):
        load_notes.assumed.append("map coordinates are not used: give latitude and longitude in degrees")
    return Rows(frame.to_arrow(), load_notes)


def _dates(table: Table, field: str, found: dict[str, str], options: ReadOptions, load_notes: LoadNotes) -> pl.Series:
    """Return a column's days. A doubtful one is left out, since the rest of the table is of use without it."""
    name = found[field]
    both = pl.concat([table.cells[found[other]] for other in ("commissioned", "retired") if other in found])
    texts = {text for text in cut_stamps(both)[0].drop_nulls() if is_open(text)}
    orders = fitting_orders(texts, has_clock=True, is_series=False) if texts else []
    orders = [options.date_order] if options.date_order else orders or list(ORDERS)
    days: list[date | None] = []
    for line, cell, text in zip(table.cells[LINE], table.cells[name], cut_stamps(table.cells[name])[0], strict=True):
        readings = {read_date(text or "", order) for order in orders}
        if re.fullmatch(r"(19|20)\d\d", cell or ""):
            load_notes.assumed.append(f"a bare year in {name} is a year in service, all of it")
            readings = {date(int(cell), 12, 31) if field == "retired" else date(int(cell), 1, 1)}
        if len(readings) > 1:
            load_notes.assumed.append(f"{name} is left out where day and month can be read both ways (--date-order)")
        elif readings == {None} and not re.match(MISSING_WORDS, cell or ""):
            load_notes.assumed.append(f"{name} is left out in line {line}: {cell!r} is no date")
        days.append(readings.pop() if len(readings) == 1 else None)
    return pl.Series(days, dtype=pl.Date).cast(pl.Datetime("us"))


def _numbers(table: Table, field: str, name: str, load_notes: LoadNotes) -> pl.Series:
    cells = table.cells[name]
    typed = cells.str.extract(_TYPED_UNIT).drop_nulls().unique()
    said = f"{name} {table.notes.get(name, '')}"
    if len(typed) == 1 and field not in ("lat", "lon"):
        table = replace(table, cells=table.cells.with_columns(cells.str.replace(r" ?[A-Za-z]+$", "")))
        said = typed[0]
    values = table.numbers(name)
    if field in ("lat", "lon"):
        values = values.fill_null(pl.Series([read_angle(cell or "") for cell in cells], dtype=pl.Float64))
    is_text = values.is_null() & ~cells.str.contains(MISSING_WORDS) & ~cells.str.contains(r"^-?99[\d.]+$")
    if field == "rated_kw" and values.count():
        stated, top = find_unit(said, "power"), cast(float, values.max())
        unit = stated if stated in ("W", "kW", "MW") else "MW" if top < 20 else "W" if top > 50_000 else "kW"
        if unit != stated:
            load_notes.assumed.append(f"{name} is in {unit}, judged by its values")
        values = values * {"MW": 1e3, "kW": 1.0, "W": 1e-3}[unit]
    elif re.search(r"\b(ft|feet)\b", spaced(said)):
        values = values * 0.3048
    low, high = _RANGES[field]
    for is_faulty, fault in (
        (is_text, "not a number"),
        (~values.is_between(low, high), f"outside {low:g} to {high:g}"),
    ):
        if is_faulty.any():
            line, text = table.cells[LINE].filter(is_faulty)[0], cells.filter(is_faulty)[0]
            raise WindetlError(f"line {line} has {name} = {text}, {fault}.", path=table.path)
    return values - 360 * (values > 180).cast(pl.Float64) if field == "lon" else values
