"""Reads tables of SCADA records, mast readings or a model's points into series."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import polars as pl
import pyarrow as pa

from windetl.errors import WindetlError
from windetl.readers.iea43 import is_json, read_metadata
from windetl.readers.model import CHANNELS, LoadNotes, ReadOptions, Rows, Sensor, SeriesKind, SeriesSpec, TimeSeries
from windetl.readers.tables.columns.checks import correlation, may_hide_wind
from windetl.readers.tables.columns.names import MEASURED, Column, describe, spaced
from windetl.readers.tables.columns.roles import mapped_roles, recognise, with_metadata
from windetl.readers.tables.columns.selection import (
    Selection,
    select_levels,
    select_sensors,
    select_turbines,
)
from windetl.readers.tables.container.members import open_members
from windetl.readers.tables.layout.preamble import Facts, set_position, stated_by_name
from windetl.readers.tables.layout.sheets import Sheet, UnpackedSheet, listing
from windetl.readers.tables.layout.table import each_sheet
from windetl.readers.tables.series.energy import as_option_says
from windetl.readers.tables.series.periods import periods_of
from windetl.readers.tables.series.pieces import Piece, pieces_of
from windetl.readers.tables.series.records import Records
from windetl.readers.tables.series.spool import Spool
from windetl.readers.tables.times.clocks import fixed_zone
from windetl.readers.tables.times.dates import is_unix
from windetl.readers.tables.times.stamps import AmbiguousDates, Stamps, find_stamps, settle_century, settle_order
from windetl.readers.tables.vendors import read_facts
from windetl.wording import duration

_BATCH_ROWS = 1_000_000
_REJECTS_SHOWN = 3
# Fewer readings than this may be sparse by chance, so their step proves nothing.
_READINGS_TO_TRUST_STEP = 12


def read_scada(path: Path, options: ReadOptions) -> TimeSeries:
    """Read turbine records: long, wide, or a file a turbine."""
    return _File(path, options, "turbine").read()


def read_mast(path: Path, options: ReadOptions) -> TimeSeries | Rows:
    """Read a mast, lidar, sodar or weather station, or the IEA Task 43 metadata of one."""
    with open_members(path) as members:
        if len(members) == 1 and is_json(members[0]):
            return read_metadata(members[0])
    return _File(path, options, "mast").read()


def read_point(path: Path, options: ReadOptions) -> TimeSeries:
    """Read a model's time series at one or more nodes: one series for each height or pressure level with wind."""
    return _File(path, options, "model").read()


