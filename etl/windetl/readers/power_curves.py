"""Reads manufacturers' power curves: tables, the oedb table, .pow files and WAsP .wtg files."""

import difflib
import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import polars as pl

from windetl.errors import WindetlError
from windetl.readers.curve_files import Curve, from_pow, from_xml
from windetl.readers.model import LoadNotes, ReadOptions, Rows
from windetl.readers.tables.columns.names import describe, find_unit, is_unit, spaced
from windetl.readers.tables.columns.units import option_unit, power_unit, spread_of
from windetl.readers.tables.columns.vocabulary import MISSING_WORDS, UNITS
from windetl.readers.tables.container.members import Member, open_members
from windetl.readers.tables.layout.header import SEPARATORS, split_line
from windetl.readers.tables.layout.sheets import LINE, ParquetSheet, all_rows, grid_rows, listing, workbook_grids
from windetl.readers.tables.text.decoding import NotThisKind, Text
from windetl.readers.tables.text.numbers import Numbers

_NUMBER = re.compile(r"[-+]?[\d.,][\d.,\s']*([eE][-+]?\d+)?")
_NOT_POWER = re.compile(
    r"\b(c ?[tpe]|thrust|coefficient|rpm|pitch|noise|sound|db|torque|rotor|std|count|uncertainty)\b"
)
_MODEL_NAME = re.compile(r"(turbine ?)?(type|model|name)|turbine")
_FASTEST_MS = 60
# No turbine cuts out below the first speed, and most do at the second.
_LOWEST_CUT_OUT_MS, _USUAL_CUT_OUT_MS = 18, 25.0


def read_power_curves(path: Path, options: ReadOptions) -> Rows:
    """Read every curve of a file. `--model` names its one turbine type, or picks one of several."""
    load_notes, curves, refusals = LoadNotes(), [], []
    with open_members(path) as members:
        for member in members:
            try:
                found = _read(member, options, load_notes)
            except NotThisKind as refusal:
                refusals.append(refusal)
                continue
            for curve in found:
                curve.model = curve.model or member.name.stem
            curves += _in_kw(member.label, found, options, load_notes)
    if not curves:
        raise refusals[0]
    models = list(dict.fromkeys(curve.model or "" for curve in curves))
    if options.model and len(models) > 1:
        chosen = _pick(path, options.model, models)
        curves, models = [curve for curve in curves if curve.model == chosen], [chosen]
    for curve in _checked(path, curves):
        _end_at_cut_out(curve, load_notes, is_alone=len(models) == 1)
    rows = [(options.model or c.model, c.density, *point) for c in curves for point in c.points]
    densities = sorted({curve.density for curve in curves if curve.density})
    if len(models) > 1:
        load_notes.understood.append(f"{len(models)} turbine types (--model picks one)")
    else:
        speeds, top = [row[2] for row in rows], max(row[3] for row in rows)
        name = options.model or models[0]
        load_notes.understood.append(f"{name}: up to {top:,.6g} kW, from {min(speeds):g} to {max(speeds):g} m/s")
        if not options.model:
            load_notes.assumed.append(f"the turbine type is {name}; it should match the asset table's (--model)")
    if densities:
        load_notes.understood.append(f"air density: {', '.join(f'{density:g}' for density in densities)} kg/m³")
    if any(curve.density is None for curve in curves):
        load_notes.assumed.append("a curve that states no air density is for 1.225 kg/m³")
    load_notes.rows_read = len(rows)
    schema = {"turbine_model": pl.String} | dict.fromkeys(("density_kg_m3", "speed_ms", "power_kw"), pl.Float64)
    return Rows(pl.DataFrame(rows, schema, orient="row").to_arrow(), load_notes)


