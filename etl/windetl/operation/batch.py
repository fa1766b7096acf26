"""Loads and unloads many files in one transaction."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

import duckdb

from windetl.database.session import Session
from windetl.database.steps import EVERYTHING, Change
from windetl.errors import WindetlError
from windetl.interrupts import is_interrupt
from windetl.loading.kinds import find_kind
from windetl.loading.load import load_files
from windetl.loading.request import LoadRequest
from windetl.loading.sites import sites_using
from windetl.loading.summary import LoadSummary
from windetl.loading.unload import remove_load
from windetl.operation.holdings import Holdings
from windetl.operation.inbox import Arrival
from windetl.operation.outcome import explain


class FileFailure(Exception):
    """A file could not be loaded. The message starts with its name in the project."""

    def __init__(self, arrival: Arrival, reason: str) -> None:
        super().__init__(f"{arrival.name}: {reason}")
        self.arrival = arrival


class Batch(Session):
    """A session whose loads share the transaction of `together`, which recomputes each of their sites once."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        super().__init__(connection)
        self._stale: dict[str, set[Change]] = {}
        self.loaded: dict[Arrival, LoadSummary] = {}

    @contextmanager
    def together(self) -> Iterator[None]:
        """Run a block of loads and removals entirely or not at all."""
        self._stale, self.loaded = {}, {}
        with super().transaction():
            yield
            for site, changes in sorted(self._stale.items()):
                super().recompute([site], changes)

    @contextmanager
    def transaction(self, *, commit: bool = True) -> Iterator[None]:
        """Leave the transaction to `together`."""
        yield

    def recompute(self, sites: Iterable[str], changes: Collection[Change] = EVERYTHING) -> None:
        """Leave the work to `together`."""
        for site in sites:
            self._stale.setdefault(site, set()).update(changes)

    def remove(self, request: LoadRequest, load_ids: Collection[int]) -> None:
        """Take out these loads, which are all of this request's kind, site and dataset."""
        if load_ids:
            sites = sites_using(self, request.site, request.dataset)
            for load_id in sorted(load_ids, reverse=True):
                remove_load(self, load_id)
            self.recompute(
                [*sites, *sites_using(self, request.site, request.dataset)], {find_kind(request.kind).changes}
            )

    def load(self, arrivals: list[Arrival]) -> None:
        """Load those of these files that the warehouse lacks, in their order, and note them in `loaded`."""
        for entry, run in groupby(arrivals, lambda arrival: arrival.entry):
            held = Holdings(self, entry.request)
            files = {arrival.path: arrival for arrival in run}
            lacking = {path: a for path, a in files.items() if not held.of(a.sha256, a.options)}
            if not lacking:
                continue
            # A grid file may need others that are loaded already, and a new mask applies to those too.
            if entry.request.kind != "reanalysis":
                files = lacking
            try:
                summaries = load_files(self, files, entry.request)
            except (duckdb.OutOfMemoryException, duckdb.FatalException, duckdb.IOException):
                raise
            except Exception as error:
                if isinstance(error, WindetlError) and (named := files.get(Path(error.path or ""))):
                    raise FileFailure(named, error.reason) from error
                reason = explain(error)
                raise FileFailure(self._culprit(list(lacking.values())), reason) from error
            self.loaded |= {files[summary.path]: summary for summary in summaries if summary.is_new}

    def _culprit(self, arrivals: list[Arrival]) -> Arrival:
        """Where an error names no file, find the first that cannot be loaded after those before it."""
        good, bad = 0, len(arrivals)
        while bad - good > 1:
            middle = (good + bad) // 2
            self.roll_back()
            self.connection.begin()
            try:
                load_files(self, [arrival.path for arrival in arrivals[:middle]], arrivals[0].entry.request)
            except Exception as error:
                if is_interrupt(error):
                    raise
                bad = middle
            else:
                good = middle
        return arrivals[good]
