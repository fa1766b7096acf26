"""The index page of a project: its problems and reports, stale data, and each site's findings and latest months."""

from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import quote

from windetl.database.connect import connect
from windetl.database.findings import findings_query
from windetl.database.scope import Scope
from windetl.database.session import Row, Session
from windetl.database.sqltext import bind
from windetl.files import replacing
from windetl.operation.outcome import Outcome
from windetl.operation.project import Project
from windetl.operation.state import State, custom_digest, data_digest, digest, read_state, relative_path, save_state
from windetl.rendering.kinds import find_report

_SOURCES = """
select
    site,
    if(is_measured, asset, dataset) as source,
    is_measured,
    max(last_ts) as last_ts,
    max(last_ts)::date as last_day,
    max(max(last_ts) filter (where is_measured)) over (partition by site) as last_measured
from site_series
where kind in ('turbine', 'mast', 'model') and list_contains(?, site)
group by 1, 2, 3
order by site, is_measured desc, source
"""
_MONTHS = """
select strftime(month, '%Y-%m') as month, measured_mwh, expected_mwh, deviation_pct, is_low from monthly_performance
where site = $site and complete and deviation_pct is not null order by month desc limit 12
"""


def update_index(project: Project, now: datetime, outcome: Outcome) -> None:
    """Write the page if it would say anything new."""
    with connect(project.warehouse, custom=project.custom) as session:
        before = read_state(session, project, "index").get("page", {})
        sites = [site for site in session.sites() if site in project.sites]
        judged = {site: _judge(session, project, site, before.get("sites", {}).get(site, {})) for site in sites}
        content: dict[str, Any] = {
            "problems": outcome.problems,
            "reports": _reports(project, read_state(session, project, "outputs")),
            "sources": _sources(session, project, sites, now),
            "months": {site: known["months"] for site, known in judged.items()},
            "findings": [row for known in judged.values() for row in known["findings"] if row["severity"] != "note"],
            "stale_days": project.stale_days,
        }
    state = {"sites": judged, "digest": digest([content, custom_digest(project), project.name_of(project.index)])}
    if state["digest"] != before.get("digest") or not project.index.exists():
        from windetl.rendering.html import render_template
        from windetl.rendering.opening import Notebook

        notebook = Notebook(content["findings"])
        page = render_template(
            ["index.html.j2"], project.custom, notebook, name=project.path.stem, generated_at=now, **content
        )
        with replacing(project.index) as scratch:
            scratch.write_text(page, encoding="utf-8")
    if state != before:
        with connect(project.warehouse, write=True) as session:
            save_state(session, project, "index", "page", state)


def _judge(session: Session, project: Project, site: str, known: State) -> State:
    """Return a site's last twelve complete months, and the findings on its yield and on the project's reports of it.

    They take a fit, so they are kept until the site's data or the checks change.
    """
    jobs = [job for job in project.jobs if job.kind and job.site == site and job.dataset is None]
    kinds = [find_report(job.kind or "", site=site, dataset=None, custom=project.custom) for job in jobs]
    reports = sorted({"index", "yield", *(name for kind in kinds for name in (kind.name, *kind.findings))})
    basis = digest([data_digest(session, site, None), session.known.fingerprint, reports])
    if known.get("basis") == basis:
        return known
    queries = [findings_query(session.known, reports, site=site), bind(_MONTHS, {"site": site})]
    with session.scoped(Scope.of(site)):
        session.prepare(queries)
        findings, months = map(session.rows, queries)
    return {"basis": basis, "findings": findings, "months": months}


def _sources(session: Session, project: Project, sites: list[str], now: datetime) -> list[Row]:
    """A measurement is stale when it ends long before today, and a reanalysis when long before the measurements."""
    rows = session.rows(_SOURCES, [sites]) if sites else []
    today = now.replace(tzinfo=None)
    for row in rows:
        wanted_until = today if row["is_measured"] else row["last_measured"] or today
        row["is_stale"] = row["last_ts"] < wanted_until - timedelta(days=project.stale_days)
    return rows


def _reports(project: Project, states: dict[str, State]) -> list[Row]:
    reports = []
    for job in project.jobs:
        own = [states.get(job.key(output), {}) for output in job.outputs]
        editions = [[link for name in s.get("files", []) if (link := _link(project, name))] for s in own]
        written = max((datetime.fromisoformat(s["written_at"]) for s in own if "written_at" in s), default=None)
        reports.append(
            {
                "title": job.title,
                "subject": job.dataset or job.site or "",
                "written_at": written,
                "next_at": written and job.next_time(written, project.zone),
                "latest": [links[-1] for links in editions if links],
                "earlier": [link for links in editions for link in reversed(links[:-1])],
                "failed": any("error" in s for s in own),
            }
        )
    return reports


def _link(project: Project, name: str) -> Row | None:
    path = project.path.parent / name
    if not path.exists():
        return None
    way = relative_path(path, project.index.parent)
    return {"name": path.name, "href": path.as_uri() if Path(way).is_absolute() else quote(way)}
