"""The index page of a project: its problems, its reports, stale data and months below expectation."""

from datetime import datetime, timedelta
from pathlib import Path
from urllib.parse import quote

from windetl.database.connect import connect
from windetl.database.session import Row, Session
from windetl.files import replacing
from windetl.operation.outcome import Outcome
from windetl.operation.project import Project
from windetl.operation.state import State, custom_digest, data_digest, digest, read_state, relative_path, save_state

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
_MONTH_COLUMNS = ("measured_mwh", "expected_mwh", "deviation_pct", "is_low")


def update_index(project: Project, now: datetime, outcome: Outcome) -> None:
    """Write the page if it would say anything new."""
    named = {job.site for job in project.jobs} | {entry.request.site for entry in project.loads} | {*project.settings}
    with connect(project.warehouse) as session:
        before = read_state(session, project, "index").get("page", {})
        sites = [site for site in session.sites() if site in named]
        months = {site: _months(session, site, before.get("months", {}).get(site, {}), outcome) for site in sites}
        content = {
            "problems": outcome.problems,
            "reports": _reports(project, read_state(session, project, "outputs")),
            "sources": _sources(session, project, sites, now),
            "months": {site: known["rows"] for site, known in months.items()},
            "stale_days": project.stale_days,
        }
    state = {"months": months, "digest": digest([content, custom_digest(project), project.name_of(project.index)])}
    if state["digest"] != before.get("digest") or not project.index.exists():
        from windetl.rendering.html import render_template

        page = render_template(["index.html.j2"], project.custom, name=project.path.stem, generated_at=now, **content)
        with replacing(project.index) as scratch:
            scratch.write_text(page, encoding="utf-8")
    if state != before:
        with connect(project.warehouse, write=True) as session:
            save_state(session, project, "index", "page", state)


def _months(session: Session, site: str, known: State, outcome: Outcome) -> State:
    """Return the last twelve complete months. They take a fit, so they are kept until the site's data changes."""
    data = data_digest(session, site, None)
    if known.get("data") == data:
        return known
    kinds = {row["kind"] for row in session.rows("select distinct kind from site_series where site = ?", [site])}
    months = outcome.performance.get(site, [])
    if not months and {"turbine", "model"} <= kinds:
        months = session.rows("select * from monthly_performance where site = ? order by month", [site])
    rows = [
        {"month": f"{month['month']:%Y-%m}"} | {name: month[name] for name in _MONTH_COLUMNS}
        for month in reversed(months)
        if month["complete"] and month["deviation_pct"] is not None
    ]
    return {"data": data, "rows": rows[:12]}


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
