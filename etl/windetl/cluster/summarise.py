"""`report atlas --files`: reduces grid files to sums and histograms, and keeps only those."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyarrow.parquet as pq

from windetl.cluster.shares import Result, split, wind_units, work_through
from windetl.cluster.store import store_results
from windetl.cluster.workers import cluster_at
from windetl.database.connect import connect
from windetl.database.session import Session
from windetl.errors import WindetlError, unreadable
from windetl.loading.aside import set_aside
from windetl.loading.ledger import LoadedFile, read_ledger
from windetl.loading.load import log_file
from windetl.loading.request import LoadRequest
from windetl.loading.sites import check_name
from windetl.loading.sources import Source, check_file_name, find_sources
from windetl.progress import progress_bar
from windetl.readers.grids.unit import GridUnit
from windetl.readers.model import LoadNotes

KIND = "summary"


@dataclass
class Summarised:
    """What a run did. `load_id` is None where the warehouse held every file already."""

    n_files: int
    load_id: int | None = None
    n_series: int = 0
    readings: int = 0
    repeated: int = 0
    changed: int = 0
    replaced: list[int] = field(default_factory=list)
    other_loads: list[int] = field(default_factory=list)
    understood: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)


def summarise_files(warehouse: Path, files: Iterable[str | Path], dataset: str, scheduler: str | None) -> Summarised:
    """Summarise the files as one load, which replaces any earlier run whose files are all among them.

    The warehouse is open only before and after the work, so other commands can use it meanwhile.
    """
    check_name(dataset, "dataset")
    # Workers start in other folders.
    sources = [replace(source, path=source.path.absolute()) for source in find_sources(files)]
    for source in sources:
        check_file_name(source.path)
    units = wind_units([source.path for source in sources])
    try:
        hashes = {source.sha256 for source in sources}
    except OSError as error:
        raise unreadable(error.filename, error) from error
    if warehouse.exists():
        with connect(warehouse) as session:
            held = {i: {file.sha256 for file in run} for i, run in _earlier_runs(session, dataset).items()}
        if any(hashes <= run for run in held.values()):
            return Summarised(len(sources), other_loads=[i for i, run in held.items() if run != hashes])

    outcome = Summarised(len(sources))
    notes_by_file = {unit.paths[0]: LoadNotes() for unit in units}
    with tempfile.TemporaryDirectory(prefix="windetl-") as scratch:
        with _results(units, dataset, scheduler) as results:
            for number, result in enumerate(results):
                _keep(result, Path(scratch), number, notes_by_file, outcome)
        _check_unchanged(sources)
        with connect(warehouse, write=True, create=True) as session, session.transaction():
            runs = _earlier_runs(session, dataset)
            outcome.replaced = _replaced(runs, sources)
            outcome.other_loads = sorted(runs.keys() - outcome.replaced)
            for earlier_id in outcome.replaced:
                set_aside(session, earlier_id, "its files were summarised again")
            load_id: int = session.value("select nextval('load_ids')")
            outcome.load_id = load_id
            outcome.n_series = store_results(session, load_id, dataset, Path(scratch), sources[0].path)
            _log(session, load_id, dataset, sources, notes_by_file, outcome)
    return outcome


def _earlier_runs(session: Session, dataset: str) -> dict[int, list[LoadedFile]]:
    """Return the files of each run. Refuses a dataset that holds readings."""
    if session.value("select count(*) from loads where dataset = ? and kind != ?", [dataset, KIND]):
        raise WindetlError(
            f"Dataset {dataset} holds loaded readings, which summaries could count twice. Leave out --files to "
            "report on them, or use another --dataset."
        )
    return read_ledger(session, LoadRequest(KIND, dataset=dataset)).loads


def _replaced(runs: dict[int, list[LoadedFile]], sources: Sequence[Source]) -> list[int]:
    """Return the runs whose files are all named again, by content or by path."""
    paths, hashes = {source.file for source in sources}, {source.sha256 for source in sources}
    return [i for i, run in runs.items() if all(f.file in paths or f.sha256 in hashes for f in run)]


@contextmanager
def _results(units: list[GridUnit], dataset: str, scheduler: str | None) -> Iterator[Iterator[Result]]:
    if scheduler is None:
        shares = split(units, dataset)
        with closing(work_through(shares)) as results:
            yield _with_progress(results, len(shares))
        return
    with cluster_at(scheduler) as cluster:
        # Two shares a worker keep all busy to the end, and lose little when one dies.
        shares = split(units, dataset, 2 * cluster.count_workers())
        yield _with_progress(cluster.run(shares), len(shares))


def _with_progress(results: Iterator[Result], count: int) -> Iterator[Result]:
    with progress_bar() as show:
        show(f"Share 1 of {count}", 0)
        for done, result in enumerate(results, 1):
            yield result
            show(f"Share {min(done + 1, count)} of {count}", done / count)


def _keep(
    result: Result, scratch: Path, number: int, notes_by_file: dict[Path, LoadNotes], outcome: Summarised
) -> None:
    """Put a share's tables on disk, and add up its counts."""
    for name, table in result.tables.items():
        (scratch / name).mkdir(exist_ok=True)
        pq.write_table(table, scratch / name / f"{number}.parquet")
    for path, load_notes in result.notes_by_file.items():
        notes_by_file[path].rows_read += load_notes.rows_read
        notes_by_file[path].understood += load_notes.understood
        notes_by_file[path].assumed += load_notes.assumed
        outcome.readings += load_notes.rows_read
    outcome.repeated += result.repeated
    outcome.changed += result.changed


def _check_unchanged(sources: list[Source]) -> None:
    now = {source.path: source for source in find_sources(source.path for source in sources)}
    for source in sources:
        if now.get(source.path) != source:
            raise WindetlError("changed while it was being read. Nothing was stored; run this again.", path=source.path)


def _log(
    session: Session,
    load_id: int,
    dataset: str,
    sources: list[Source],
    notes_by_file: dict[Path, LoadNotes],
    outcome: Summarised,
) -> None:
    """Give each file a row of `loads`."""
    outcome.understood = list(dict.fromkeys(note for own in notes_by_file.values() for note in own.understood))
    outcome.assumed = list(dict.fromkeys(note for own in notes_by_file.values() for note in own.assumed))
    if outcome.repeated:
        outcome.assumed.append(
            f"{outcome.repeated:,} readings come again in a newer file, which wins, so each counts once; "
            f"{outcome.changed:,} of their values differ"
        )
    request = LoadRequest(KIND, dataset=dataset)
    for index, source in enumerate(sources):
        load_notes = notes_by_file.get(source.path, LoadNotes())
        if index == 0:
            load_notes = replace(load_notes, assumed=outcome.assumed)
        part, changed = (None, outcome.changed) if index == 0 else ("pair", 0)
        log_file(session, load_id, source, request, load_notes, changed, part=part)
