"""Reads a terrain table: one row a direction sector, with its roughness length and speed-ups."""

import re
from pathlib import Path

import numpy as np
import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import LoadNotes, ReadOptions, Rows
from windetl.readers.tables.columns.names import spaced
from windetl.readers.tables.layout.table import LINE, Table, read_table

# The first pattern that a name matches decides, so "roughness speed-up" is no roughness length.
_NAMES = {
    "turning_deg": r"\b(turn\w*|deflection)\b",
    "roughness_speedup": r"^(s ?r|rch|rou\w* sp)\b|\brough\w* (change|speed ?up|factor)",
    "orography_speedup": r"^(s ?o|oro\w*|topo\w*|(terrain )?speed ?up)\b",
    "z0_m": r"\b(z ?[0o]|roughness)\b",
    "sector_deg": r"^(sector )?(dir|direction|angle|bearing|azimuth|cent(re|er)|deg)",
    "sector": r"^sec(tor)?( (no|number|index|id))?$",
    "height_m": r"^(height|z)( m)?$",
    "sensor": r"^(sensor|asset|mast|turbine|series)( (name|id))?$",
}
_SPEEDUPS = ("orography_speedup", "roughness_speedup")
_RANGES = {
    "z0_m": (0, 5),
    "orography_speedup": (-0.8, 2),
    "roughness_speedup": (-0.8, 2),
    "turning_deg": (-45, 45),
    "height_m": (1, 500),
    "sector_deg": (-180, 360),
}
_COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")


def read_terrain(path: Path, options: ReadOptions) -> Rows:
    """Read equal sectors that go round the compass, once for each sensor and height that the table names."""
    table = read_table(path)
    found = _recognise(table)
    load_notes = LoadNotes(table.cells.height, [f"{field}: {name}" for field, name in found.items()])
    if unused := [name for name in table.names if name not in found.values()]:
        load_notes.assumed.append(f"these columns are not needed: {', '.join(unused)}")
    if "z0_m" not in found:
        load_notes.assumed.append("the roughness length is the site's setting z0")
    frame = table.cells.select(
        sensor=_text(table, found["sensor"]).replace("", None) if "sensor" in found else pl.lit(None, pl.String),
        height_m=pl.lit(None, pl.Float64),
        z0_m=pl.lit(None, pl.Float64),
        line=LINE,
    ).with_columns(**dict.fromkeys((*_SPEEDUPS, "turning_deg"), pl.lit(0.0)))
    columns: dict[str, pl.Series] = {
        field: _numbers(table, found[field]) for field in ("z0_m", "turning_deg", "height_m") if field in found
    }
    if "z0_m" in found:
        columns["z0_m"] /= {"cm": 100, "mm": 1000}.get(spaced(found["z0_m"]).split()[-1], 1)
    columns |= _speedups(table, {field: found[field] for field in _SPEEDUPS if field in found}, load_notes)
    for field, values in columns.items():
        _check_range(table, found[field], values, field)
    frame = frame.with_columns(**columns)
    frame = frame.with_columns(sector_deg=_centres(table, found, frame, load_notes))
    for part in frame.partition_by("sensor", "height_m"):
        centres = np.sort(part["sector_deg"].to_numpy())
        if len(centres) < 4 or np.abs(np.diff(centres) - 360 / len(centres)).max() > 0.6:
            raise WindetlError(
                f"the sectors from line {part['line'][0]} are centred on "
                f"{', '.join(f'{centre:g}' for centre in centres)}°. They must be at least four, equal and each given "
                "once. For one roughness length all round, use `windetl site NAME --set z0=METRES`.",
                path=path,
            )
    return Rows(frame.drop("line").to_arrow(), load_notes)


def _recognise(table: Table) -> dict[str, str]:
    found: dict[str, str] = {}
    for name in table.names:
        field = next((field for field, pattern in _NAMES.items() if re.search(pattern, spaced(name))), None)
        if field in found:
            raise table.error(f"has two columns for {field}: {found[field]} and {name}. Remove one.")
        if field:
            found[field] = name
    if not found.keys() & {"sector", "sector_deg"} or not found.keys() & {"z0_m", *_SPEEDUPS}:
        raise table.error(
            "is not a terrain table: it needs a sector or direction, and z0, orography_speedup or roughness_speedup."
        )
    return found


