"""Reads findings for those who word them: reports, the index, `status` and the prompt."""

from collections import defaultdict
from collections.abc import Iterable

import duckdb

from windetl.database.catalogue import Catalogue
from windetl.database.checks import Judges, findings_view
from windetl.database.freshness import result_tables
from windetl.database.parsing import Names
from windetl.database.session import Row, Session
from windetl.database.sqltext import literal

_ORDER = "finding_order(severity, effect_pct, topic), code, subject"


def findings_query(
    known: Catalogue, reports: Iterable[str] | None, *, site: str | None = None, dataset: str | None = None
) -> str:
    """Return the query for the findings on a subject that bear on these reports, or on any, the gravest first."""
    parts = ["from no_findings"]
    about: dict[Judges, str] = {}
    if site is not None:
        about["site"] = f"site = {literal(site)}" + (f" and dataset = {literal(dataset)}" if dataset else "")
    if dataset is not None:
        about["dataset"] = f"dataset = {literal(dataset)}"
    for judges, condition in about.items():
        views = [findings_view(judges, report) for report in ([None] if reports is None else sorted({*reports}))]
        parts += [f"from {view} where {condition}" for view in views if view in known]
    return f"select distinct * from ({' union all '.join(parts)}) order by {_ORDER}"


def in_words(finding: Row) -> str:
    """Return a finding as plain text: its message, then its remedy."""
    return " ".join(filter(None, [finding["message"], (finding["remedy"] or "").replace("`", "")]))


def yield_warnings(session: Session, names: Names) -> dict[str, list[str]]:
    """Where a query gives a yield, return the codes of the warnings on it for each site of the scope."""
    views = session.known.definitions
    yields = [
        name for name in names.counts() if (view := views.get(name.removeprefix("results."))) and view.gives_yield
    ]
    if not yields:
        return {}
    source = findings_view("site", "yield")
    if all(name.startswith("results.") for name in yields):
        # What is read from the stored results is judged by them too, not by fitting every other site.
        is_stored = "findings" in result_tables(session.connection)
        source = "(from results.findings where 'yield' in reports)" if is_stored else "no_findings"
    query = f"select site, code from {source} where severity != 'note' order by {_ORDER}"
    session.prepare([names, query])
    codes: defaultdict[str, list[str]] = defaultdict(list)
    for site, code in session.execute(query).fetchall():
        codes[site].append(code)
    return codes


def yield_notices(warnings: dict[str, list[str]], result: duckdb.DuckDBPyRelation) -> list[str]:
    """Word the warnings of the sites that a result has, or of all where it has no column for the site."""
    sites = {*warnings}
    if result.columns.count("site") == 1:
        sites &= {site for (site,) in result.project("site::varchar").distinct().fetchall()}
    return [
        f"Warning: the yield of {site} comes with {len(codes)} warning{'s' * (len(codes) > 1)}: "
        f"{', '.join(dict.fromkeys(codes))}. To read them: from findings where site = {literal(site)}"
        for site, codes in sorted(warnings.items())
        if site in sites
    ]
