"""Reads the rows of one table into UTC times and numbers, split by turbine or node, and rejects those it cannot."""

import time
from collections import defaultdict
from dataclasses import dataclass, field

import polars as pl

from windetl.durations import DAY_S
from windetl.errors import WindetlError
from windetl.readers import limits
from windetl.readers.model import LoadNotes, ReadOptions, Reject
from windetl.readers.tables.columns.names import Column
from windetl.readers.tables.columns.selection import Selection
from windetl.readers.tables.columns.units import Spread, stated_unit
from windetl.readers.tables.columns.vocabulary import UNITS
from windetl.readers.tables.layout.preamble import Facts
from windetl.readers.tables.layout.sheets import LINE, Chunk, Sheet
from windetl.readers.tables.series import averaging
from windetl.readers.tables.series.periods import periods_of
from windetl.readers.tables.series.spool import Spool
from windetl.readers.tables.times.clocks import (
    Zone,
    fixed_zone,
    intervals,
    option_zone,
    resolve_repeated_hour,
    to_utc,
    usual_step,
)
from windetl.readers.tables.times.dates import is_open
from windetl.readers.tables.times.stamps import Stamps
from windetl.wording import duration

Key = tuple[str | float | None, ...]

_FUTURE = "the stamp is in the future"


@dataclass
class Part:
    """The rows of one key. `fast_step_s` is set where they are being averaged."""

    fast_step_s: int | None = None
    descending: bool = False
    place: dict[str, float | None] = field(default_factory=dict)
    repeated_hours: list[pl.DataFrame] = field(default_factory=list)