def _read(member: Member, options: ReadOptions, load_notes: LoadNotes) -> list[Curve]:
    member.whole()
    if member.form == "parquet":
        cells = all_rows(ParquetSheet(member)).cells.drop(LINE).cast(pl.String)
        return _from_grid(member.label, [cells.columns, *grid_rows(cells)], options)
    if member.form == "workbook":
        return _from_workbook(member, options)
    text = Text(member).whole()
    if re.match(r"\s*<([?!]|WindTurbine)", text):
        return from_xml(member.label, text, load_notes)
    lines = text.splitlines()
    if not text.strip():
        raise NotThisKind("is empty.", path=member.label)
    values = [line.strip('" \t,;') for line in lines if line.strip()]
    if len(values) > 12 and all(re.fullmatch(r"\d+(\.\d*)?|\d+,\d", value) for value in values[1:7]):
        return from_pow(member.label, values)
    rows = [line for line in lines if re.search(r"\d", line)][-9:]
    separator = next((s for s in SEPARATORS[:4] if 2 * sum(s in row for row in rows) > len(rows)), SEPARATORS[4])
    grid = [split_line(line.lstrip("# "), separator) for line in lines]
    if len(grid) > 2 and not text.endswith("\n") and any(grid[-1]) and len(grid[-1]) < len(grid[-2]):
        raise WindetlError(f"is cut short in line {len(grid)}. Copy or download it again.", path=member.label)
    return _from_grid(member.label, grid, options)


def _from_workbook(member: Member, options: ReadOptions) -> list[Curve]:
    """Read the curves of a workbook. Where several sheets hold curves, each names its turbine type."""
    sheets, refusal = {}, NotThisKind("is empty.", path=member.label)
    for title, grid in workbook_grids(member):
        try:
            sheets[title] = _from_grid(member.label, grid_rows(grid), options)
        except NotThisKind as error:
            refusal = error
    if not sheets:
        raise refusal
    return [
        replace(curve, model=curve.model or (title if len(sheets) > 1 else None))
        for title, curves in sheets.items()
        for curve in curves
    ]


def _from_grid(label: str, grid: list[list[str]], options: ReadOptions) -> list[Curve]:
    """Read speeds down a column and a curve in each other column, or the same turned on its side."""
    width = max(map(len, grid))
    rows = [(line, row + [""] * (width - len(row))) for line, row in enumerate(grid, 1) if any(row)]
    numbers = Numbers(label, [pl.Series([cell for _, row in rows[-20:] for cell in row[:10]], dtype=pl.String)])
    for start, (_, row) in enumerate(rows[:10]):
        across = numbers.cast(
            pl.Series([cell for cell in row if _NUMBER.fullmatch(cell)], dtype=pl.String)
        ).drop_nulls()
        if len(across) >= 8 and across.is_sorted() and across[0] < 6 and 8 < across[-1] <= _FASTEST_MS:
            turned = list(enumerate(map(list, zip(*(cells for _, cells in rows[start:]), strict=True)), 1))
            slowest = next(n for n, cells in turned if _NUMBER.fullmatch(cells[0]))
            names = next((cells for _, cells in turned[: slowest - 1] if _MODEL_NAME.fullmatch(spaced(cells[0]))), None)
            header = ["wind speed", *(names or turned[0][1])[1:]]
            body = [(n, cells) for n, cells in turned[slowest - 1 :] if _NUMBER.fullmatch(cells[0])]
            return _from_columns(label, header, body, numbers, options, are_types=names is not None)
    is_data = [sum(bool(_NUMBER.fullmatch(cell)) for cell in row) > 1 for _, row in rows]
    first = next(
        (i for i, (_, row) in enumerate(rows) if is_data[i] and not _is_header(row, rows[i + 1 : i + 2])), None
    )
    if first is None:
        raise NotThisKind(f"holds no rows of wind speed and power. {listing(rows[0][1] if rows else [])}", path=label)
    # A first row whose speed is mistyped is not part of the header.
    while first > 1 and is_data[first - 1] and any(describe(cell).role == "speed" for cell in rows[first - 2][1]):
        if all(_density(cell) for cell in rows[first - 1][1][1:] if cell):
            break
        first -= 1
    above = [row for _, row in rows[max(0, first - 3) : first] if sum(map(bool, row)) > 1 or row[1:2] != [""]]
    if len(above) > 1 and not any(describe(cell).role or is_unit(cell) for cell in above[0]):
        above = above[1:]
    header = [" ".join(cell for cell in cells if cell.strip("-[]")) for cells in zip(*above, strict=True)] or [
        ""
    ] * width
    curves = _from_columns(label, header, rows[first:], numbers, options)
    preamble = " ".join(" ".join(row) for _, row in rows[:first])
    if (
        len(curves) == 1
        and curves[0].density is None
        and (said := re.search(r"(?i)density\D{0,20}([01][.,]\d+)", preamble))
    ):
        curves[0].density = _density(said[1])
    return curves


