"""Splits grid files into shares of work, and works out one share.

The grid is cut into bands of latitude, and the calendar into groups of months. A share is one band in one group: for
example, 50° to 55° N in every January and February of the record. It thus holds all the values behind its long-run
means, and both sides of any overlap between files, so the sums of different shares simply add up.
"""

import itertools
import math
import tempfile
import threading
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from windetl.database.connect import connect
from windetl.database.session import Session
from windetl.database.wind_scan import compute_in_batches
from windetl.errors import WindetlError, unreadable
from windetl.loading.narrow import NarrowRows
from windetl.loading.readings import store_series
from windetl.readers.grids.fields import FIXED_ROLES, WIND_ROLES
from windetl.readers.grids.plan import plan_units
from windetl.readers.grids.tallies import TalliedSeries
from windetl.readers.grids.unit import GridUnit
from windetl.readers.model import LoadNotes, TimeSeries
from windetl.version import __version__

SHARE_VALUES = 40_000_000
# What comes back from a share, by the name of the scratch file that keeps it.
_RESULTS = {
    "series": "select * exclude (series_id) from stored_series",
    "sums": "select * from atlas_sums",
    "bins": "select * from atlas_bins",
}
# The HDF5 library behind NetCDF 4 is not thread-safe, so one share is read while the one before it is reduced.
_ONE_READER = threading.Lock()
_AT_ONCE = 2
_ROOM = threading.Semaphore(_AT_ONCE)


@dataclass(frozen=True)
class Share:
    """The `months` (1 to 12) of the nodes with `south` <= latitude < `north`. Later units win where they overlap."""

    dataset: str
    units: tuple[GridUnit, ...]
    months: tuple[int, ...]
    south: float
    north: float
    version: str = __version__


@dataclass(frozen=True)
class Result:
    """The tables of one share, and the reader's notes by each unit's first file.

    `repeated` counts the readings that a later file held again, and `changed` the values that it held differently.
    """

    tables: dict[str, pa.Table]
    notes_by_file: dict[Path, LoadNotes]
    repeated: int
    changed: int


def wind_units(paths: Sequence[Path]) -> list[GridUnit]:
    """Return the files' units of work, cut to their wind, land mask and terrain."""
    roles = WIND_ROLES | FIXED_ROLES
    units = [replace(u, fields=[f for f in u.fields if f.role in roles]) for u in plan_units(paths) if u.winds]
    if not units:
        raise WindetlError("holds sea-level pressure but no wind (u and v, or a speed).", path=paths[0])
    for unit in units:
        if not all(sheet.lead.mesh.is_placed for sheet in unit.winds):
            raise WindetlError("gives no position. Use `windetl load reanalysis` for it.", path=unit.paths[0])
    return units


def split(units: Sequence[GridUnit], dataset: str, at_least: int = 1) -> list[Share]:
    """Return shares of about `SHARE_VALUES`. Months are split first, since bands read parts of a file twice."""
    sheets = [sheet for unit in units for sheet in unit.winds]
    wanted = max(math.ceil(sum(len(s.slots) * len(s.lead.mesh) for s in sheets) / SHARE_VALUES), at_least)
    held = [set(_months(unit.stamps).tolist()) for unit in units]
    months = sorted(set[int]().union(*held))
    count = min(wanted, len(months))
    # Each share has a cost of its own, so take the fewest that are no longer than the longest of `count` would be.
    fewest = max(math.ceil(len(months) / math.ceil(len(months) / count)), min(at_least, count))
    groups = [tuple(group.tolist()) for group in np.array_split(months, fewest)]
    meshes = {sheet.lead.mesh.key: sheet.lead.mesh for sheet in sheets}.values()
    lats = np.concatenate([mesh.lat[mesh.distinct] for mesh in meshes])
    cuts = np.linspace(0, 1, math.ceil(wanted / count) + 1)[1:-1]
    # Files that place one node a rounding apart give it one name, to 0.001°, so no edge may part them.
    edges = [-math.inf, *np.unique(np.quantile(lats, cuts).round(3)).tolist(), math.inf]
    return [
        Share(dataset, tuple(u for u, own in zip(units, held, strict=True) if own.intersection(group)), group, *band)
        for group in groups
        for band in itertools.pairwise(edges)
    ]


