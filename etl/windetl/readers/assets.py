"""Reads an asset table: one row a turbine, with its position, rating and size."""

import re
from pathlib import Path
from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.columns import spaced
from windetl.readers.model import Account, ReadOptions, Rows
from windetl.readers.table import LINE, Table, read_table

_NAMES = {
    "asset": r"((wind )?turbine|wtg|asset|device)( (name|id))?|name|id|title",
    "lat": r"lat(itude)?( deg\w*)?",
    "lon": r"(lon|lng|long|longitude)( deg\w*)?",
    "elevation_m": r"(ground )?(elevation|altitude)( m)?",
    "rated_kw": r"((rated|nominal) (power|capacity)|rated|capacity|rating)( (k|m)? ?w)?",
    "hub_height_m": r"(hub ?)?height( m)?",
    "rotor_diameter_m": r"(rotor ?)?diameter( m)?",
    "manufacturer": r"manufacturer|make|oem",
    "turbine_model": r"(turbine )?model|turbine type",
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
    table = read_table(path)
    found = {
        field: name
        for field, pattern in _NAMES.items()
        for name in reversed(table.names)
        if re.fullmatch(pattern, spaced(name))
    }
    if "asset" not in found or len(found) < 2:
        raise table.error("is not an asset table: it needs a turbine name, and a position, rated power or hub height.")
    account = Account(table.cells.height, [f"{field}: {name}" for field, name in found.items()])
    frame = pl.DataFrame(
        {
            field: _numbers(table, field, name, account) if field in _RANGES else table.cells[name].str.strip_chars()
            for field, name in found.items()
        }
    )
    unnamed = frame["asset"].fill_null("") == ""
    if (faulty := unnamed | ~frame["asset"].is_first_distinct()).any():
        line = table.cells[LINE].filter(faulty)[0]
        raise WindetlError(f"{path}: line {line} has no turbine name, or one that an earlier line has.")
    return Rows(frame.to_arrow(), account)


def _numbers(table: Table, field: str, name: str, account: Account) -> pl.Series:
    values = table.numbers(name)
    if field == "rated_kw" and values.count():
        stated = re.search(r"\b([km]?) ?w$", spaced(name))
        top = cast(float, values.max())
        prefix = stated[1] if stated else "m" if top < 20 else "" if top > 50_000 else "k"
        if not stated:
            account.assumed.append(f"{name} is in {prefix.replace('m', 'M')}W, judged by its values")
        values = values * {"m": 1e3, "k": 1.0, "": 1e-3}[prefix]
    low, high = _RANGES[field]
    if (outside := ~values.is_between(low, high)).any():
        line, text = table.cells.filter(outside).select(LINE, name).row(0)
        raise WindetlError(f"{table.path}: line {line} has {name} = {text}, outside {low:g} to {high:g}.")
    return values - 360 * (values > 180).cast(pl.Float64) if field == "lon" else values
