"""Makes windetl's views, macros and functions on a connection, as temporary objects, when a query names them.

DuckDB looks for a name among temporary objects first. So a query gets this release's definitions whatever copies the
file holds, and a view can give way to a table of its rows, to a cut of it, or to its stored results.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from typing import NamedTuple

import duckdb

from windetl.database.catalogue import Catalogue
from windetl.database.freshness import stored_query
from windetl.database.ownership import NARROW, Objects
from windetl.database.parsing import Names, names_in
from windetl.database.scope import Scope
from windetl.database.sqltext import identifier
from windetl.errors import WindetlError


class Made(NamedTuple):
    """A temporary object. One that `follows_scope` goes when the scope changes."""

    object_type: str
    follows_scope: bool = False


class Workspace:
    """The temporary objects that windetl has made on one connection."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, known: Catalogue) -> None:
        self.connection = connection
        self.known = known
        self.made: dict[str, Made] = {}
        # Outside a scope the readings may be changing, so nothing is kept and no stored result is read.
        self.scope: Scope | None = None
        self._queries: dict[str, str] = {}
        self._conditions: dict[str, str] = {}
        self._stored: Callable[[str], str | None] = lambda name: None

    def enter(self, scope: Scope | None) -> None:
        """Drop all that belongs to the present scope, and take on another."""
        self.scope, self._queries = scope, {}
        self._conditions = scope.conditions() if scope else {}
        self._stored = stored_query(self.connection, self.known, scope) if scope else lambda name: None
        self.drop([name for name, made in self.made.items() if made.follows_scope])

    def define(
        self,
        named: Mapping[str, int],
        *,
        materialize: Collection[str] = (),
        share: bool = False,
        in_batches: Callable[[], None] | None = None,
    ) -> None:
        """Make all that these names need. Each comes with the number of times that the queries name it.

        The views in `materialize` are computed into tables now. With `share`, so is each shared view that DuckDB would
        otherwise compute more than once. The rest stay views, into which a query's conditions reach.
        """
        order = self.known.closure(named, self._uses)
        times, tables = Counter(named), set()
        for name in reversed(order):
            view = self.known.definitions.get(name)
            if view and (name in materialize or (share and (view.is_custom or (view.is_shared and times[name] > 1)))):
                tables.add(name)
            for used, count in self._uses(name).items():
                times[used] += count * (1 if name in tables else times[name])
        batched = [name for name in order if name in self.known.definitions and self.known.definitions[name].is_batched]
        batched = [name for name in batched if not self.is_table(name)]
        # Batches pay where several views share the work on each reading. They know of no cut but that of `series`.
        if in_batches and len(batched) > 1 and self._conditions.keys().isdisjoint(self._above_series(batched)):
            in_batches()
            self.define(named, materialize=materialize, share=share)
        else:
            self._make_all(order, tables)

    def _make_all(self, order: list[str], tables: set[str]) -> None:
        """Make these names. The modules of their functions are imported while DuckDB computes what needs none."""
        functions = [self.known.functions[name] for name in order if name in self.known.functions]
        late = {function.name for function in functions if function.name not in self.made}
        for name in order:
            if not late.isdisjoint(self._uses(name)):
                late.add(name)
        early = [name for name in order if name not in late]
        with ThreadPoolExecutor(1) as pool:
            if late and not tables.isdisjoint(early):
                pool.map(import_module, ["windetl.database.udfs", *(f.python.partition(":")[0] for f in functions)])
            for name in early:
                self._make(name, as_table=name in tables)
        for name in order:
            if name in late:
                self._make(name, as_table=name in tables)

    def provide_shapes(self, named: Iterable[str]) -> None:
        """Put an empty table in the place of each view that these names need: the quick way to their columns."""
        for name in self.known.closure(named, self._uses):
            if (
                name in self.known.definitions
                and self.known.definitions[name].object_type == "view"
                and not self.is_table(name)
            ):
                self.materialize(name, f"from (\n{self._query(name)}\n) with no data")
            else:
                self._make(name, as_table=False)

    def with_own(self, names: Names) -> tuple[Names, set[str]]:
        """Return what a user's query names of windetl's, through their own views and macros too, and their own.

        Where the user has an object of one of windetl's names, theirs is meant.
        """
        objects = Objects(self.connection, self.made, macros=False).own
        found, own = Names(), set[str]()
        pending, has_macros = [names], False
        while pending:
            part = pending.pop()
            if not has_macros and (part.functions or part.has_conditions):
                objects, has_macros = Objects(self.connection, self.made).own, True
            named = part.counts()
            # A function comes without its schema.
            meant = {name for name in objects if name in named or name.partition(".")[2] in part.functions}
            pending += [names_in(objects[name]) for name in sorted(meant - own)]
            own |= meant
            mentions = [mention for mention in part.mentions if mention.name not in objects]
            functions = [function for function in part.functions if function not in objects]
            found.add(Names(mentions, functions, part.has_conditions, part.lists_catalogue))
        return found, own

    def is_table(self, name: str) -> bool:
        """Tell whether the rows of a view are at hand."""
        return name in self.made and self.made[name].object_type == "table"

    def materialize(self, name: str, query: str) -> None:
        """Put the rows of a query in the place of the view `name`, until the scope ends."""
        self.drop([name])
        self.connection.execute(f"create temp table {identifier(name)} as {query}")
        self.made[name] = Made("table", follows_scope=True)

    def drop(self, names: Iterable[str]) -> None:
        """Drop those of these that were made. They are made again when they are next needed."""
        for name in [name for name in names if name in self.made]:
            object_type = self.made[name].object_type
            if object_type == "function":
                self.connection.remove_function(name)
            else:
                self.connection.execute(f"drop {object_type} if exists temp.main.{identifier(name)}")
            del self.made[name]

    def rolled_back(self, before: dict[str, Made]) -> None:
        """Go back to what was made before a transaction that has been undone."""
        for name in (self.made.keys() - before.keys()) & self.known.functions.keys():
            with suppress(duckdb.Error):
                self.connection.remove_function(name)
        self.made = dict(before)
        self.enter(self.scope)

    def _above_series(self, names: list[str]) -> set[str]:
        return {*self.known.closure(names)} - {*self.known.closure(["series"])}

    def _query(self, name: str) -> str:
        """Return the query of a view in the present scope."""
        if name not in self._queries:
            query = self._stored(name) or self.known.definitions[name].sql
            if name == "dataset_findings" and self._conditions.get(name) == "(false)":
                query = "from no_findings"
            elif name == "stored_readings" and self.scope is not None and not self._has_narrow_readings():
                query = "from readings"
            elif name in self._conditions:
                query = f"select * from (\n{query}\n) where {self._conditions[name]}"
            self._queries[name] = query
        return self._queries[name]

    def _has_narrow_readings(self) -> bool:
        """Tell whether `grid_readings` has rows.

        Without any, the many queries that start from the readings are planned over one table.
        """
        return bool(self.connection.execute(f"select 1 from {NARROW} limit 1").fetchall())

    def _uses(self, name: str) -> Mapping[str, int]:
        definition = self.known.definitions.get(name)
        if definition is None or self.is_table(name):
            return {}
        if definition.is_custom:
            return self.with_own(names_in(definition.sql))[0].counts()
        if definition.object_type != "view" or self._query(name) is definition.sql:
            return definition.uses
        return {used: count for used, count in names_in(self._query(name)).counts().items() if used != name}

    def _make(self, name: str, *, as_table: bool) -> None:
        definition = self.known.definitions.get(name)
        if definition is None or definition.object_type != "view":
            if name not in self.made:
                self._make_function(name)
            return
        query = self._query(name)
        follows_scope = query is not definition.sql
        if as_table and not self.is_table(name):
            try:
                self.materialize(name, f"from (\n{query}\n)")
            except (duckdb.ProgrammingError, duckdb.DataError, duckdb.NotSupportedError) as error:
                if not definition.is_custom:
                    raise
                raise WindetlError(str(error).strip().partition("\n\nLINE")[0], path=definition.path) from error
        elif name not in self.made or (follows_scope and not self.made[name].follows_scope):
            self.connection.execute(f"create or replace temp view {identifier(name)} with (defer_binding) as\n{query}")
            self.made[name] = Made("view", follows_scope)

    def _make_function(self, name: str) -> None:
        if name in self.known.functions:
            from windetl.database import udfs

            udfs.register(self.connection, self.known.functions[name])
            self.made[name] = Made("function")
        else:
            self.connection.execute(self.known.definitions[name].create_statement(temporary=True))
            self.made[name] = Made(self.known.definitions[name].object_type)
