"""Runs the queries of a report."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime

from windetl.database.session import Row, Session
from windetl.database.sqltext import Scalar, bind, header, names_used
from windetl.errors import WindetlError
from windetl.rendering.kinds import ReportKind, Scope

# Two queries that return a reason where there can be no report. `requires` reads only the catalogue, and `status`
# runs it too; `refuses` may use the report's computed views.
_REQUIRES, _REFUSES = "requires", "refuses"

# Cutting these views to the subject cuts every view built on them, so a report costs the same whatever else is stored.
_SCOPES: dict[Scope, dict[str, str]] = {
    "site": {
        "site_settings": "site = $site",
        "sites": "true",
        "site_nodes": "site = $site",
        "series": "site = $site or series_id in (select series_id from site_nodes)",
        "site_series": "true",
    },
    "dataset": {
        # A site named beside the dataset brings its measurements, to calibrate with.
        "series": "(dataset = $dataset and kind = 'model') "
        "or (site = $site and kind != 'standard' and coalesce(dataset, $dataset) = $dataset)"
    },
}


class QueryResult(list[Row]):
    """The rows of one named query, with the SQL that gave them."""

    def __init__(self, name: str, sql: str, columns: list[str], rows: Iterable[Row]) -> None:
        super().__init__(rows)
        self.name = name
        self.sql = sql
        self.columns = columns
        self.description = header(sql)[0]


@dataclass(frozen=True)
class ReportResult:
    """Everything that a writer needs. It no longer needs the warehouse."""

    report: ReportKind
    site: str | None
    dataset: str | None
    generated_at: datetime
    tables: dict[str, QueryResult]

    @property
    def subject(self) -> str | None:
        """The site or dataset that the report is about."""
        return self.site if self.report.scope == "site" else self.dataset


def missing_for(session: Session, report: ReportKind, *, site: str | None, dataset: str | None) -> str | None:
    """Return what the warehouse lacks for this report: the first row of its `requires.sql`, if any."""
    sql = report.queries().get(_REQUIRES)
    return None if sql is None else session.value(bind(sql, {"site": site, "dataset": dataset}))


def run_report(session: Session, report: ReportKind, *, site: str | None, dataset: str | None) -> ReportResult:
    """Run every query of a report. The session is left cut to the subject, so use it for nothing else."""
    if site is not None:
        session.require_site(site)
    if dataset is not None:
        _require_dataset(session, dataset)
    parameters: dict[str, Scalar] = {"site": site, "dataset": dataset}
    scope = {name: bind(condition, parameters) for name, condition in _SCOPES[report.scope].items()}
    for name in scope:
        session.provide([name], {name: scope[name]})
    result = ReportResult(report, site, dataset, datetime.now(UTC).replace(tzinfo=None), {})
    _refuse_if(result, missing_for(session, report, site=site, dataset=dataset))

    queries = {name: bind(sql, parameters) for name, sql in report.queries().items() if name != _REQUIRES}
    cache = {name: bind(condition, parameters) for name, condition in report.cache.items()}
    if report.scope == "dataset":
        from windetl.database.batches import BATCHED, provide_in_batches

        if all(cache.get(name) == "true" for name in BATCHED):
            provide_in_batches(session)
    session.provide(set().union(*map(names_used, queries.values())), cache)
    if _REFUSES in queries:
        _refuse_if(result, session.value(queries.pop(_REFUSES)))
    for name, sql in queries.items():
        cursor = session.execute(sql)
        columns = [column[0] for column in cursor.description]
        rows = (dict(zip(columns, row, strict=True)) for row in cursor.fetchall())
        result.tables[name] = QueryResult(name, sql, columns, rows)
    return result


def _refuse_if(result: ReportResult, reason: str | None) -> None:
    if reason:
        raise WindetlError(f"No {result.report.kind} report for {result.subject}: {reason}")


def _require_dataset(session: Session, dataset: str) -> None:
    datasets = session.datasets()
    if dataset not in datasets:
        held = (
            f"It holds: {', '.join(datasets)}." if datasets else "It holds none: see `windetl load reanalysis --help`."
        )
        raise WindetlError(f"The warehouse has no dataset {dataset!r}. {held}")
