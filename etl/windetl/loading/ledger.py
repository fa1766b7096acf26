"""Which files the warehouse holds: the one account that hand loads, passes and summaries all go by."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from windetl.database.session import Session
from windetl.loading.outdated import outdated_among
from windetl.loading.request import LoadRequest
from windetl.readers.model import PROVISIONAL

Options = dict[str, Any]


@dataclass(frozen=True)
class LoadedFile:
    """One file of a load. Grid files that are read together share a load, and a mask may support several.

    `is_cut` says that a later version of the file has replaced a part of the load, and `is_outdated` that the file
    is at hand and would be read differently today.
    """

    load_id: int
    file: str
    sha256: str
    options: Options
    modified_at: datetime
    part: str | None = None
    is_provisional: bool = False
    is_edited: bool = False
    is_cut: bool = False
    is_outdated: bool = False

    @property
    def is_own(self) -> bool:
        """Whether the load holds this file's readings, and does not just borrow from it."""
        return self.part != "support"

    @property
    def asked(self) -> Options:
        """The options that the user gave, without the position that a grid was cut around."""
        return {key: value for key, value in self.options.items() if key != "around"}


class Ledger:
    """The loads of one kind, site and dataset. With `keep_edits`, a change by hand is no reason to read again."""

    def __init__(self, files: Iterable[LoadedFile] = (), *, keep_edits: bool = False) -> None:
        self.keep_edits = keep_edits
        self.loads: dict[int, list[LoadedFile]] = {}
        self._by_hash: defaultdict[str, list[LoadedFile]] = defaultdict(list)
        self._by_path: defaultdict[str, list[LoadedFile]] = defaultdict(list)
        for file in files:
            self.add(file)

    def add(self, file: LoadedFile) -> None:
        """Note one file of a load."""
        self.loads.setdefault(file.load_id, []).append(file)
        self._by_hash[file.sha256].append(file)
        self._by_path[file.file].append(file)

    def drop(self, load_id: int) -> None:
        """Forget a load."""
        for file in self.loads.pop(load_id):
            self._by_hash[file.sha256].remove(file)
            self._by_path[file.file].remove(file)

    def with_bytes(self, sha256: str) -> list[LoadedFile]:
        """Return every reading of these bytes."""
        return self._by_hash.get(sha256, [])

    def from_path(self, path: str) -> list[LoadedFile]:
        """Return every version that was loaded from this path."""
        return self._by_path.get(path, [])

    def holding(self, sha256: str, options: Options) -> list[LoadedFile]:
        """Return the loads that still hold these bytes as these options would read them now."""
        return [
            file
            for file in self.with_bytes(sha256)
            if file.options == options
            and not (file.is_cut or file.is_outdated or (file.is_edited and not self.keep_edits))
        ]

    def is_renewed(self, load_id: int, options: Options) -> bool:
        """Tell whether a load is outdated, and these options make it again."""
        return all(file.is_outdated and file.options == options for file in self.loads[load_id])

    def replaced_by(self, sha256: str, options: Options) -> set[int]:
        """Return the loads whose place a new reading of these bytes takes: those of the same box."""
        return {f.load_id for f in self.with_bytes(sha256) if f.is_own and f.options.get("bbox") == options.get("bbox")}


def read_ledger(session: Session, request: LoadRequest, at_hand: Collection[str] = ()) -> Ledger:
    """Return the loads of a request's kind, site and dataset. `at_hand` are the hashes of files that could be read."""
    outdated = outdated_among(session, at_hand) if at_hand else set()
    rows = session.rows(
        """select load_id, file, sha256, options, modified_at, part,
            contains(understood::varchar, ?) as is_provisional,
            load_id in (select load_id from windetl_store.load_notes where is_edited) as is_edited,
            load_id in (select load_id from windetl_store.load_notes where is_cut) as is_cut
        from loads where kind = ? and site is not distinct from ? and dataset is not distinct from ?
        order by load_id, part nulls first""",
        [PROVISIONAL, request.kind, request.site, request.dataset],
    )
    files = (
        LoadedFile(**row | {"options": json.loads(row["options"])}, is_outdated=row["load_id"] in outdated)
        for row in rows
    )
    return Ledger(files, keep_edits=request.keep_edits)
