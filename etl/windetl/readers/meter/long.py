"""Reads a meter's table that has a row for each period."""

import re
from calendar import timegm
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from windetl.errors import WindetlError
from windetl.readers import limits
from windetl.readers.meter import names
from windetl.readers.meter.entries import Entries, choose_ids, read_amounts
from windetl.readers.model import LoadNotes, ReadOptions, Reject
from windetl.readers.tables.columns.names import describe, spaced
from windetl.readers.tables.layout.preamble import Facts, stated_by_name
from windetl.readers.tables.layout.sheets import LINE, Sheet, listing
from windetl.readers.tables.times.stamps import Stamps, find_stamps, settle_century, settle_order

_START, _END = r"\b(start|from|begin\w*|von|debut|desde)\b", r"\b(end|ende|to|until|bis|fin|hasta)\b"
_ID = r"(meter|plant|farm|wind ?farm|park|site|project|facility|station|mpan)( (id|name|no|number|code))?|mollenummer"
_YEAR = r"year|jahr|annee|ano|anno|jaar|ar"


class _Labels:
    """Times that name a whole month or year, in one column or two."""

    def __init__(self, columns: list[str], months: int) -> None:
        self.names, self.months = columns, months

    def read(self, cells: pl.DataFrame) -> tuple[pl.Series, pl.Series]:
        texts = [as_text(cells[name]) for name in self.names]
        if len(texts) == 2:
            # The year may stand beside its first month alone.
            text = texts[0].forward_fill() + " " + texts[1]
        else:
            text = texts[0] + (" 1" if self.months == 12 else "")
        days = {cell: names.read_month(cell) for cell in text.drop_nulls().unique()}
        known = {cell: timegm(day.timetuple()) for cell, day in days.items() if day}
        local = pl.Series([known.get(cell) for cell in text], dtype=pl.Int64)
        return local, local.clear(len(local))


def as_text(cells: pl.Series) -> pl.Series:
    """Return cells as text without padding, and whole numbers without a point."""
    text = cells.cast(pl.String).str.strip_chars().replace("", None)
    return text.str.strip_suffix(".0") if cells.dtype.is_float() else text


def read_long(sheet: Sheet, facts: Facts, options: ReadOptions) -> Entries:
    """Return the entries of the table's energy and losses. Totals are left out, and unreadable rows rejected."""
    given = names.mapped(sheet.names, options)
    start, end = _times(sheet, given, facts, options)
    timing = [*start.names, *(end.names if end else [])]
    key = next(iter(given.get("turbine", [n for n in sheet.names if n not in timing and _is_id(n)])), None)
    columns = _amounts(sheet, [name for name in sheet.names if name not in (*timing, key)], given)
    load_notes = LoadNotes(understood=[f"time: {' + '.join(timing)}"])
    load_notes.understood += [f"{role}: {' + '.join(found)}" for role, found in columns.items()]
    wanted = list(
        dict.fromkeys([*timing, *filter(None, [key]), *(name for found in columns.values() for name in found)])
    )
    chunks = list(sheet.chunks(wanted))
    cells = pl.concat([chunk.cells for chunk in chunks])
    load_notes.assumed += [remark for chunk in chunks for remark in chunk.remarks]
    load_notes.rejects += [r for chunk in chunks for r in chunk.rejects if not names.is_total(r.text)]
    load_notes.rows_read = len(load_notes.rejects)

    local, offsets = start.read(cells)
    if isinstance(start, Stamps):
        start.check_spellings(sheet.label)
    rows = pl.DataFrame({"line": cells[LINE], "local": local, "offset": offsets})
    if end:
        rows = rows.with_columns(**dict(zip(("until", "until_offset"), end.read(cells), strict=True)))
    headings = {role: f"{found[0]} {sheet.layout.notes.get(found[0], '')}".strip() for role, found in columns.items()}
    for role in set(columns) - {"energy"}:
        text = as_text(cells[columns[role][0]])
        headings[role] += " %%" * bool(text.str.ends_with("%").any())
        rows = rows.with_columns(read_amounts(sheet, text, load_notes).alias(role))
    energies = {name: read_amounts(sheet, cells[name], load_notes, cells[LINE]) for name in columns["energy"]}
    is_filled = pl.select(pl.any_horizontal(values.is_not_null() for values in energies.values())).to_series()
    keep = _dated_rows(cells[[LINE, *start.names]], local, is_filled, load_notes)
    if key:
        ids = as_text(cells[key])
        chosen = choose_ids(
            sheet.label, key, ids.filter(keep).drop_nulls().unique(maintain_order=True).to_list(), options, load_notes
        )
        keep &= ids.is_in(chosen).fill_null(False)
        # A table that names its one meter holds the whole farm, as one that names none does.
        if ids.n_unique() > 1 or options.turbine or describe(key).role == "turbine":
            rows = rows.with_columns(asset=ids)
    else:
        rows = rows.with_columns(asset=pl.lit(None if options.turbine == "all" else options.turbine, pl.String))
    load_notes.rows_read += int(keep.sum())
    if len(load_notes.rejects) > max(limits.REJECTED_ROWS, limits.REJECTED_SHARE * load_notes.rows_read):
        first = load_notes.rejects[0]
        raise WindetlError(
            f"{len(load_notes.rejects):,} of its rows cannot be read, such as line {first.line}: {first.reason}.",
            path=sheet.label,
        )
    parts = [rows.with_columns(energy=values).filter(keep) for values in energies.values()]
    if len(parts) > 1:
        if key or len(columns) > 1:
            raise WindetlError(
                "can have several columns of energy only without columns of ids or losses. "
                "Name one, or add --map ROLE=none.",
                path=sheet.label,
                option="map",
            )
        parts = [part.with_columns(asset=pl.lit(name)) for part, name in zip(parts, energies, strict=True)]
    return Entries(sheet.label, pl.concat(parts), headings, facts, getattr(start, "months", None), load_notes)