def _text(table: Table, name: str) -> pl.Series:
    return table.cells[name].cast(pl.String).str.strip_chars().fill_null("")


def _numbers(table: Table, name: str) -> pl.Series:
    """Return a column in which every cell must be a number, with or without a sign of per cent or degrees."""
    text = _text(table, name)
    values = text.str.strip_chars_end("%° ").str.replace(",", ".").cast(pl.Float64, strict=False)
    if (faulty := ~values.is_finite().fill_null(False)).any():
        line, cell = table.cells[LINE].filter(faulty)[0], text.filter(faulty)[0]
        raise WindetlError(f"line {line} has {name} = {cell!r}, which is not a number.", path=table.path)
    return values


def _check_range(table: Table, name: str, values: pl.Series, field: str) -> None:
    low, high = _RANGES[field]
    if (outside := ~values.is_between(low, high)).any():
        line, text = table.cells.filter(outside).select(LINE, name).row(0)
        limits = f"{low:+.0%} to {high:+.0%}" if field in _SPEEDUPS else f"{low:g} to {high:g}"
        raise WindetlError(f"line {line} has {name} = {text}, outside {limits}.", path=table.path)


def _speedups(table: Table, names: dict[str, str], load_notes: LoadNotes) -> dict[str, pl.Series]:
    """Return speed-ups as fractions. Columns that state no unit are judged together, by their values."""
    values = {field: _numbers(table, name) for field, name in names.items()}
    units = {field: _stated_unit(table, name) for field, name in names.items()}
    if bare := [field for field, unit in units.items() if unit is None]:
        pooled = np.concatenate([values[field].to_numpy() for field in bare])
        listed = " and ".join(names[field] for field in bare)
        if np.abs(pooled).max() < 0.7:
            unit = "fraction"
        elif pooled.min() >= 0.5 and pooled.max() <= 2:
            unit = "factor"
        elif pooled.max() > 2 or pooled.min() <= -1:
            unit = "percentage"
        else:
            raise WindetlError(
                f"the unit of {listed} is unclear. End the heading with %, fraction or factor.", path=table.path
            )
        units |= dict.fromkeys(bare, unit)
        load_notes.assumed.append(
            f"each value of {listed} is a {unit} (else end the heading with %, fraction or factor)"
        )
    return {
        field: column / 100 if units[field] == "percentage" else column - 1 if units[field] == "factor" else column
        for field, column in values.items()
    }


def _stated_unit(table: Table, name: str) -> str | None:
    if "%" in name or re.search(r"\b(pct|per ?cent\w*)\b", spaced(name)) or _text(table, name).str.ends_with("%").any():
        return "percentage"
    return next((unit for unit in ("fraction", "factor") if unit in spaced(name)), None)


def _centres(table: Table, found: dict[str, str], frame: pl.DataFrame, load_notes: LoadNotes) -> pl.Series:
    """Return each row's direction from its degrees, its compass point or its sector number."""
    name = found.get("sector_deg") or found["sector"]
    points = _text(table, name).str.to_uppercase()
    if points.is_in(_COMPASS).all():
        # Twelve sectors borrow their names from the sixteen points, so the names give only the order.
        order = points.replace_strict({point: index for index, point in enumerate(_COMPASS)})
        count = order.n_unique()
        centres = (order.rank("dense").cast(pl.Float64) - 1) * (360 / count)
        if count not in (4, 8, 12, 16) or (centres - order * 22.5).abs().gt(10).any():
            raise WindetlError(f"its {count} compass points do not go evenly round the compass.", path=table.path)
        return centres
    values = _numbers(table, name)
    _check_range(table, name, values, "sector_deg")
    if "sector_deg" in found or values.gt(180).any():
        return values % 360
    # The row count is checked against the numbering, so that a lost last row cannot pass for eleven wider sectors.
    first, count = (0 if values.eq(0).any() else 1), frame.partition_by("sensor", "height_m")[0].height
    if count not in (4, 6, 8, 12, 16, 18, 24, 36, 72) or not values.is_between(first, first + count - 1).all():
        raise WindetlError(
            f"has {count} numbered sectors, up to {values.to_numpy().max():g}. Give every sector once, "
            "or give their centres in a column called direction.",
            path=table.path,
        )
    load_notes.assumed.append(f"sector {first} is centred on north (else give a column called direction)")
    return (values - first) * (360 / count) % 360
