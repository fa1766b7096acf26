"""Reads status logs: intervals that may overlap, changes of state, and events with a user's table of codes."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from windetl.errors import WindetlError
from windetl.readers import limits
from windetl.readers.model import LoadNotes, ReadOptions, Reject, Rows
from windetl.readers.status import categories as c
from windetl.readers.status.codes import Codes, key_of, read_codes
from windetl.readers.status.columns import Roles, find_roles, holds_measurements, looks_like_log
from windetl.readers.status.lasts import as_intervals, as_states, with_period
from windetl.readers.status.times import read_times
from windetl.readers.tables.container.members import open_members
from windetl.readers.tables.layout.preamble import Facts, read_preamble
from windetl.readers.tables.layout.sheets import LINE, Sheet, all_rows
from windetl.readers.tables.layout.table import each_sheet
from windetl.readers.tables.series.pieces import named_by_file
from windetl.readers.tables.text.decoding import NotThisKind
from windetl.readers.tables.times.clocks import fixed_zone, option_zone, to_utc
from windetl.readers.tables.times.dates import cut_stamps, to_seconds

_TEXTS = ("code", "subcode", "category", "severity", "message")
_TIMES = {"start": "start_ts", "stop": "stop_ts", "log_start": "log_start_ts", "log_stop": "log_stop_ts"}


def is_status_log(path: Path) -> bool:
    """Tell from its first lines whether a file is a status log, or an archive or workbook that holds one."""
    with suppress(WindetlError, OSError), open_members(path) as members:
        return any(each_sheet(path, members, looks_like_log, [], lenient=True))
    return False


def read_status_log(path: Path, options: ReadOptions) -> Rows:
    """Read every log in a file, and give each row its category of IEC 61400-26-1, if it has one."""
    codes = None if options.codes is None else read_codes(options.codes)
    load_notes, passed_over = LoadNotes(), list[str]()
    with open_members(path) as members:
        logs = each_sheet(
            path, members, lambda s: _Log(s, options, codes, load_notes).read(), passed_over, lenient=True
        )
        rows = pl.concat(list(logs))
    if passed_over:
        load_notes.assumed.append(f"not read, as no status log: {', '.join(passed_over[:8])}")
    first, last = (datetime.fromtimestamp(t, UTC) for t in rows.select(pl.min("start"), last=pl.max("start")).row(0))
    names = rows["asset"].unique().sort().to_list()
    more = f" and {len(names) - 8:,} more" if len(names) > 8 else ""
    counts = rows["category"].drop_nulls().value_counts().sort("count", "category", descending=True).rows()
    load_notes.understood += [
        f"turbines: {', '.join(names[:8])}{more}, from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M} UTC",
        f"rows with a category: {', '.join(f'{name} {n:,}' for name, n in counts) or 'none'}",
    ]
    stamps = [(pl.col(name) * 1_000_000).cast(pl.Datetime("us")).alias(stored) for name, stored in _TIMES.items()]
    return Rows(rows.with_columns(stamps).drop(*_TIMES).to_arrow(), load_notes)


class _Log:
    """One table of a file."""

    def __init__(self, sheet: Sheet, options: ReadOptions, codes: Codes | None, load_notes: LoadNotes) -> None:
        self.sheet, self.options, self.codes, self.load_notes = sheet, options, codes, load_notes
        self.roles: Roles = find_roles(sheet, options.map)
        self.facts: Facts = read_preamble(sheet)
        self.has_ends = "stop" in self.roles or "duration" in self.roles
        self.is_enercon = "subcode" in self.roles and "status" in " ".join(self.roles.get("code", [])).lower()

    def read(self) -> pl.DataFrame:
        """Return its rows, with times in seconds."""
        sheet, roles, load_notes = self.sheet, self.roles, self.load_notes
        if "start" not in roles or roles.keys() <= {"start", "turbine"}:
            problem = "is not a status log: it needs a time, and an end, a code, a category or a message."
            raise sheet.lacks(f"{problem} Name them with --map start=COLUMN, stop=, code= or message=.", option="map")
        if holds_measurements(sheet) and not (self.options.map or self.codes or looks_like_log(sheet)):
            raise sheet.lacks("holds measurements. To read a status from it, give --map code=COLUMN.", option="map")
        whole = all_rows(sheet)
        cells = whole.cells.with_columns(pl.exclude(LINE).cast(pl.String).str.strip_chars().replace("", None))
        self.facts.date_order = "dmy" if self.is_enercon else None
        texts = {role: cells[roles[role][0]] if role in roles else None for role in (*_TEXTS, "turbine")}
        rows = read_times(sheet, cells, roles, self.facts, self.options, load_notes).with_columns(
            *(pl.lit(text, pl.String).alias(role) for role, text in texts.items()), line=cells[LINE].cast(pl.Int64)
        )
        rows = self._timed(self._named(self._sound(rows, cells, whole.rejects)))
        load_notes.assumed += whole.remarks
        load_notes.understood.append(", ".join(f"{role}: {' + '.join(names)}" for role, names in roles.items()))
        return rows.select("asset", "line", *_TIMES, "code", "category", "message", "is_calm", "is_state")

    def _sound(self, rows: pl.DataFrame, cells: pl.DataFrame, rejects: list[Reject]) -> pl.DataFrame:
        """Set aside the rows that cannot be read, and refuse a log with many."""
        total = rows.height + len(rejects)
        if rows["turbine"].count():
            is_nameless = pl.col("turbine").is_null() & pl.col("problem").is_null()
            rows = rows.with_columns(problem=pl.when(is_nameless).then(pl.lit("names no turbine")).otherwise("problem"))
        is_faulty = rows["problem"].is_not_null()
        text = cells.filter(is_faulty).select(pl.concat_str(pl.exclude(LINE).fill_null(""), separator=","))
        faulty = zip(rows.filter(is_faulty).select("line", "problem").rows(), text.to_series(), strict=True)
        rejects = [*rejects, *(Reject(line, problem, text[:500]) for (line, problem), text in faulty)]
        if is_faulty.all() or len(rejects) > max(limits.REJECTED_ROWS, limits.REJECTED_SHARE * total):
            first = rejects[0]
            raise (NotThisKind if is_faulty.all() and not looks_like_log(self.sheet) else WindetlError)(
                f"has {len(rejects):,} rows of {total:,} that cannot be read. Line {first.line} {first.reason}: "
                f"{(first.text or '')[:120]!r}.",
                path=self.sheet.label,
            )
        self.load_notes.rows_read += total
        self.load_notes.rejects += rejects
        return rows.filter(~is_faulty)

    def _named(self, rows: pl.DataFrame) -> pl.DataFrame:
        names = rows["turbine"].str.replace(r"^(\d+)\.0$", "${1}")
        given = self.options.turbine
        if given and names.n_unique() > 1:
            raise WindetlError(
                "names several turbines itself, so --turbine cannot apply.", path=self.sheet.label, option="turbine"
            )
        if names.count() and not given:
            return rows.with_columns(asset=names)
        name = given or self.facts.turbine
        if name is None:
            span = rows.select(pl.min("start"), last=pl.max("start")).row(0)
            name = named_by_file(self.sheet.member.name, self.sheet.title, span)
            self.load_notes.assumed.append(f"the turbine is {name}, after the file (--turbine)")
        return rows.with_columns(asset=pl.lit(name))

    def _timed(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Give each row its category and its end."""
        rows = self._with_categories(rows)
        ends_stops = rows.filter(pl.col("stop").is_null(), category=c.RUNNING).height > 0
        ends_stops = ends_stops or self.is_enercon or (self.codes is not None and self.codes.has_running)
        if not self.has_ends and not ends_stops:
            raise WindetlError(
                "has no end times, and no row that says when a turbine runs again. Name the end with "
                "--map stop=COLUMN, or give such a code the category running in a table for --codes.",
                path=self.sheet.label,
                option="codes",
            )
        if self.has_ends and (not ends_stops or "severity" in self.roles):
            rows = as_intervals(rows, self.load_notes)
        else:
            rows = as_states(rows)
            self.load_notes.understood.append("a row without an end lasts until the turbine's next that has a category")
        return with_period(rows, self._stated_period(), has_ends=self.has_ends)

    def _with_categories(self, rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.with_columns(is_ended=pl.col("stop").is_not_null())
        kinds = rows.group_by(*_TEXTS, "is_ended", maintain_order=True).len()
        found = [self._category(**kind) for kind in kinds.drop("len").iter_rows(named=True)]
        kinds = kinds.hstack(pl.DataFrame(found, dict.fromkeys(("found", "id", "text"), pl.String), orient="row"))
        self._check_known(kinds)
        rows = rows.join(kinds, on=[*_TEXTS, "is_ended"], nulls_equal=True, how="left", maintain_order="left")
        category = pl.col("found").replace({c.CALM: c.WEATHER, c.HARSH: c.WEATHER, c.NOTHING: None})
        if self.roles.keys().isdisjoint(_TEXTS):
            self.load_notes.assumed.append(f"each row is a stop, and as it gives no cause, a {c.FAULT.lower()}")
            category = pl.when(pl.col("stop") > pl.col("start")).then(category)
        return rows.with_columns(
            category=category, is_calm=pl.col("found").eq_missing(c.CALM), code="id", message="text"
        )

    def _category(self, *, is_ended: bool, **row: str | None) -> tuple[str | None, str | None, str | None]:
        """Return a row's category, its whole code and its message. The user's table overrules the log."""
        code, message, stated = row["code"] and key_of(row["code"]), row["message"], row["category"]
        full = f"{code}:{key_of(row['subcode'])}" if code and row["subcode"] else code
        keys, texts = [*filter(None, dict.fromkeys([full, code]))], [*filter(None, [message, stated, row["severity"]])]
        if meaning := self.codes and self.codes.find(keys, texts, takes_rest=is_ended or not self.has_ends):
            message = message or meaning.description
            is_running = meaning.is_not_stopping and not self.has_ends
            category: str | None = c.RUNNING if is_running else meaning.category
        elif "severity" in self.roles:
            category = c.of_severity(row["severity"], stated, message)
        elif "category" in self.roles:
            category = c.find_category(stated) if stated else c.NOTHING
        elif self.is_enercon:
            category = c.of_enercon(code, message)
        else:
            category = c.FAULT if self.roles.keys().isdisjoint(_TEXTS) else None
        return c.weather_of(message) if category == c.WEATHER else category, full, message

    def _check_known(self, kinds: pl.DataFrame) -> None:
        """Refuse a log whose rows have no known meaning, and tell of those that a table of codes leaves out."""
        unknown = kinds.filter(pl.col("found").is_null())
        if unknown.is_empty():
            return
        column = next(role for role in ("severity", "category", "code", "message") if role in self.roles)
        # Readings in a text make each row differ.
        name = pl.col(column).str.replace(r"\s*-?\d.*", "*") if column == "message" else pl.col(column)
        ended = unknown.filter("is_ended")
        common = (ended if ended.height else unknown).group_by(name.alias("name")).agg(pl.sum("len")).drop_nulls()
        common = common.filter(pl.col("name") != "*").sort("len", "name", descending=[True, False])
        examples = "; ".join(common["name"].head(6))
        if self.codes is not None and (unknown.height < kinds.height or (self.has_ends and "code" in self.roles)):
            self.load_notes.assumed.append(
                f"{unknown['len'].sum():,} rows are not in the table of codes, and count for nothing ({examples})"
            )
            return
        heading = "code" if column == "code" else "message"
        problem = "has no row that the table of codes names" if self.codes else "does not say which rows stop a turbine"
        if column in ("severity", "category") and not self.codes:
            problem = "has categories that windetl does not know"
        rest = " A line that starts with `*,` takes all other rows that have an end." if self.has_ends else ""
        raise WindetlError(
            f"{problem}. Give --codes FILE: a table with the header `{heading},category` and a line for each that "
            f"matters, such as `{next(iter(common['name']), '*')},fault`. In a {heading}, * stands for any text.{rest} "
            f"The categories are those of IEC 61400-26-1, or {c.SIMPLE_WORDS}. "
            f"The commonest{' that have an end' * (ended.height > 0)} are: {examples}.",
            path=self.sheet.label,
            option="codes",
        )

    def _stated_period(self) -> tuple[int, int] | None:
        match = re.search(r"time interval:\s*(\d{4}-[-\d :]+?) - (\d{4}-[-\d :]+\d)", self.facts.text, re.I)
        if match is None:
            return None
        zone = option_zone(self.options.tz) or self.facts.zone or fixed_zone(0)
        first, last = to_utc(to_seconds(*cut_stamps(pl.Series(match.groups())), None)[0], zone)[0]
        return (first, last) if first and last and first < last else None