def _is_id(name: str) -> bool:
    return describe(name[:300]).role == "turbine" or bool(re.fullmatch(_ID, spaced(name)))


def _times(
    sheet: Sheet, given: dict[str, list[str]], facts: Facts, options: ReadOptions
) -> tuple[Stamps | _Labels, Stamps | None]:
    """Return what dates each row, and the end of its period where a column gives that too."""
    candidates = given.get("time") or sheet.names[:50]
    texts = {name: as_text(sheet.sample[name]).drop_nulls().head(60).to_list() for name in candidates}

    def holding(read: Callable[[str], object], found: list[str]) -> list[str]:
        return [name for name in found if 2 * sum(bool(read(cell)) for cell in texts[name]) > len(texts[name])]

    def stamps(found: list[str], *, is_mapped: bool) -> Stamps:
        columns = [describe(name[:300]) for name in found]
        columns = [
            replace(c, name=name, is_mapped=is_mapped, role=c.role or "time" * is_mapped)
            for c, name in zip(columns, found, strict=True)
        ]
        made = find_stamps(sheet, columns)
        settle_order(sheet, made, options.date_order, facts.date_order)
        settle_century(sheet, made)
        return made

    plain = [name for name in candidates if "time" in given or not names.role_of(name)]
    dated = holding(lambda cell: re.search(r"\w[-/. ]\w+[-/. ]\d|\d:\d\d", cell), plain)
    ends = given.get("end", [name for name in dated if re.search(_END, spaced(name))])
    starts = [name for name in (given.get("time") or dated) if name not in ends]
    if ends and ("end" in given or any(re.search(_START, spaced(name)) for name in starts)) and starts:
        for name in starts:
            stated_by_name(name, facts)
        return stamps(starts, is_mapped=True), stamps(ends, is_mapped=True)
    years = holding(names.read_year, [n for n in plain if "time" in given or re.fullmatch(_YEAR, spaced(n))])
    is_finer = dated or any(describe(name[:300]).role in ("day", "day_of_year") for name in plain)
    if not is_finer:
        if months := holding(names.read_month, plain):
            return _Labels(months[:1], 1), None
        numbered = [name for name in plain if describe(name[:300]).role == "month" or "time" in given]
        months = holding(names.month_number, plain) or holding(
            lambda cell: re.fullmatch(r"0?[1-9]|1[0-2]", cell), numbered
        )
        if years:
            return (_Labels([years[0], months[0]], 1) if months else _Labels(years[:1], 12)), None
    found = stamps(plain, is_mapped="time" in given)
    for name in found.names:
        stated_by_name(f"{name} {sheet.layout.notes.get(name, '')}", facts)
    return found, None


def _amounts(sheet: Sheet, free: list[str], given: dict[str, list[str]]) -> dict[str, list[str]]:
    """Return the columns of each amount that the table has."""
    taken = {name for found in given.values() for name in found}
    numeric = [
        n
        for n in free
        if n not in taken and as_text(sheet.sample[n]).str.contains(r"^\W*\d[\d\W]*([eE]\W?\d+)?$").any()
    ]
    found = {role: given.get(role, names.best(numeric, role, sheet.layout.notes)) for role in names.AMOUNTS}
    if not found["energy"]:
        raise sheet.lacks("has no column of energy that windetl knows. Name it with --map energy=COLUMN.", "map")
    if len(found["energy"]) > 1 and "energy" not in given:
        totals = [name for name in found["energy"] if re.search(r"total|sum|gesamt|farm|park|plant|site", spaced(name))]
        if len(totals) != 1:
            raise WindetlError(
                f"has {len(found['energy'])} columns that may be the energy. Name the right one with --map "
                f"energy=COLUMN, or repeat that for each that is to be added up. {listing(sheet.names)}",
                path=sheet.label,
                option="map",
            )
        found["energy"] = totals
    return {role: columns if role == "energy" else columns[:1] for role, columns in found.items() if columns}


def _dated_rows(stamps: pl.DataFrame, local: pl.Series, is_filled: pl.Series, load_notes: LoadNotes) -> pl.Series:
    """Return which rows have a time. Of the others, totals and blanks are passed over, and the rest rejected."""
    totals = []
    for line, *cells in stamps.filter(local.is_null() & is_filled).iter_rows():
        text = " ".join(str(cell).strip() for cell in cells if cell is not None).strip()
        if (
            names.is_total(text)
            or names.read_year(text)
            or (not text and line > stamps[LINE].filter(local.is_not_null()).max())
        ):
            totals.append(line)
        else:
            load_notes.rejects.append(Reject(line, "the stamp cannot be read", text))
            load_notes.rows_read += 1
    if totals:
        load_notes.understood.append(
            f"totals, which are no data: line {', '.join(map(str, totals[:8]))}{', ...' * (len(totals) > 8)}"
        )
    return local.is_not_null()