def _is_header(row: list[str], below: list[tuple[int, list[str]]]) -> bool:
    """Tell whether a row is the header.

    A header can be numbers too, as in `ws, 1.225, 1.1`: it has no number where the next row has its first.
    """
    firsts = [next((i for i, cell in enumerate(other) if _NUMBER.fullmatch(cell)), 0) for _, other in below]
    return any(not _NUMBER.fullmatch(row[i]) for i in firsts)


def _from_columns(
    label: str,
    header: list[str],
    body: list[tuple[int, list[str]]],
    numbers: Numbers,
    options: ReadOptions,
    *,
    are_types: bool = False,
) -> list[Curve]:
    body = [(line, row) for line, row in body if sum(bool(_NUMBER.fullmatch(cell)) for cell in row) > 0]
    cells = [
        pl.Series(name, column, pl.String)
        for name, column in zip(header, zip(*(row for _, row in body), strict=True), strict=True)
    ]
    values = [numbers.cast(column, "power") for column in cells]
    filled = [i for i, column in enumerate(values) if column.count()]
    named = [i for i in filled if describe(header[i]).role in ("speed", "v") and not are_types]
    at = next(iter(named or filled), 0)
    labels = {
        role: i
        for i, name in enumerate(header)
        for role, is_one in (
            ("model", i not in filled and _MODEL_NAME.fullmatch(spaced(name))),
            (
                "density",
                i in filled
                and re.search(r"density|\brho\b", spaced(name))
                and values[i].drop_nulls().is_between(0.5, 1.6).all(),
            ),
        )
        if is_one
    }
    others = [i for i in filled if i != at and i not in labels.values() and not _NOT_POWER.search(spaced(header[i]))]
    powers = [
        i for i in others if _density(header[i]) or "power" in spaced(header[i]) or describe(header[i]).role == "power"
    ]
    others = [i for i in others if spaced(header[i]) not in ("total", "sum")]
    powers = others if are_types else powers or [i for i in others if header[i]] or others[:1]
    if not powers or any(describe(name).role == "time" for name in header[:2] if not are_types):
        raise NotThisKind(f"is not a power curve: it needs a wind speed and a power. {listing(header)}", path=label)
    unit = option_unit(options.speed_unit, "speed") or find_unit(header[at], "speed") or "m/s"
    speeds = values[at] * UNITS["speed"].get(unit, 1)
    curves: dict[tuple[int, str | None, float | None], Curve] = {}
    for i in powers:
        density = None if are_types else _density(header[i])
        own = header[i] if are_types or (len(powers) > 1 and density is None) else None
        stated = None if are_types else find_unit(header[i], "power")
        for n, (line, row) in enumerate(body):
            for place in (at, i):
                if values[place][n] is None and not re.match(MISSING_WORDS, row[place]):
                    raise WindetlError(f"line {line} has {row[place]!r} where a number belongs.", path=label)
            if speeds[n] is not None and values[i][n] is not None:
                model = row[labels["model"]] if "model" in labels else own
                key = i, model, values[labels["density"]][n] if "density" in labels else density
                curve = curves.setdefault(key, Curve(model, key[2], stated if stated in UNITS["power"] else None))
                curve.points.append((speeds[n], values[i][n]))
    return list(curves.values())


def _density(name: str) -> float | None:
    """Read the air density in `1.225`, `rho=1,15 kg/m3` or `ad_106`."""
    match = re.search(r"(?<![\d.,])([01])[.,](\d+)(?![\d.,]| ?mw)", name, re.I)
    match = match or re.search(r"(?:ad|rho|dens\w*?|^)[ _=]?([01])_?(\d{1,3})$", name, re.I)
    density = float(f"{match[1]}.{match[2]}") if match else 0
    return density if 0.7 <= density <= 1.5 else None


def _in_kw(label: str, curves: list[Curve], options: ReadOptions, load_notes: LoadNotes) -> list[Curve]:
    """Convert the curves to kW. A file has one unit, so that its smallest turbine is judged along with its largest."""
    spread = spread_of(pl.Series([power for curve in curves for _, power in curve.points], dtype=pl.Float64))
    if not spread.count or spread.high <= 0:
        raise WindetlError("has no power above zero.", path=label)
    stated = {curve.unit for curve in curves}
    if None in stated and not options.power_unit and spread.high < 1.2 and 2 * sum(map(_falls, curves)) > len(curves):
        raise WindetlError(
            f"holds power or thrust coefficients, not powers: they are at most {spread.high:g}, and fall as the wind "
            "rises. Load the table of powers. If these are powers, give --power-unit.",
            path=label,
            option="power_unit",
        )
    if None in stated and not options.power_unit and 0.99 <= spread.high <= 1.01:
        raise WindetlError(
            "tops out at 1, so it may be a share of the rating. If not, give --power-unit.",
            path=label,
            option="power_unit",
        )
    for curve in curves:
        unit = power_unit(
            label,
            "the power",
            curve.unit,
            spread if len(stated) == 1 else spread_of(pl.Series([p for _, p in curve.points])),
            options,
            load_notes,
        )
        curve.points = [(float(speed), round(power * UNITS["power"][unit], 9)) for speed, power in curve.points]
    return curves


