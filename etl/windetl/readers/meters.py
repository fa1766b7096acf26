"""Reads a farm's metered energy, at any step."""

from datetime import UTC, datetime
from pathlib import Path
from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.meter import names
from windetl.readers.meter.amounts import to_periods
from windetl.readers.meter.entries import Entries
from windetl.readers.meter.long import read_long
from windetl.readers.meter.wide import find_header, read_wide
from windetl.readers.model import LoadNotes, ReadOptions, Rows
from windetl.readers.tables.columns.names import describe
from windetl.readers.tables.container.members import open_members
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.layout.table import each_sheet
from windetl.readers.tables.vendors import read_facts
from windetl.wording import counted, duration

_STORED = {"energy": "energy_kwh", "availability": "availability_loss_kwh", "curtailment": "curtailment_loss_kwh"}
# A row within this share of the sum of the others, in most periods, is their total.
_TOTAL_TOLERANCE = 0.05


def read_meter(path: Path, options: ReadOptions) -> Rows:
    """Read every table of the file that holds energy by period, long or with months as columns."""
    passed_over: list[str] = []
    with open_members(path) as members:
        tables = list(each_sheet(path, members, lambda sheet: _entries(sheet, options), passed_over, lenient=True))
    periods = pl.concat([to_periods(table, options) for table in tables]).unique(maintain_order=True)
    periods = periods.sort("asset", "start")
    if periods.select((pl.col("start") < pl.col("stop").shift()).over("asset").any()).item():
        raise WindetlError(
            f"has {len(tables)} tables of energy that cover the same time. Save the right one as a file of its own.",
            path=path,
        )
    load_notes = LoadNotes(sum(table.load_notes.rows_read for table in tables))
    for table in tables:
        load_notes.understood += table.load_notes.understood
        load_notes.assumed += table.load_notes.assumed
        load_notes.rejects += table.load_notes.rejects
    if passed_over:
        load_notes.assumed.append(f"not read, as they hold no metered energy: {', '.join(passed_over[:5])}")
    periods = _without_total(periods, load_notes)
    load_notes.understood.append(_extent(periods))
    load_notes.understood += [f"rejected: line {reject.line:,}: {reject.reason}" for reject in load_notes.rejects[:3]]
    times = [(pl.col(end) * 1_000_000).cast(pl.Datetime("us")).alias(f"{end}_ts") for end in ("start", "stop")]
    return Rows(
        periods.select("asset", *times, *(pl.col(a).alias(b) for a, b in _STORED.items())).to_arrow(), load_notes
    )


def is_meter(path: Path) -> bool:
    """Tell from its first rows whether a file plainly holds a farm's energy, and nothing that a turbine measures."""
    try:
        with open_members(path) as members:
            return all(each_sheet(path, members, _looks_metered, [], lenient=True))
    except WindetlError:
        return False


def _looks_metered(sheet: Sheet) -> bool:
    if find_header(sheet, ReadOptions()):
        text = " ".join([read_facts(sheet).text, *sheet.names, *(cell for row in sheet.layout.header for cell in row)])
        text += " ".join(sheet.sample[sheet.names[0]].cast(pl.String).drop_nulls().head(20))
        return "netgen" in text.lower() or any(unit.endswith("h") for unit in names.units_in(text))
    roles = {describe(name[:300]).role for name in sheet.names[:300]}
    found = names.best(sheet.names[:300], "energy", sheet.layout.notes)
    units = [names.unit_of(f"{name} {sheet.layout.notes.get(name, '')}") or "" for name in found]
    if not any(unit.endswith("h") for unit in units):
        raise sheet.lacks("holds no energy.")
    first = sheet.sample.head(12).cast(pl.String)
    is_monthly = any(all(map(names.read_month, first[name])) for name in sheet.names[:5]) or (
        "month" in roles and not roles & {"day", "time", "date"}
    )
    is_dated = is_monthly or bool(roles & {"time", "date", "year"})
    return is_dated and (is_monthly or not roles & {"speed", "u", "direction", "turbine", "pitch"})


def _entries(sheet: Sheet, options: ReadOptions) -> Entries:
    facts = read_facts(sheet)
    header = None if any(entry.startswith("time=") for entry in options.map) else find_header(sheet, options)
    try:
        return read_wide(sheet, header, facts, options) if header else read_long(sheet, facts, options)
    except names.UnknownName as unknown:
        role, name = unknown.args
        raise sheet.lacks(f"has no column {name!r} for --map {role}.", "map") from unknown


def _without_total(periods: pl.DataFrame, load_notes: LoadNotes) -> pl.DataFrame:
    """Leave out an id that is the sum of two or more others, whatever it is called."""
    if periods["asset"].n_unique() < 3:
        return periods
    share = pl.col("energy") / pl.col("energy").sum().over("start")
    shares = periods.with_columns(share=share, n=pl.len().over("start")).filter(pl.col("n") > 2, pl.col("energy") > 0)
    is_half = (2 * pl.col("share") - 1).abs() < _TOTAL_TOLERANCE / 2
    for asset in shares.group_by("asset").agg(is_total=is_half.mean() > 0.9).filter("is_total")["asset"]:
        load_notes.assumed.append(f"{asset} is the total of the others, and is left out (--turbine)")
        periods = periods.filter(pl.col("asset") != asset)
    return periods


def _extent(periods: pl.DataFrame) -> str:
    first, last = (datetime.fromtimestamp(cast(int, t), UTC) for t in (periods["start"].min(), periods["stop"].max()))
    step_s = cast(int, (periods["stop"] - periods["start"]).quantile(0.5, "lower"))
    step = duration(round(step_s / 86400) * 86400 if step_s > 80_000 else step_s)
    return (
        f"{counted(periods['start'].n_unique(), 'period')} of {step}, from {first:%Y-%m-%d %H:%M} to "
        f"{last:%Y-%m-%d %H:%M} UTC: {periods['energy'].sum() / 1000:,.1f} MWh"
    )