class _File:
    """The tables of one file, and the series that they add up to."""

    def __init__(self, path: Path, options: ReadOptions, kind: SeriesKind) -> None:
        self.path, self.options, self.kind = path, options, kind
        self.load_notes, self.spool = LoadNotes(), Spool(str(path))
        self.date_order: str | None = None
        self.undecided: list[Sheet] = []
        self.names: list[str] = []
        self.may_hide_wind = False

    def read(self) -> TimeSeries:
        try:
            groups = self._grouped(self._pieces())
            series = [self._merged(pieces) for pieces in groups]
        except BaseException:
            self.spool.close()
            raise
        return TimeSeries(series, self._batches(series, groups), self.load_notes)

    def _pieces(self) -> list[Piece]:
        passed_over: list[str] = []
        with open_members(self.path) as members:
            tables = [table for table in each_sheet(self.path, members, self._try, passed_over) if table]
            tables += [self._records(sheet) for sheet in self.undecided]
        if passed_over:
            more = f" and {len(passed_over) - 5:,} more" if len(passed_over) > 5 else ""
            self.load_notes.assumed.append(
                f"not read, as they hold no such records: {', '.join(passed_over[:5])}{more}"
            )
        pieces = []
        for table in tables:
            pieces += pieces_of(table, self.kind)
            self._take_account(table, is_one_of_several=len(tables) > 1)
        for reject in self.load_notes.rejects[:_REJECTS_SHOWN]:
            self.load_notes.understood.append(f"rejected: line {reject.line:,}: {reject.reason}")
        if self.kind == "turbine":
            waived = mapped_roles(self.options)
            if "speed" not in waived and not self.may_hide_wind and not any("speed_ms" in p.quantities for p in pieces):
                self.load_notes.assumed.append("the file has no wind speed (--map speed=COLUMN)")
                waived.add("speed")
            for role, quantity in (("speed", "speed_ms"), ("power", "power_kw")):
                if role not in waived and not any(quantity in piece.quantities for piece in pieces):
                    raise WindetlError(
                        f"has no {role} column that windetl knows. Name it with --map {role}=COLUMN, "
                        f"or load without it by --map {role}=none. {listing(self.names)}",
                        path=self.path,
                        option="map",
                    )
        # A level that a model lists but leaves empty is no series.
        pieces = [piece for piece in pieces if _has_values(piece)]
        if not pieces:
            raise WindetlError(f"every wind speed in it is missing. {listing(self.names)}", path=self.path)
        return pieces

    def _try(self, sheet: Sheet) -> Records | None:
        """Leave a table whose dates are ambiguous until the file's other tables have had their say."""
        try:
            return self._records(sheet)
        except AmbiguousDates:
            self.undecided.append(sheet)
            return None

    def _records(self, sheet: Sheet) -> Records:
        options = self.options
        facts = read_facts(sheet)
        sheet = UnpackedSheet(sheet, facts.unpacked) if facts.unpacked else sheet
        columns = [as_option_says(column, options) for column in recognise(sheet, facts, options)]
        stamps = find_stamps(sheet, columns)
        if settle_order(sheet, stamps, options.date_order, facts.date_order or self.date_order):
            self.date_order = stamps.order
        settle_century(sheet, stamps)
        start = next(iter(stamps.read(sheet.sample)[0].drop_nulls()), 0)
        sensors = {name: periods.at(start) for name, periods in periods_of(options.sensors, sheet.names).items()}
        selection = self._select(sheet, [column for column in columns if column.name not in stamps.names], sensors)
        _check_mapped(sheet, columns, stamps, selection)
        self.names = sheet.names
        if self.kind == "turbine" and not any("speed" in channel.columns for channel in selection.channels):
            self.may_hide_wind |= may_hide_wind(sheet, [c for c in columns if c.name not in stamps.names])
        self._complete(facts, sheet, stamps, [sensor for sensor in sensors.values() if sensor.measures == "speed"])
        return Records(sheet, facts, stamps, selection, options, self.spool, is_measured=self.kind != "model")

    def _select(self, sheet: Sheet, columns: list[Column], sensors: dict[str, Sensor]) -> Selection:
        waived = mapped_roles(self.options)
        if self.kind == "turbine":
            whole = as_option_says(describe(sheet.title or sheet.member.name.stem), self.options)
            return select_turbines(sheet, columns, waived, whole)
        if self.kind == "model":
            return select_levels(sheet, columns, waived)
        described = with_metadata(columns, sensors, self.options)
        for named, column in zip(columns, described, strict=True):
            if named.role in MEASURED and not column.role:
                self.load_notes.assumed.append(
                    f"{column.name} is left out, as its metadata says (--map {named.role}=COLUMN)"
                )
        return select_sensors(sheet, described, waived, {name: s.height_m for name, s in sensors.items() if s.height_m})

    def _complete(self, facts: Facts, sheet: Sheet, stamps: Stamps, anemometers: list[Sensor]) -> None:
        """Add what the time columns, a GPS column and the site's metadata say."""
        for name in stamps.names:
            stated_by_name(f"{name} {sheet.layout.notes.get(name, '')}", facts)
        for name in sheet.names:
            if facts.lat is None and spaced(name) == "gps":
                fixes = sheet.sample[name].cast(pl.String).str.replace_all(",", ".").drop_nulls()
                if fix := next(filter(None, (re.fullmatch(r"(-?\d+\.\d+) (-?\d+\.\d+)", f) for f in fixes)), None):
                    set_position(facts, float(fix[1]), float(fix[2]))
        for sensor in anemometers:
            if sensor.utc_offset_h is not None and "tz" in facts.doubts:
                # The metadata's clock is applied row by row, where the file leaves its own in doubt.
                facts.zone = None
                del facts.doubts["tz"]
            if sensor.stamps_at_end is not None and facts.stamp is None:
                facts.stamp = "end" if sensor.stamps_at_end else "start"
                facts.doubts.pop("stamp", None)
        if list(stamps.columns) == ["date"] and is_unix(sheet.sample[stamps.names[0]]):
            facts.zone = fixed_zone(0)

    def _take_account(self, table: Records, *, is_one_of_several: bool) -> None:
        load_notes, facts, given = self.load_notes, table.facts, self.options.given()
        load_notes.rows_read += table.load_notes.rows_read
        inside = table.label.removeprefix(str(self.path)).lstrip("/, ")
        load_notes.rejects += [
            replace(reject, reason=f"{inside}: {reject.reason}") if is_one_of_several else reject
            for reject in table.load_notes.rejects
        ]
        if facts.vendor:
            load_notes.understood.append(f"format: {facts.vendor}")
        load_notes.understood += table.load_notes.understood
        load_notes.understood += [f"{role}: {name}" for role, name in table.selection.keys.items()]
        if facts.lat is not None and facts.lon is not None and "lon" not in given:
            load_notes.understood.append(f"position: {facts.lat:.6g}, {facts.lon:.7g}")
        load_notes.assumed += table.load_notes.assumed + table.selection.assumed
        load_notes.assumed += [doubt for option, doubt in facts.doubts.items() if option not in given]

    def _grouped(self, pieces: list[Piece]) -> list[list[Piece]]:
        """Gather the pieces of each series. Tables with no position that cover the same period are different nodes."""
        unplaced = [piece for piece in pieces if piece.spec.asset is None and piece.spec.lat is None]
        if any(_overlap(a, b) for a, b in combinations(unplaced, 2) if a.records is not b.records):
            for piece in unplaced:
                piece.spec = replace(piece.spec, asset=piece.records.title or piece.records.file_name.stem)
        groups = defaultdict(list)
        for piece in pieces:
            spec = piece.spec
            place = (spec.lat, spec.lon, spec.height_m, spec.level_hpa, spec.member) if self.kind == "model" else ()
            groups[spec.asset, *place].append(piece)
        return list(groups.values())

    def _merged(self, pieces: list[Piece]) -> SeriesSpec:
        fullest = max(pieces, key=lambda piece: piece.n)
        for piece in pieces:
            if piece.n >= _READINGS_TO_TRUST_STEP and piece.spec.step_s != fullest.spec.step_s:
                raise WindetlError(
                    f"has a step of {duration(piece.spec.step_s)}, but {fullest.records.label} "
                    f"has one of {duration(fullest.spec.step_s)}. A series has one step: load only one of them.",
                    path=piece.records.label,
                )
        spec = fullest.spec
        if spec.step_s is None and fullest.stamp in ("middle", "end"):
            self.load_notes.assumed.append("a single reading has no known interval, so its stamp is kept as it is")
        described = {sensor.asset.lower() for sensor in self.options.sensors if sensor.asset and sensor.height_m}
        is_unknown = spec.height_m is None and spec.level_hpa is None and (spec.asset or "").lower() not in described
        if self.kind != "turbine" and is_unknown:
            self.load_notes.assumed.append(f"the height of {spec.asset or 'the wind'} is unknown (--height)")
        return replace(spec, attributes={k: v for piece in pieces for k, v in piece.spec.attributes.items()})

    def _batches(self, series: list[SeriesSpec], groups: list[list[Piece]]) -> Iterator[pa.Table]:
        """Yield the series in order, several short ones to a batch."""
        try:
            held: list[pl.DataFrame] = []
            for index, (spec, pieces) in enumerate(zip(series, groups, strict=True)):
                held.append(self._readings(spec, pieces).with_columns(series_index=pl.lit(index, pl.Int32)))
                if sum(map(len, held)) >= _BATCH_ROWS or index == len(series) - 1:
                    yield pl.concat(held, how="diagonal").to_arrow()
                    held = []
        finally:
            self.spool.close()

    def _readings(self, spec: SeriesSpec, pieces: list[Piece]) -> pl.DataFrame:
        """Return the readings of one series from its pieces.

        Tables with the same quantities follow each other. Those with none in common are joined on time.
        """
        by_quantities = defaultdict(list)
        for piece in pieces:
            by_quantities[piece.quantities].append(piece.readings(spec.step_s, self.load_notes))
        rows, *others = (pl.concat(frames, how="diagonal") for frames in by_quantities.values())
        for other in others:
            if set(rows.columns) & set(other.columns) <= {"ts", *CHANNELS}:
                other = other.drop(set(CHANNELS).intersection(rows.columns), strict=False)
                copy = pl.int_range(pl.len()).over("ts").alias("copy")
                rows = rows.with_columns(copy).join(other.with_columns(copy), ["ts", "copy"], "full", coalesce=True)
                rows = rows.drop("copy")
            else:
                rows = pl.concat([rows, other], how="diagonal")
        if {"speed_ms", "power_kw"} <= set(rows.columns):
            self._check_power_follows_wind(spec, rows)
        return rows if rows["ts"].is_sorted() else rows.sort("ts", maintain_order=True)

    def _check_power_follows_wind(self, spec: SeriesSpec, rows: pl.DataFrame) -> None:
        running = rows.gather_every(len(rows) // 5000 | 1).filter(pl.col("power_kw") > 0, pl.col("speed_ms") < 25)
        if len(running) > 500 and correlation(running["speed_ms"], running["power_kw"]) < 0.3:
            self.load_notes.assumed.append(
                f"the speed and power columns are the right ones, though the power of {spec.asset} hardly follows "
                "its wind (--map, --power-as)"
            )


def _check_mapped(sheet: Sheet, columns: list[Column], stamps: Stamps, selection: Selection) -> None:
    """Refuse a column that `--map` names and that nothing would read."""
    used = {*stamps.names, *selection.keys.values(), *selection.places.values()}
    used |= {column.name for channel in selection.channels for column in channel.columns.values()}
    for column in columns:
        if not column.is_mapped or column.name in used:
            continue
        if column.role in ("turbine", "lat", "lon", "height"):
            selection.assumed.append(f"{column.name} is not read: other columns tell the series apart")
        else:
            raise WindetlError(
                f"has no place for {column.name} as a {column.role.replace('_', ' ')}: another column fills that role, "
                "or nothing is loaded that it goes with. Leave it out of --map.",
                path=sheet.label,
                option="map",
            )


def _has_values(piece: Piece) -> bool:
    roles = ("speed", "u", "power", "energy")
    return any(piece.records.spreads[c.name].count for role, c in piece.channel.columns.items() if role in roles)


def _overlap(one: Piece, other: Piece) -> bool:
    """Tell whether two pieces cover the same period. Files cut by period may share their first or last day."""
    is_same_level = (one.spec.height_m, one.spec.level_hpa) == (other.spec.height_m, other.spec.level_hpa)
    shared = min(one.span[1], other.span[1]) - max(one.span[0], other.span[0])
    return is_same_level and 2 * shared > min(piece.span[1] - piece.span[0] for piece in (one, other))
