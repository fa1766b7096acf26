"""One short connection to the warehouse, on which windetl's views are made as queries name them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import duckdb

from windetl.database import copies, freshness
from windetl.database.catalogue import Catalogue, catalogue
from windetl.database.ownership import Objects
from windetl.database.parsing import Names, names_in
from windetl.database.scope import Scope
from windetl.database.sqltext import bind
from windetl.database.steps import EVERYTHING, Change, steps
from windetl.database.workspace import Made, Workspace
from windetl.errors import WindetlError

Row = dict[str, Any]


class Session:
    """Wraps a DuckDB connection. Get one from `windetl.database.connect.connect`."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, known: Catalogue | None = None) -> None:
        self.connection = connection
        self.known = known or catalogue()
        self.workspace = Workspace(connection, self.known)
        self._before_transaction: dict[str, Made] | None = None
        self._is_sharing = False

    def execute(self, sql: str, parameters: Sequence[object] | None = None) -> duckdb.DuckDBPyConnection:
        """Run windetl's own SQL."""
        self.workspace.define(names_in(sql).counts())
        return self.connection.execute(sql, parameters)

    def rows(self, sql: str, parameters: Sequence[object] | None = None) -> list[Row]:
        """Run a query and return its rows as dicts."""
        cursor = self.execute(sql, parameters)
        names = [column[0] for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]

    def value(self, sql: str, parameters: Sequence[object] | None = None) -> Any:
        """Run a query and return its first value, or None where it has no row."""
        rows = self.execute(sql, parameters).fetchall()
        return rows[0][0] if rows else None

    @contextmanager
    def scoped(self, scope: Scope | None = None) -> Iterator[None]:
        """Within the block, cut the views to a scope, and read stored results. What is computed goes with it."""
        outer = self.workspace.scope
        if self._is_sharing and outer == scope:
            yield
            return
        self.workspace.enter(scope or Scope())
        try:
            yield
        except BaseException:
            # A transaction that has failed refuses all but its rollback, which tidies up.
            with suppress(duckdb.Error):
                self.workspace.enter(outer)
            raise
        self.workspace.enter(outer)

    @contextmanager
    def sharing(self, scope: Scope) -> Iterator[None]:
        """Keep a scope for several pieces of work, so that each finds the shared views that the others computed."""
        with self.scoped(scope):
            self._is_sharing = True
            try:
                yield
            finally:
                self._is_sharing = False

    def prepare(self, queries: Iterable[str | Names], *, materialize: Collection[str] = ()) -> None:
        """Within a scope, compute once what these queries would compute several times, and what is to `materialize`."""
        parts = [names_in(query) if isinstance(query, str) else query for query in queries]
        named = sum((part.counts() for part in parts), Counter[str]())
        if self._is_sharing:
            # Whatever is needed now may be needed again.
            named += named
        # Batches compute all of the scope, on connections that cannot see an open transaction.
        wants_all = len(parts) > 1 or not any(part.has_conditions for part in parts)
        in_batches = partial(_in_batches, self) if wants_all and self._before_transaction is None else None
        self.workspace.define(named, materialize=materialize, share=True, in_batches=in_batches)

    def prepare_own(self, names: Names, own: Collection[str]) -> None:
        """Prepare a user's query, from what `Workspace.with_own` found, so that their `own` objects are not hidden."""
        if names.lists_catalogue:
            self.define_all()
        named = [name for name in names.counts() if name in self.known.definitions]
        clashes = {*own}.intersection(self.known.closure(named)) if any(name in self.known for name in own) else set()
        # What is built on such a name of windetl's is computed first, after which the name is free.
        views = [name for name in named if self.known.definitions[name].object_type == "view"]
        if stuck := clashes.intersection(self.known.closure({*named} - {*views}) if clashes else ()):
            raise WindetlError(f"Your own {min(stuck)} has a name that a macro of this query needs. Rename it.")
        self.prepare([names], materialize=views if clashes else ())
        self.workspace.drop(own)

    def define_all(self) -> None:
        """Make all that the file has no copy of, with its comments, for a query that lists the catalogue."""
        known, workspace = self.known, self.workspace
        workspace.drop([name for name in workspace.made if name in known.definitions])
        objects = Objects(self.connection)
        workspace.define(dict.fromkeys(known.functions, 1))
        names = [name for name in known.closure(known.definitions) if name in known.definitions]
        copies.create_views(self.connection, known, names, temporary=True)
        workspace.made |= {name: Made(known.definitions[name].object_type) for name in names}
        # Listed twice, a relation would confuse.
        workspace.drop(name for name in names if name in objects.copies or name in objects.own)

    @contextmanager
    def transaction(self, *, commit: bool = True) -> Iterator[None]:
        """Run a block entirely or not at all. With `commit=False` it is always undone."""
        self.connection.begin()
        self._before_transaction = dict(self.workspace.made)
        try:
            yield
            if commit:
                self.connection.commit()
                self._before_transaction = None
        finally:
            self.roll_back()

    def roll_back(self) -> None:
        """Undo the open transaction, if there is one."""
        before, self._before_transaction = self._before_transaction, None
        # A fatal error, such as a full disk, has ended the transaction already.
        with suppress(duckdb.Error):
            self.connection.rollback()
        if before is not None:
            with suppress(duckdb.Error):
                self.workspace.rolled_back(before)

    def renew_copies(self) -> None:
        """Bring the views that the file holds for other clients up to date. The caller holds the transaction."""
        self.workspace.drop([name for name in self.workspace.made if name in self.known.definitions])
        copies.renew_copies(self.connection)

    def sites(self) -> list[str]:
        """Return the names of the sites."""
        return [site for (site,) in self.execute("select site from stored_sites order by site").fetchall()]

    def datasets(self) -> list[str]:
        """Return the names of the datasets."""
        rows = self.execute("select distinct dataset from loads where dataset is not null order by dataset").fetchall()
        return [dataset for (dataset,) in rows]

    def require_site(self, site: str) -> None:
        """Refuse a site that the warehouse does not hold."""
        sites = self.sites()
        if site not in sites:
            held = f"It holds: {', '.join(sites)}." if sites else "It holds none yet: see `windetl load --help`."
            raise WindetlError(f"The warehouse has no site {site!r}. {held}", option="site")

    def require_dataset(self, dataset: str) -> None:
        """Refuse a dataset that the warehouse does not hold."""
        names = self.datasets()
        if dataset not in names:
            held = f"It holds: {', '.join(names)}." if names else "It holds none: see `windetl load reanalysis --help`."
            raise WindetlError(f"The warehouse has no dataset {dataset!r}. {held}", option="dataset")

    def forget_results(self, site: str | None, dataset: str | None) -> None:
        """Drop the stored results that a load for this site and dataset bears on. The caller holds the transaction."""
        # Any site may come to use a grid that belongs to none.
        freshness.forget(self.connection, None if site is None else [site], [] if dataset is None else [dataset])

    def recompute(self, sites: Iterable[str], changes: Collection[Change] = EVERYTHING) -> None:
        """Recompute the flags and derived series of these sites, and drop their stored results.

        The caller holds the transaction.
        """
        for site in sites:
            self.forget_results(site, None)
            for step in steps():
                if not {*step.after} & {*changes} or not self.value(bind(f"select {step.when}", {"site": site})):
                    continue
                groups = [(None,)]
                if step.each_group:
                    groups = self.execute(f"select distinct group_no from {step.each_group} order by 1").fetchall()
                filters = {name: bind(condition, {"site": site}) for name, condition in step.filter.items()}
                with self.scoped(Scope(filters=filters | step.cut)):
                    self.workspace.define(dict.fromkeys(filters, 1), materialize=filters)
                    for (number,) in groups:
                        for script in step.scripts:
                            self.workspace.define(names_in(script).counts())
                            self.connection.execute(bind(script, {"site": site, "group_no": number}))


def _in_batches(session: Session) -> None:
    from windetl.database.wind_scan import compute_in_batches

    compute_in_batches(session.workspace)