class Records:
    """One table's rows, in the spool. Columns keep the file's units, and are named by `slot`.

    A column whose metadata gives several heights has each row's in the slot `SLOT height`, and those met in `heights`.
    """

    def __init__(
        self,
        sheet: Sheet,
        facts: Facts,
        stamps: Stamps,
        selection: Selection,
        options: ReadOptions,
        spool: Spool,
        *,
        is_measured: bool,
    ) -> None:
        self.facts, self.stamps, self.selection, self.options, self.spool = facts, stamps, selection, options, spool
        self.label, self.title, self.file_name = sheet.label, sheet.title, sheet.member.name
        self.columns = {c.name: c for channel in selection.channels for c in channel.columns.values()}
        self.spreads: defaultdict[str, Spread] = defaultdict(Spread)
        self.parts: dict[Key, Part] = {}
        self.load_notes = LoadNotes()
        self.zone = option_zone(options.tz) or facts.zone
        self.stamp = options.stamp or facts.stamp
        self._slots = {name: f"c{number}" for number, name in enumerate(self.columns)}
        self._turns = {
            self._slots[c.name]: UNITS["direction"][c.unit or "degrees"]
            for c in self.columns.values()
            if c.role == "direction"
        }
        self.periods = periods_of(options.sensors, list(self.columns))
        self.heights: defaultdict[str, set[float]] = defaultdict(set)
        # No zone is further ahead than this.
        self._latest = time.time() + DAY_S if is_measured else float("inf")
        self._token = object()
        self._own_offsets = self._zoned = False
        self._varying: set[int] = set()
        local = stamps.read(sheet.sample)[0].drop_nulls()
        # Whole days belong to their dates, whatever the zone.
        self.is_daily = local.n_unique() > 1 and not (local % DAY_S != 0).any()
        self._read(sheet)

    def slot(self, column: Column) -> str:
        """Return the name under which a column is kept. A user's name could be taken for a pattern."""
        return self._slots[column.name]

    def rows(self, key: Key, slots: list[str] | None = None) -> pl.DataFrame:
        """Return `ts`, in seconds, and these columns, or all, of one key."""
        step_s = self.parts[key].fast_step_s
        wanted = None if slots is None else ["ts", *dict.fromkeys(slots)]
        if step_s is None:
            return self.spool.get((self._token, key), wanted)
        rows = averaging.means(self.spool.get((self._token, key)), self._turns, step_s)
        return rows[wanted] if wanted else rows

    def _read(self, sheet: Sheet) -> None:
        labels = [*self.selection.keys.values(), *self.selection.places.values()]
        names = list(dict.fromkeys([*self.stamps.names, *labels, *self.columns]))
        load_notes = self.load_notes
        for chunk in sheet.chunks(names):
            load_notes.rows_read += chunk.cells.height + len(chunk.rejects)
            load_notes.assumed += chunk.remarks
            load_notes.rejects += self._add(sheet, chunk)
            self.stamps.check_spellings(self.label)
            # A file that is plainly unreadable is refused without reading the rest.
            self._check_rejects(0.5)
        self._check_rejects(limits.REJECTED_SHARE)
        if not self.parts:
            raise sheet.lacks("has no rows that can be read.")
        for key, part in self.parts.items():
            if part.repeated_hours:
                rows = resolve_repeated_hour(pl.concat(part.repeated_hours), descending=part.descending)
                self._keep(key, part, rows)
                load_notes.assumed.append(
                    "in the hour that repeats when clocks go back, row order tells which is which"
                )
        for name, count in sheet.numbers.unread.items():
            line, text = sheet.numbers.first_unread[name]
            if count > self.spreads[name].count and self.columns[name].role in ("speed", "u", "v", "power"):
                raise WindetlError(
                    f"{name} holds text, not numbers, as in line {line:,}: {text[:80]!r}.", path=self.label
                )
            load_notes.assumed.append(
                f"{name} is missing in {count:,} rows that hold no number, such as line {line:,}: {text[:80]!r}"
            )
        self._describe_time()

    def _add(self, sheet: Sheet, chunk: Chunk) -> list[Reject]:
        """Spool a chunk's rows, and return its rejects."""
        cells = chunk.cells
        local, offsets = self.stamps.read(cells)
        keys = [self._key(sheet, role, cells[name]).rename(role) for role, name in self.selection.keys.items()]
        # An interval belongs to the period of the metadata in which it ends.
        within = local - (self.stamp == "end")
        earliest, latest = self._in_utc(local, offsets, self._varying_offsets(within, keys))
        faults = [("the stamp cannot be read", local.is_null()), (_FUTURE, local > self._latest)]
        faults += [(f"the clock skips this time in {self.zone.name}", earliest.is_null())] if self.zone else []
        faults += [(f"has no {self.selection.keys[key.name]}", key.is_null()) for key in keys]
        rejects, is_good = list(chunk.rejects), pl.repeat(True, cells.height, eager=True)
        for reason, is_faulty in faults:
            if (is_faulty := is_faulty & is_good).any():
                rejects += _rejects(sheet, cells.filter(is_faulty), reason)
                is_good &= ~is_faulty
        rows = pl.DataFrame([earliest.rename("ts"), latest.rename("latest"), *keys])
        if not is_good.all():
            rows, cells, within = rows.filter(is_good), cells.filter(is_good), within.filter(is_good)
        for name, column in self.columns.items():
            unit = stated_unit(column, self.options)
            values = sheet.numbers.cast(cells[name], column.role, cells[LINE], unit)
            if self.facts.missing:
                values = values.set(values.is_in([float(code) for code in self.facts.missing]), None)
            if periods := self.periods.get(name):
                values = periods.apply(column, values, within, self.load_notes, has_unit=unit is not None)
                if column.role == "speed" and len(periods.distinct("height_m")) > 1:
                    heights = periods.each(within, "height_m").fill_null(0)
                    self.heights[name].update(heights.filter(values.is_not_null()).unique())
                    rows = rows.with_columns(heights.rename(f"{self._slots[name]} height"))
            self.spreads[name].add(values)
            rows = rows.with_columns(values.rename(self._slots[name]))
        for channel in self.selection.channels:
            if "u" in channel.columns:
                # The mean of fast speeds is not the speed of their mean components.
                east, north = (pl.col(self.slot(channel.columns[role])) for role in "uv")
                rows = rows.with_columns((east**2 + north**2).sqrt().alias(f"{self.slot(channel.columns['u'])} speed"))
        places = [sheet.numbers.cast(cells[name]).rename(role) for role, name in self.selection.places.items()]
        self._split(rows.with_columns(places))
        return sorted(rejects, key=lambda reject: reject.line or 0)

    def _varying_offsets(self, times: pl.Series, keys: list[pl.Series]) -> pl.Series | None:
        """Return each row's offset from UTC, where the file gives one a station or the metadata one a period."""
        if self.options.stamp is None:
            for periods in self.periods.values():
                if periods.each(times.drop_nulls(), "stamps_at_end").drop_nulls().n_unique() > 1:
                    raise WindetlError(
                        "spans a change between stamps at the start and at the end of the interval, by its metadata. "
                        "Split the file there, or give --stamp.",
                        path=self.label,
                        option="stamp",
                    )
        if self.zone is None and self.facts.offsets_s and keys:
            return keys[0].cast(pl.String).replace_strict(self.facts.offsets_s, default=None, return_dtype=pl.Int64)
        for periods in self.periods.values():
            if self.zone is None and periods.distinct("utc_offset_h"):
                return (periods.each(times, "utc_offset_h") * 3600).cast(pl.Int64)
        return None

    def _in_utc(self, local: pl.Series, offsets: pl.Series, varying: pl.Series | None) -> tuple[pl.Series, pl.Series]:
        if self.options.ignore_offsets:
            offsets = offsets.clear(len(offsets))
        if varying is not None:
            offsets = offsets.fill_null(varying)
            self._varying.update(varying.drop_nulls().unique())
        self._own_offsets |= offsets.count() > 0
        self._zoned |= offsets.count() < local.count()
        if self.is_daily:
            return local, local
        stated = local - offsets
        if stated.count() == local.count():
            return stated, stated
        earliest, latest = to_utc(local, self.zone or fixed_zone(0), at_end=self.stamp == "end")
        return stated.fill_null(earliest), stated.fill_null(latest)

    def _key(self, sheet: Sheet, role: str, cells: pl.Series) -> pl.Series:
        if role != "turbine":
            return sheet.numbers.cast(cells).round(5)
        text = cells.cast(pl.String).str.strip_chars()
        return (text.str.strip_suffix(".0") if cells.dtype.is_float() else text).replace("", None)

    def _split(self, rows: pl.DataFrame) -> None:
        roles = list(self.selection.keys)
        if (
            roles
            and len(self.parts.keys() | rows.select(roles).unique().head(limits.SERIES + 1).rows()) > limits.SERIES
        ):
            self._too_many_series()
        groups = rows.partition_by(roles, as_dict=True, include_key=False) if roles else {(): rows}
        for key, own in groups.items():
            if own.is_empty():
                continue
            if key not in self.parts:
                self.parts[key] = self._new_part(own)
            part, own = self.parts[key], own.drop(self.selection.places)
            if (is_open := own["ts"] != own["latest"]).any():
                part.repeated_hours.append(own.filter(is_open))
                own = own.filter(~is_open)
            self._keep(key, part, own.drop("latest"))

    def _too_many_series(self) -> None:
        raise WindetlError(
            f"{' and '.join(self.selection.keys.values())} would make more than {limits.SERIES:,} "
            f"series, which is the limit. Name the right column with --map {next(iter(self.selection.keys))}=COLUMN, "
            "or split the file.",
            path=self.label,
            option="map",
        )

    def _new_part(self, rows: pl.DataFrame) -> Part:
        times = rows["ts"].head(5000)
        gaps = intervals(times)
        step_s = usual_step(gaps)
        changes = times.diff()
        part = Part(descending=bool((changes < 0).sum() > (changes > 0).sum()))
        for role in self.selection.places:
            known = rows[role].filter(rows[role] != 0).sort()
            part.place[role] = known[len(known) // 2] if len(known) else None
        if step_s is not None and step_s < averaging.FASTEST_KEPT_S:
            part.fast_step_s = step_s
            self.load_notes.assumed.append(
                f"readings every {duration(step_s)} are averaged to {duration(averaging.AVERAGED_S)}; "
                f"a mean of under {averaging.MIN_COVERAGE:.0%} of its readings is missing"
            )
        return part

    def _keep(self, key: Key, part: Part, rows: pl.DataFrame) -> None:
        if part.fast_step_s is not None:
            rows = rows.with_columns(pl.col("ts") - (1 if self.stamp == "end" else 0))
            rows = averaging.partial_sums(rows, self._turns)
        self.spool.put((self._token, key), rows)

    def _check_rejects(self, share: float) -> None:
        rejects, rows_read = self.load_notes.rejects, self.load_notes.rows_read
        if len(rejects) > max(limits.REJECTED_ROWS, share * rows_read):
            first = rejects[0]
            hint = " Check --date-order." if "stamp" in first.reason and any(map(is_open, self.stamps.seen)) else ""
            if first.reason == _FUTURE:
                hint += " Mend the dates, or load a model's output with `load reanalysis`."
            raise WindetlError(
                f"{len(rejects):,} of {rows_read:,} rows cannot be read, so none is loaded. "
                f"The first is line {first.line:,}: {first.reason} ({(first.text or '')[:120]!r}).{hint}",
                path=self.label,
            )

    def _describe_time(self) -> None:
        load_notes, names = self.load_notes, " + ".join(self.stamps.names)
        order = f", dates as {self.stamps.order}" if self.stamps.order else ""
        zone: Zone = self.zone or fixed_zone(0)
        if self.is_daily:
            load_notes.understood.append(f"time: {names}, in UTC as whole days{order}")
        elif self._varying:
            zones = " or ".join(fixed_zone(offset_s).name for offset_s in sorted(self._varying))
            load_notes.understood.append(f"time: {names}, in {zones}, as stated for each station or period{order}")
        elif self._own_offsets:
            load_notes.understood.append(
                f"time: {names}, with its own UTC offsets (--ignore-offsets drops them){order}"
            )
            if self._zoned:
                load_notes.assumed.append(f"the stamps that have no offset are in {zone.name} (--tz)")
            elif self.options.tz:
                load_notes.assumed.append("the stamps' own offsets hold, and not --tz (add --ignore-offsets)")
        else:
            load_notes.understood.append(f"time: {names}, in {zone.name}{order}")
            if self.zone is None:
                load_notes.assumed.append("the stamps are in UTC (--tz)")

    @property
    def zone_is_assumed(self) -> bool:
        """Whether nothing says what clock the stamps follow."""
        return self.zone is None and not self._own_offsets


def _rejects(sheet: Sheet, cells: pl.DataFrame, reason: str) -> list[Reject]:
    lines = cells[LINE].to_list()
    texts = sheet.lines(lines) or [
        ",".join("" if c is None else str(c) for c in row) for row in cells.drop(LINE).rows()
    ]
    return [Reject(line, reason, text[:500]) for line, text in zip(lines, texts, strict=True)]
