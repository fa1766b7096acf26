"""The library behind the commands: a handle on a warehouse file.

Each method opens the file, does its work and closes it, so a handle holds no lock.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from windetl.database.connect import connect
from windetl.database.query import run_query
from windetl.database.session import Row
from windetl.database.sqltext import Scalar

if TYPE_CHECKING:
    from windetl.loading.summary import LoadSummary
    from windetl.rendering.status import Status

Files = str | Path | Iterable[str | Path]


class Warehouse:
    """A warehouse file. The first load creates it."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)

    def load(
        self,
        kind: str,
        files: Files,
        *,
        site: str | None = None,
        dataset: str | None = None,
        dry_run: bool = False,
        **options: Any,
    ) -> "list[LoadSummary]":
        """Load files, folders or globs in one transaction. `options` are the fields of `ReadOptions`."""
        from windetl.loading.load import LoadRequest, load_files
        from windetl.readers.model import ReadOptions

        request = LoadRequest(kind, site, dataset, ReadOptions(**options))
        names = [files] if isinstance(files, str | Path) else files
        with connect(self.path, write=True, create=True) as session:
            return load_files(session, names, request, dry_run=dry_run)

    def unload(self, load_id: int) -> Row:
        """Undo a load, and return its row of `loads`."""
        from windetl.loading.unload import unload

        with connect(self.path, write=True) as session:
            return unload(session, load_id)

    def set_settings(self, site: str, values: Mapping[str, Scalar]) -> bool:
        """Store a site's settings, and tell whether any changed. None restores a default."""
        from windetl.loading.sites import set_settings

        with connect(self.path, write=True, create=True) as session:
            return set_settings(session, site, values)

    def settings(self, site: str) -> list[Row]:
        """Return a site's rows of the `settings` view."""
        with connect(self.path) as session:
            session.require_site(site)
            return session.rows("select * exclude (site) from settings where site = ? order by topic, key", [site])

    @contextmanager
    def query(self, sql: str, *, write: bool = False) -> Iterator[duckdb.DuckDBPyRelation | None]:
        """Run SQL and yield its last statement's result, if it has one. The file is locked until the block ends."""
        with connect(self.path, write=write, create=write) as session, run_query(session, sql, write=write) as result:
            yield result

    def status(self) -> "Status":
        """Return the sites, series and loads, and what can be reported."""
        from windetl.rendering.status import read_status

        with connect(self.path) as session:
            return read_status(session)

    def report(self, kind: str, output: str | Path, *, site: str | None = None, dataset: str | None = None) -> Path:
        """Write a report in the format that the suffix of `output` names."""
        from windetl.rendering.kinds import find_report
        from windetl.rendering.run import run_report
        from windetl.rendering.writers import find_writer, write_report

        definition, writer = find_report(kind, site=site, dataset=dataset), find_writer(Path(output))
        with connect(self.path) as session:
            result = run_report(session, definition, site=site, dataset=dataset)
        return write_report(result, writer, Path(output))
