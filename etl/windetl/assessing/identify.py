"""Tells from its content what one file is."""

import re
import zipfile
from dataclasses import replace
from pathlib import Path

import polars as pl

from windetl.assessing import lists
from windetl.assessing.series import TURBINE_FILE, judge_series
from windetl.assessing.verdict import Verdict, estimate_in, words_of
from windetl.durations import SHORTEST_MONTH_S
from windetl.errors import WindetlError, unreadable
from windetl.loading.sources import check_file_name
from windetl.operation.outcome import explain
from windetl.readers.grids.containers import find_parts
from windetl.readers.iea43 import is_json, read_metadata
from windetl.readers.meters import is_meter, read_meter
from windetl.readers.model import ReadOptions
from windetl.readers.status.columns import looks_like_log
from windetl.readers.status_logs import is_status_log
from windetl.readers.tables.container.members import Member, open_members
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.layout.table import each_sheet
from windetl.readers.tables.text.decoding import NotThisKind

_FOREIGN = {
    rb"%PDF": "a PDF",
    rb"\xff\xd8\xff|\x89PNG|GIF8|II\*\0|MM\0\*|RIFF|....ftyp": "a picture or a recording",
    rb"(?i)\s*<(!doctype html|html)": "a web page",
    rb"........DUCK|SQLite format": "a database",
}
_PACKED = rb"7z\xbc\xaf|Rar!|.{257}ustar"
# No list of turbines, curves or periods is larger, so a larger file is not read whole to find out.
_LARGEST_LIST_BYTES = 8 << 20
_LEAST_DIGIT_SHARE = 0.12
_ARCHIVE = Verdict("archive", "It holds files or sheets of several kinds.")
_LOG = Verdict("taken", "It is a log of events.", "status")
_REPORT = Verdict("own", "It is a report of windetl's.")
_NOTHING = Verdict("foreign", "It holds nothing that windetl reads.")


def identify(path: Path) -> Verdict:
    """Return what a file is, as far as the file alone can tell."""
    try:
        check_file_name(path)
        if re.search(r"[\x00-\x1f\x7f]", str(path)):
            raise WindetlError("its name has a control character. Rename it.")
        return _identify(path)
    except OSError as error:
        return Verdict("unreadable", unreadable(path, error).reason)
    except NotThisKind:
        return _NOTHING
    except WindetlError as error:
        return Verdict("unreadable", error.reason, needs=error.option)
    except Exception as error:
        # A data room holds anything, and one odd file must not stop the rest.
        return Verdict("unreadable", f"cannot be read: {explain(error)}")


def _identify(path: Path) -> Verdict:
    with path.open("rb") as file:
        head = file.read(512)
    if not head:
        return Verdict("foreign", "It is empty.")
    if parts := find_parts(path):
        if head.startswith(b"PK") and _count(path) > len(parts):
            return _ARCHIVE
        from windetl.assessing.grids import judge_grid

        return judge_grid(path, parts)
    for pattern, what in _FOREIGN.items():
        if re.match(pattern, head, re.S):
            return Verdict("foreign", f"It is {what}.")
    if re.match(_PACKED, head, re.S):
        return Verdict("unreadable", "is packed by a method that windetl lacks. Unpack it first.")
    if head.startswith(b"PK") and _is_document(path):
        return Verdict("foreign", "It is a document.")
    with open_members(path) as members:
        if len(members) == 1 and is_json(members[0]):
            return _judge_json(members[0])
        try:
            verdict = _judge_tables(path, members)
        except WindetlError as error:
            verdict = Verdict("unreadable", error.reason, needs=error.option)
        is_prose = verdict.state == "unreadable" and verdict.kind != "assets" and _is_prose(members[0])
        return _NOTHING if is_prose else verdict


def _is_prose(member: Member) -> bool:
    """Tell a letter from a faulty table of data, which has many digits. A reader refuses both alike."""
    start = next(member.pieces(), b"").replace(b"\0", b"")
    return member.form == "text" and len(re.findall(rb"\d", start)) < _LEAST_DIGIT_SHARE * len(start)


def _count(path: Path) -> int:
    with zipfile.ZipFile(path) as archive:
        return sum(not entry.is_dir() for entry in archive.infolist())


