"""Runs a user's own SQL, a statement at a time."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb

from windetl.database import edits
from windetl.database.findings import yield_notices, yield_warnings
from windetl.database.parsing import names_in, text_of
from windetl.database.scope import Scope
from windetl.database.session import Session
from windetl.database.tokens import Statement, statements
from windetl.errors import WindetlError

Tell = Callable[[str], None]
Result = duckdb.DuckDBPyRelation | None

_TRANSACTION_VERBS = ("begin", "start", "commit", "end", "rollback", "abort")


@contextmanager
def run_query(
    session: Session, sql: str, parameters: object = None, *, write: bool, tell: Tell | None = None
) -> Iterator[Result]:
    """Yield the last statement's result, if it has one, and word DuckDB's errors, also those raised while fetching.

    A script that writes is one transaction, which ends with the block. `tell` hears afterwards of the warnings of each
    site whose yield the result gives.
    """
    notices: list[str] = []
    try:
        if not session.connection.extract_statements(sql):
            raise WindetlError("The query is empty.")
        script = statements(sql)
        for statement in script:
            _protect_file(session, statement, write=write)
        run = _Run(session, script, parameters, notices if tell else None)
        with run.writing(sql) if write and any(s.target for s in script) else run.plainly() as result:
            yield result
    except duckdb.OutOfMemoryException:
        raise
    except duckdb.Error as error:
        if "read-only mode" in str(error):
            message = "The query would change the warehouse. Add --write to allow that."
            raise WindetlError(message, option="write") from error
        raise WindetlError(str(error).strip()) from error
    for notice in notices:
        if tell:
            tell(notice)


class _Run:
    """One run of a script. The parameters belong to its last statement."""

    def __init__(
        self, session: Session, script: list[Statement], parameters: object, notices: list[str] | None
    ) -> None:
        self.session = session
        self.script = script
        self.parameters = parameters
        self.notices = notices
        self.database: str = session.value("select current_database()")

    @contextmanager
    def plainly(self) -> Iterator[Result]:
        """Run the statements as they are."""
        with ExitStack() as stack:
            yield self._run(self.script, stack)

    @contextmanager
    def writing(self, sql: str) -> Iterator[Result]:
        """Run the script entirely or not at all, and let the warehouse follow what it changed."""
        session = self.session
        # DuckDB writes to one database in a transaction, and to none while it makes a checkpoint.
        attaches = any(s.verb == "attach" and not any(t.text == "read_only" for t in s.tokens) for s in self.script)
        checkpoints = [s for s in self.script if s.verb in ("checkpoint", "force")]
        script = [statement for statement in self.script if statement not in checkpoints]
        edit = edits.Edit(session, script, self.database)
        if attaches:
            edit.begin()
            try:
                with self.plainly() as result:
                    yield result
            finally:
                session.roll_back()
                with session.transaction():
                    edit.follow(sql)
            return
        lasting, undone = _sort_by_transactions(script)
        for trial in undone:
            # The last of these may have the result, which must be read before it is undone.
            with session.transaction(commit=False), ExitStack() as stack:
                result = self._run(trial, stack)
                if trial[-1] is script[-1]:
                    yield result
        gives_result = bool(lasting) and lasting[-1] is self.script[-1]
        # A query runs while its rows are read, and may fail then. A change is reported only once it is committed.
        is_query = gives_result and lasting[-1].target is None
        with session.transaction():
            edit.begin()
            with ExitStack() as stack:
                result = self._run(lasting, stack)
                if is_query:
                    yield result
            edit.follow(sql)
        for statement in checkpoints:
            session.connection.execute(statement.sql)
        if not is_query and not (undone and undone[-1][-1] is script[-1]):
            yield result if gives_result else None

    def _run(self, script: list[Statement], stack: ExitStack) -> Result:
        result = None
        for statement in script:
            stack.close()
            result = self._statement(statement, stack)
            if result is not None and statement is not self.script[-1]:
                result.materialize()
        return result

    def _statement(self, statement: Statement, stack: ExitStack) -> Result:
        session, connection = self.session, self.session.connection
        is_last = statement is self.script[-1]
        parameters = self.parameters if is_last else None
        scope = self._scope()
        if scope is None or statement.verb in _TRANSACTION_VERBS:
            # After USE, names are those of another database or schema. A user's ROLLBACK would undo what was made.
            session.workspace.drop(list(session.workspace.made))
            return connection.sql(statement.sql, params=parameters)
        names, own = session.workspace.with_own(names_in(statement.sql))
        stack.enter_context(session.scoped(scope.narrowed_to(names, session.known, parameters)))
        warnings = {}
        if statement.verb == "create" and statement.target and statement.target[0] != "table":
            # A view or macro is bound, and nothing is computed.
            session.workspace.define(names.counts())
            session.workspace.drop(own)
        else:
            warnings = yield_warnings(session, names) if is_last and self.notices is not None else {}
            session.prepare_own(names, own)
        edits.free_name(session, statement, self.database, still_read=names.counts())
        result = connection.sql(statement.sql, params=parameters)
        if warnings and result is not None and self.notices is not None:
            self.notices += yield_notices(warnings, result)
        return result

    def _scope(self) -> Scope | None:
        """Return the scope that the script's variables name, or None where it has left the warehouse."""
        if len(self.script) == 1:
            return Scope()
        [(database, schema, site, dataset)] = self.session.connection.execute(
            "select current_database(), current_schema(), "
            "getvariable('windetl_site')::varchar, getvariable('windetl_dataset')::varchar"
        ).fetchall()
        return Scope.of(site, dataset) if (database, schema) == (self.database, "main") else None