def work_out(share: Share, scratch: str | None = None, stop: threading.Event | None = None) -> Result:
    """Read a share and reduce it. A warehouse of its own under `scratch` names and describes the series.

    Only the values that need the rules of a load, because files overlap or a value is flagged, are stored there.
    Setting `stop` from another thread ends the reading with the next batch.
    """
    if share.version != __version__:
        raise WindetlError(f"A worker has windetl {__version__}, and this is {share.version}. Install the same on all.")
    with (
        _ROOM,
        tempfile.TemporaryDirectory(prefix="windetl-", dir=scratch) as folder,
        connect(Path(folder) / "share.duckdb", write=True, create=True) as session,
    ):
        notes_by_file: dict[Path, LoadNotes] = {}
        held: list[NarrowRows] = []
        changed = 0
        with _ONE_READER, session.transaction():
            for load_id, (path, content) in enumerate(_contents(share, notes_by_file), 1):
                content.batches = _until(stop, content.batches)
                changed += store_series(session, load_id, path, None, share.dataset, content, held=held)
        tables = [rows.table for rows in held]
        kept = sum(map(len, tables)) + session.value("select count(*) from stored_readings")
        repeated = sum(load_notes.rows_read for load_notes in notes_by_file.values()) - kept
        return Result(_tables(session, tables), notes_by_file, repeated, changed)


def work_through(shares: Sequence[Share]) -> Generator[Result, None, None]:
    """Yield the result of each share, from this machine. Close the generator."""
    pool, stop = ThreadPoolExecutor(_AT_ONCE), threading.Event()
    try:
        yield from pool.map(partial(work_out, stop=stop), shares)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _until(stop: threading.Event | None, batches: Iterable[pa.Table]) -> Iterator[pa.Table]:
    for batch in batches:
        if stop and stop.is_set():
            raise CancelledError
        yield batch


def _tables(session: Session, held: list[pa.Table]) -> dict[str, pa.Table]:
    with session.scoped():
        compute_in_batches(session.workspace, held, quiet=True)
        session.prepare(_RESULTS.values())
        return {name: session.connection.sql(sql).to_arrow_table() for name, sql in _RESULTS.items()}


def _contents(share: Share, notes_by_file: dict[Path, LoadNotes]) -> Iterator[tuple[Path, TimeSeries]]:
    """Yield the share's part of each unit. Units that continue the same series go together, to be stored at once."""
    run: list[tuple[Path, TalliedSeries]] = []
    last = None
    for unit in share.units:
        stamps = unit.stamps[np.isin(_months(unit.stamps), share.months)]
        content = _read(unit, stamps, share)
        notes_by_file[unit.paths[0]] = content.load_notes
        if run and not (stamps[0] > last and content.series == run[0][1].series):
            yield from _joined(run)
            run = []
        if run:
            content.series = run[0][1].series
        run.append((unit.paths[0], content))
        last = stamps[-1]
    yield from _joined(run)


def _read(unit: GridUnit, stamps: NDArray[np.datetime64], share: Share) -> TalliedSeries:
    """Return the unit's series, with batches of those in the share's band."""
    try:
        content = unit.read(stamps=stamps)
        kept = [i for i, spec in enumerate(content.series) if share.south <= round(spec.lat or 0, 3) < share.north]
        return content if len(kept) == len(content.series) else unit.read(stamps=stamps, series=kept)
    except OSError as error:
        raise unreadable(unit.paths[0], error) from error


def _joined(run: list[tuple[Path, TalliedSeries]]) -> Iterator[tuple[Path, TimeSeries]]:
    """Yield the contents as one, unless the share holds nothing of them."""
    tallies: list[pa.Table] = []
    batches = (batch for path, content in run for batch in _batches(path, content, tallies))
    if (first := next(batches, None)) is not None:
        path, content = run[0]
        unique_times = all(part.unique_times for _, part in run)
        yield path, TalliedSeries(content.series, itertools.chain([first], batches), LoadNotes(), unique_times, tallies)


def _batches(path: Path, content: TalliedSeries, tallies: list[pa.Table]) -> Iterator[pa.Table]:
    try:
        yield from content.batches
    except OSError as error:
        raise unreadable(path, error) from error
    tallies += content.tallies


def _months(stamps: NDArray[np.datetime64]) -> NDArray[np.int64]:
    return stamps.astype("datetime64[M]").astype(np.int64) % 12 + 1
