"""Runs the queries of a report."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path

import duckdb

from windetl.database.findings import findings_query
from windetl.database.parsing import Names, names_in
from windetl.database.scope import Scope
from windetl.database.session import Row, Session
from windetl.database.sqltext import Scalar, bind, header, literal
from windetl.errors import WindetlError
from windetl.rendering.kinds import ReportKind
from windetl.rendering.period import Period
from windetl.resources import read_text

# Two queries that return a reason where there can be no report. `requires` reads only the catalogue, and `status`
# runs it too; `refuses` may read anything.
_REQUIRES, _REFUSES = "requires", "refuses"


class QueryResult(list[Row]):
    """The rows of one named query, with the SQL that gave them."""

    def __init__(self, name: str, sql: str, columns: list[str], rows: Iterable[Row], preamble: str = "") -> None:
        super().__init__(rows)
        self.name = name
        self.sql = preamble + sql
        self.columns = columns
        self.description = header(sql)[0]


@dataclass(frozen=True)
class ReportResult:
    """Everything that a writer needs, without the warehouse. `findings` are the rows that bear on its figures."""

    report: ReportKind
    site: str | None
    dataset: str | None
    generated_at: datetime
    tables: dict[str, QueryResult] = field(repr=False)
    findings: list[Row] = field(default_factory=list, repr=False)
    # Where it was computed, so that it is not written over that file or its inputs.
    warehouse: Path | None = field(default=None, repr=False, compare=False)
    period: Period | None = None

    @property
    def subject(self) -> str | None:
        """The site or dataset that the report is about."""
        return self.site if self.report.scope == "site" else self.dataset


@dataclass(frozen=True)
class _Query:
    """A report's query with its subject filled in. `path` is given where it is the user's own."""

    name: str
    sql: str
    scope: Scope
    path: Path | None


def missing_for(
    session: Session, reports: list[ReportKind], *, site: str | None, dataset: str | None, by_readings: bool = False
) -> list[str | None]:
    """Return what the warehouse lacks for each of these reports: the first row of its `requires.sql`, if any.

    `by_readings` asks `refuses.sql` instead, which may take a fit.
    """
    queries = [_queries(report, site, dataset).get(_REFUSES if by_readings else _REQUIRES) for report in reports]
    reasons: dict[int, str | None] = {}
    for scope, group in _by_scope(filter(None, queries)):
        with session.scoped(scope):
            _prepare(session, group)
            reasons |= {id(query): _first_value(_run(session, query)) for query in group}
    return [reasons.get(id(query)) for query in queries]


def run_report(
    session: Session, report: ReportKind, *, site: str | None, dataset: str | None, period: Period | None = None
) -> ReportResult:
    """Run every query of a report, and the checks that bear on it."""
    if site is not None:
        session.require_site(site)
    if dataset is not None:
        session.require_dataset(dataset)
    result = ReportResult(report, site, dataset, datetime.now(UTC).replace(tzinfo=None), {}, period=period)
    _refuse_if(result, missing_for(session, [report], site=site, dataset=dataset)[0])
    queries = _queries(report, site, dataset, period)
    queries.pop(_REQUIRES, None)
    checks = findings_query(session.known, [report.name, *report.findings], site=site, dataset=dataset)
    findings = _Query("", checks, Scope.of(site, dataset), None)
    tables = {}
    for scope, group in _by_scope([*sorted(queries.values(), key=lambda query: query.name != _REFUSES), findings]):
        with session.scoped(scope):
            _prepare(session, group, materialize=report.materialize)
            for query in group:
                tables[query.name] = _run(session, query)
                if query.name == _REFUSES:
                    _refuse_if(result, _first_value(tables[_REFUSES]))
    result.tables.update({name: tables[name] for name in queries if name != _REFUSES})
    result.findings.extend(tables[findings.name])
    return result


def _queries(
    report: ReportKind, site: str | None, dataset: str | None, period: Period | None = None
) -> dict[str, _Query]:
    months = {key: day.isoformat() for key, day in asdict(period or Period()).items()}
    parameters: dict[str, Scalar] = {"site": site, "dataset": dataset, **months}
    subject = Scope() if report.whole_warehouse else Scope.of(site, dataset)
    found = {}
    for name, path in report.query_files().items():
        is_users = report.is_users(path)
        cuts = {**(report.custom_filter if is_users and not report.whole_warehouse else {}), **report.filter}
        filters = {view: bind(condition, parameters) for view, condition in cuts.items() if name != _REQUIRES}
        found[name] = _Query(
            name, bind(read_text(path), parameters), replace(subject, filters=filters), path if is_users else None
        )
    return found


def _by_scope(queries: Iterable[_Query]) -> list[tuple[Scope, list[_Query]]]:
    groups: dict[str, tuple[Scope, list[_Query]]] = {}
    for query in queries:
        groups.setdefault(repr(query.scope), (query.scope, []))[1].append(query)
    return list(groups.values())


def _prepare(session: Session, queries: list[_Query], materialize: Iterable[str] = ()) -> None:
    named: list[Names] = [
        session.workspace.with_own(names_in(q.sql))[0] if q.path else names_in(q.sql) for q in queries
    ]
    # A condition of the user's own may be at fault.
    filtered = [query.path.parent for query in queries if query.path and query.scope.filters]
    with _blaming(filtered[0] if filtered else None):
        session.prepare(named, materialize={*materialize})


def _run(session: Session, query: _Query) -> QueryResult:
    preamble = ""
    with _blaming(query.path):
        if query.path is None:
            cursor = session.execute(query.sql)
        else:
            names, own = session.workspace.with_own(names_in(query.sql))
            session.prepare_own(names, own)
            cursor = session.connection.execute(query.sql)
            if Scope().narrowed_to(names, session.known).sites != query.scope.sites or query.scope.dataset:
                preamble = _preamble(query.scope)
        columns = [column[0] for column in cursor.description]
        rows = [dict(zip(columns, row, strict=True)) for row in cursor.fetchall()]
    return QueryResult(query.name, query.sql, columns, rows, preamble)


def _preamble(scope: Scope) -> str:
    """Return the statements that give a query the same scope at the prompt."""
    values = {"site": scope.sites[0] if scope.sites else None, "dataset": scope.dataset}
    return "".join(f"set variable windetl_{key} = {literal(value)};\n" for key, value in values.items() if value)


@contextmanager
def _blaming(path: Path | None) -> Iterator[None]:
    try:
        yield
    except (duckdb.ProgrammingError, duckdb.DataError, duckdb.NotSupportedError) as error:
        if path is None:
            raise
        raise WindetlError(str(error).strip(), path=path) from error


def _first_value(rows: QueryResult) -> str | None:
    return next(iter(rows[0].values())) if rows else None


def _refuse_if(result: ReportResult, reason: str | None) -> None:
    if reason:
        raise WindetlError(f"No {result.report.kind} report for {result.subject}: {reason}")