def _sort_by_transactions(script: list[Statement]) -> tuple[list[Statement], list[list[Statement]]]:
    """Return the statements that last, and for each transaction that the script undoes, all that it would see."""
    lasting: list[Statement] = []
    undone: list[list[Statement]] = []
    pending: list[Statement] | None = None
    for statement in script:
        if statement.verb in ("begin", "start"):
            pending = pending or []
        elif statement.verb in ("commit", "end"):
            lasting, pending = lasting + (pending or []), None
        elif statement.verb in ("rollback", "abort"):
            undone, pending = undone + ([lasting + pending] if pending else []), None
        else:
            (lasting if pending is None else pending).append(statement)
    return lasting, undone + ([lasting + pending] if pending else [])


def _protect_file(session: Session, statement: Statement, *, write: bool) -> None:
    """Refuse a statement that would write over the warehouse.

    A read-only connection still writes files: COPY TO or ATTACH could reach the warehouse by its path.
    """
    after = statement.after({"copy": "to", "attach": "attach"}.get(statement.verb, "")) or []
    tokens = [t for t in after if t.spelling.lower() not in ("or", "replace", "database", "if", "not", "exists")]
    if not tokens:
        return
    first = tokens[0]
    is_name = first.kind == "word" and not first.text.startswith("$") and statement.verb == "copy"
    if not (write or first.kind == "text" or is_name):
        raise WindetlError("Name the file in plain quotes, or add --write.", option="write")
    names = [text_of(token.spelling) for token in tokens if token.kind == "text"]
    # COPY also takes a name in double quotes, or in none.
    names += [first.spelling.strip('"'), statement.text_from(first).split()[0].partition("(")[0]]
    paths = session.execute("select path from duckdb_databases() where path is not null").fetchall()
    for name in (name.removeprefix("duckdb:").removeprefix("file://") for name in names):
        with suppress(OSError, ValueError, RuntimeError):
            target = Path(name.removesuffix(".wal")).expanduser()
            if any(target.samefile(path) for (path,) in paths):
                raise WindetlError("is the warehouse itself. Name another file.", path=name)