def _is_document(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return bool({"word/document.xml", "ppt/presentation.xml", "doc.kml"}.intersection(archive.namelist()))


def _judge_json(member: Member) -> Verdict:
    data = member.whole()
    if b"measurement_location" not in data:
        return _NOTHING
    sensors = read_metadata(member).table.to_pylist()
    names = frozenset(row["asset"].lower() for row in sensors if row["asset"] and row["measures"] == "speed")
    position = next(((row["lat"], row["lon"]) for row in sensors if row["lat"] is not None), None)
    verdict = Verdict("taken", "It is IEA Task 43 metadata.", "mast", names=names, position=position, is_metadata=True)
    if re.search(rb'"measurement_station_type_id"\s*:\s*"(reanalysis|virtual_met_mast)"', data):
        return replace(verdict, state="doubtful", reason="It is the IEA Task 43 metadata of a model, not of a mast.")
    return verdict


def _judge_tables(path: Path, members: list[Member]) -> Verdict:
    def judge(sheet: Sheet) -> tuple[Verdict | None, tuple[str, ...]]:
        if _is_report(sheet):
            return _REPORT, ()
        # A log may note the wind and the power at each event.
        return _LOG if looks_like_log(sheet) else judge_series(sheet), tuple(sheet.names)

    found: list[tuple[Verdict | None, tuple[str, ...]]] = []
    others: list[str] = []
    try:
        for one in each_sheet(path, members, judge, others):
            if one[0] is _REPORT and len(members) == 1:
                return _REPORT
            found.append(one)
    except WindetlError as error:
        if len(members) > 1:
            return _ARCHIVE
        if not isinstance(error.__cause__, NotThisKind) and error.reason != "is empty.":
            raise
    if len(members) == 1 and len(found) <= 1:
        return _judge_one(path, *(found[0] if found else (None, ())))
    is_alike = len(members) == 1 and len({len(columns) for _, columns in found}) == 1
    if is_alike and not any(verdict and verdict.state == "taken" for verdict, _ in found) and is_meter(path):
        return _judge_meter(path, None)
    # A sheet that holds no table is a cover or a note. A file of an archive may be a curve or metadata.
    verdicts = [verdict for verdict, _ in found if verdict]
    is_whole = len(verdicts) == len(found) and not (others and len(members) > 1)
    return (_as_one(verdicts) if is_whole else None) or _ARCHIVE


def _as_one(verdicts: list[Verdict]) -> Verdict | None:
    """Return the verdict on tables that one load reads together: turbines' records, logs, or one mast's."""
    first = min(verdicts, key=lambda verdict: verdict.needs is not None)
    if any((verdict.state, verdict.kind) != ("taken", first.kind) for verdict in verdicts):
        return None
    if first.kind in ("mast", "status"):
        return first if all(verdict.columns == first.columns for verdict in verdicts) else None
    if first.kind != "scada":
        return None
    names = frozenset().union(*(verdict.names for verdict in verdicts))
    first = replace(first, names_turbines=True)
    if all(verdict.keys == first.keys for verdict in verdicts):
        return replace(first, names=names)
    return replace(first, reason="It has wind and power.", keys={}, names=names)


def _is_report(sheet: Sheet) -> bool:
    return sheet.title == "Findings" and "UTC by windetl" in str([*sheet.preamble, *sheet.names, *sheet.sample.rows()])


def _judge_one(path: Path, series: Verdict | None, columns: tuple[str, ...]) -> Verdict:
    """Judge a file with one table at most. A list of turbines may have dates and powers too."""
    if series is _LOG or (series is None and is_status_log(path)):
        if lists.names_exclusions(path, columns):
            return Verdict("doubtful", "It may be a log of stops, or periods to leave out.", "exclusions")
        return _LOG
    # A farm's monthly report may give the wind beside the energy.
    is_dense = series is not None and series.step_s is not None and series.step_s < SHORTEST_MONTH_S
    if series and is_dense and (series.kind in ("mast", "reanalysis") or (series.kind == "scada" and not series.keys)):
        return series
    is_small = path.stat().st_size <= _LARGEST_LIST_BYTES
    for judge in (lists.judge_exclusions, lists.judge_assets, lists.judge_terrain) if is_small and columns else ():
        if verdict := judge(path, columns):
            return verdict
    if not (series and is_dense and series.kind == "scada") and columns and is_meter(path):
        return _judge_meter(path, series.step_s if series and is_dense else None)
    return series or (lists.judge_curve(path, columns) if is_small else None) or _NOTHING


def _judge_meter(path: Path, step_s: float | None) -> Verdict:
    if word := estimate_in(path.stem) or re.search(r"\b(import\w*|consum\w+|loss\w*|lost)\b", words_of(path.stem)):
        said = word if isinstance(word, str) else word[0]
        return Verdict("doubtful", f"Its name says {said}, so it may not be what the farm produced.", "meter")
    if TURBINE_FILE.search(words_of(path.stem)):
        return Verdict("doubtful", "It has energy, and is named as one turbine is.", "meter")
    if step_s is None:
        # Months and years are few, so the file is read whole.
        try:
            periods = pl.DataFrame(read_meter(path, ReadOptions()).table)
        except WindetlError as error:
            return Verdict("unreadable", error.reason, "meter", needs=error.option)
        step_s = periods.select((pl.col("stop_ts") - pl.col("start_ts")).dt.total_seconds().median()).item()
    return Verdict("taken", "It has a farm's energy.", "meter", step_s=step_s)