def _falls(curve: Curve) -> bool:
    """Tell whether a curve is lower above 13 m/s than at its peak before that, as no curve of power is."""
    light, strong = ([power for speed, power in curve.points if (speed > 13) == side] for side in (False, True))
    return 0 < max(strong, default=0) < 0.9 * max(light, default=0)


def _end_at_cut_out(curve: Curve, load_notes: LoadNotes, *, is_alone: bool) -> None:
    """Cut or extend a curve to its cut-out.

    There is no power above a curve's last point, so that must be where the turbine stops.
    """
    speeds, powers = zip(*curve.points, strict=True)
    if curve.cut_out_ms and any(power for speed, power in curve.points if speed > curve.cut_out_ms):
        last = curve.cut_out_ms, float(np.interp(curve.cut_out_ms, speeds, powers))
        curve.points = [*(point for point in curve.points if point[0] < curve.cut_out_ms), last]
        load_notes.understood.append(
            f"no power above the cut-out of {curve.cut_out_ms:g} m/s, though the table goes on"
        )
    elif speeds[-1] < (curve.cut_out_ms or _LOWEST_CUT_OUT_MS) and powers[-1] >= 0.9 * max(powers):
        end = curve.cut_out_ms or _USUAL_CUT_OUT_MS
        curve.points.append((end, powers[-1]))
        load_notes.assumed.append(
            f"where a curve ends at full power{f' at {speeds[-1]:g} m/s' if is_alone else ''}, it is held level up to "
            f"{end:g} m/s (for another cut-out, end it with a row of no power)"
        )


def _pick(path: Path, wanted: str, models: list[str]) -> str:
    def bare(name: str) -> str:
        return re.sub(r"[\W_]", "", name.lower())

    found = [m for m in models if bare(m) == bare(wanted)] or [m for m in models if bare(wanted) in bare(m)]
    if len(found) == 1:
        return found[0]
    near = found or difflib.get_close_matches(wanted, models, 8, 0.3) or models[:8]
    problem = "several turbine types that match" if found else "no turbine type"
    raise WindetlError(f"has {problem} {wanted!r}. Give --model one of: {', '.join(near)}.", path=path, option="model")


def _checked(path: Path, curves: list[Curve]) -> list[Curve]:
    """Sort each curve. A speed that is listed twice, as at cut-out, keeps its higher power if the other is zero."""
    seen = set()
    for curve in curves:
        by_speed = defaultdict(set)
        for speed, power in curve.points:
            by_speed[speed].add(power)
        if (curve.model, curve.density) in seen:
            raise WindetlError(f"has two curves of {curve.model} for one air density. Keep one.", path=path)
        seen.add((curve.model, curve.density))
        for speed, powers in by_speed.items():
            if len(powers - {0}) > 1:
                raise WindetlError(
                    f"gives {curve.model} several powers at {speed:g} m/s, so it is no curve.", path=path
                )
            if not 0 <= speed <= _FASTEST_MS or not all(abs(power) < 1e6 for power in powers):
                raise WindetlError(
                    f"gives {curve.model} {max(powers):g} kW at {speed:g} m/s, which cannot be.", path=path
                )
        if len(by_speed) < 3:
            raise WindetlError(f"has only {len(by_speed)} points of {curve.model}; a curve needs 3 or more.", path=path)
        curve.points = sorted((speed, max(powers)) for speed, powers in by_speed.items())
        for (_, before), (speed, power) in pairwise(curve.points):
            if 0 < power < before / 50 and speed < 15:
                raise WindetlError(
                    f"{curve.model} falls from {before:g} to {power:g} kW at {speed:g} m/s. "
                    "If it has thousands separators, save it without them.",
                    path=path,
                )
    return curves
