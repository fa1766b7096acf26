"""One short connection to the warehouse, with the Python-backed views made as queries need them."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import duckdb

from windetl.database import refresh, schema
from windetl.database.definitions import catalogue
from windetl.database.sqltext import bind, names_used, words
from windetl.errors import WindetlError

Row = dict[str, Any]

# A query with one of these words may list the catalogue, so it has to find every relation there, with its comments.
_LISTING_WORDS = frozenset(
    {"show", "pragma", "information_schema", "pg_catalog", "sqlite_master"}
    | {"duckdb_views", "duckdb_columns", "duckdb_functions"}
)
# The large views mention these small ones hundreds of times, and DuckDB plans and computes each mention anew.
_CATALOGUE = dict.fromkeys(("site_settings", "sites", "series", "site_nodes", "site_series", "series_pairs"), "true")


class Session:
    """Wraps a DuckDB connection. Get one from `windetl.database.connect.connect`."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        self._made: set[str] = set()
        self._kept: set[str] = set()

    def execute(self, sql: str, parameters: Sequence[object] | None = None) -> duckdb.DuckDBPyConnection:
        """Run windetl's own SQL, in which every relation follows FROM or JOIN."""
        self.provide(names_used(sql))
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

    def prepare_for(self, query: str, *, write: bool = False) -> None:
        """Make whatever a user's query may need, through their own stored views too."""
        known = catalogue()
        needed = words(query)
        if needed & _LISTING_WORDS:
            self.provide_all()
            return
        own = self.connection.execute(
            "select lower(view_name) from duckdb_views() where not internal and not temporary "
            "except select name from stored_definitions"
        ).fetchall()
        if needed.intersection(name for (name,) in own):
            needed |= known.live
        self.provide(needed, _CATALOGUE if needed & known.live and not write else None)

    def provide_all(self) -> None:
        """On a new session, make every Python function and every view that calls one, with their comments."""
        known = catalogue()
        self.provide(known.functions)
        live = [name for name in known.closure(known.live) if name in known.live - self._made]
        beneath = [name for name in known.closure(live) if name in _CATALOGUE]
        self.provide(beneath, _CATALOGUE)
        schema.create_definitions(self.connection, live, temporary=True)
        schema.comment(self.connection, live)
        self.connection.execute(";".join(f"drop table temp.{name}" for name in beneath))
        self._made.update(live)
        self._kept.difference_update(beneath)

    def provide(self, names: Iterable[str], cached: Mapping[str, str] | None = None) -> None:
        """Make the Python functions and live views that `names` need.

        `cached` maps views to a condition. Each one that is needed is computed once, cut to its condition, into a
        temporary table of the same name. DuckDB looks there first, even from inside a stored view, so everything
        built on it then reads the small table.
        """
        known = catalogue()
        for name in known.closure(names, without=self._kept):
            if name in self._made:
                continue
            if cached and name in cached:
                self.keep(name, f"select * from (\n{known.definitions[name].sql}\n) where {cached[name]}")
            elif name in known.functions:
                from windetl.database import udfs

                udfs.register(self.connection, known.functions[name])
                self._made.add(name)
            elif name in known.live:
                self.connection.execute(known.definitions[name].create_statement(temporary=True, bind=False))
                self._made.add(name)

    def keep(self, name: str, query: str) -> None:
        """Put the rows of a query in the place of the view `name`, for the rest of the session."""
        self.connection.execute(f"create temp table {name} as {query}")
        self._kept.add(name)

    @contextmanager
    def transaction(self, *, commit: bool = True) -> Iterator[None]:
        """Run a block entirely or not at all. With `commit=False` it is always undone."""
        self.connection.begin()
        try:
            yield
        except BaseException:
            self.roll_back()
            raise
        if commit:
            self.connection.commit()
        else:
            self.roll_back()

    def roll_back(self) -> None:
        """Undo the open transaction, if there is one."""
        # A fatal error, such as a full disk, has ended the transaction already.
        with suppress(duckdb.Error):
            self.connection.rollback()
            for name in self._made & catalogue().functions.keys():
                with suppress(duckdb.Error):
                    self.connection.remove_function(name)
        self._made.clear()
        self._kept.clear()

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
            raise WindetlError(f"The warehouse has no site {site!r}. {held}")

    def refresh(self, sites: Iterable[str], changes: Collection[refresh.Change] = refresh.EVERYTHING) -> None:
        """Recompute the flags and derived series of these sites. The caller holds the transaction."""
        for site in sites:
            for step in refresh.steps():
                if not step.after.intersection(changes):
                    continue
                if step.condition and not self.value(bind(f"select {step.condition}", {"site": site})):
                    continue
                batches: list[tuple[int | None]] = [(None,)]
                if "$batch" in step.sql:
                    batches = self.execute("select distinct batch from refresh_batches order by batch").fetchall()
                self.provide(names_used(step.sql))
                for (batch,) in batches:
                    self.connection.execute(bind(step.sql, {"site": site, "batch": batch}))
