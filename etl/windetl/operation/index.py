"""The index page of a project: its problems and reports, stale data, and each site's findings and latest months."""

from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import quote

from windetl.database.connect import connect
from windetl.database.findings import findings_query
from windetl.database.scope import Scope
from windetl.database.session import Row, Session
from windetl.database.sqltext import bind
from windetl.errors import WindetlError
from windetl.files import replacing
from windetl.operation.log import recent_trouble
from windetl.operation.outcome import explain
from windetl.operation.outputs import read_bases
from windetl.operation.project import Project
from windetl.operation.state import State, data_digest, digest, project_name, read_state, relative_path, save_state
from windetl.rendering.guard import INDEX_MARK, check_outputs
from windetl.rendering.kinds import find_report
from windetl.wording import quoted

_TEMPLATE = "index.html.j2"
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


class Judgements:
    """What the page says of each site, which a pass works out while the fits of that site's reports are at hand."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._by_site: dict[str, State] = {}

    def of(self, site: str, session: Session) -> State:
        """Return a site's months and findings."""
        page = read_state(session, project_name(self.project), "index").get("page", {})
        known = self._by_site.get(site) or page.get("sites", {}).get(site, {})
        self._by_site[site] = _judge(session, self.project, site, known)
        return self._by_site[site]


def update_index(judgements: Judgements, pass_id: int | None, now: datetime, problems: list[str]) -> None:
    """Write the page. For a pass that could not begin, and so has no number, the warehouse may be out of reach."""
    project = judgements.project
    content: dict[str, Any] = {"problems": problems, "notes": project.warnings, "stale_days": project.stale_days}
    content["db"] = quoted(project.name_of(project.warehouse))
    before: State = {}
    try:
        with connect(project.warehouse, custom=project.custom) as session:
            name = project_name(project)
            before = read_state(session, name, "index").get("page", {})
            sites = [site for site in session.sites() if site in project.sites]
            judged = {site: judgements.of(site, session) for site in sites}
            content |= recent_trouble(session, project, pass_id, now) | {
                "reports": _reports(project, read_state(session, name, "outputs"), read_bases(session, project)),
                "sources": _sources(session, project, sites, now),
            }
    except Exception as error:
        # The page still links the reports, and says why it has no more.
        problem = explain(error)
        _write(project, now, None, content | _without_warehouse(project, problems, problem))
        raise
    content["months"] = {site: known["months"] for site, known in judged.items()}
    content["findings"] = [row for known in judged.values() for row in known["findings"] if row["severity"] != "note"]
    # An earlier release left no mark on a page from the user's own template.
    is_unmarked = "digest" in before and project.custom and (project.custom / "templates" / _TEMPLATE).exists()
    _write(project, now, project.warehouse, content, check=not is_unmarked)
    if pass_id and {"sites": judged} != before:
        with connect(project.warehouse, write=True) as session:
            save_state(session, project, "index", "page", {"sites": judged})


def _write(project: Project, now: datetime, warehouse: Path | None, content: State, *, check: bool = True) -> None:
    from windetl.rendering.html import render_template
    from windetl.rendering.opening import Notebook

    try:
        if check:
            check_outputs([project.index], warehouse, is_index=True)
    except WindetlError as error:
        raise WindetlError(f"{error} The key index says where this page goes.", retryable=error.retryable) from error
    notebook = Notebook(content["findings"])
    page = render_template([_TEMPLATE], project.custom, notebook, name=project.path.stem, generated_at=now, **content)
    with replacing(project.index) as scratch:
        scratch.write_text(f"{page}\n{INDEX_MARK}\n", encoding="utf-8", errors="backslashreplace")


def _without_warehouse(project: Project, problems: list[str], problem: str) -> State:
    """Return what the page can say from the project's folder alone."""
    states = {}
    for job in project.jobs:
        for output in job.outputs:
            if paths := sorted(job.editions(output), key=lambda path: path.stat().st_mtime):
                written_at = datetime.fromtimestamp(paths[-1].stat().st_mtime, UTC).isoformat()
                states[job.key(output)] = {"files": [*map(project.name_of, paths)], "written_at": written_at}
    return {
        "problems": [*problems, f"This page is incomplete: {problem}"],
        "reports": _reports(project, states, {}),
        **dict.fromkeys(("sources", "findings", "failures", "losses"), ()),
        "months": {},
    }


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
    """Return when each source of data ends.

    A measurement is stale when it ends long before today, and a reanalysis when long before the measurements.
    """
    rows = session.rows(_SOURCES, [sites]) if sites else []
    today = now.replace(tzinfo=None)
    for row in rows:
        wanted_until = today if row["is_measured"] else row["last_measured"] or today
        row["is_stale"] = row["last_ts"] < wanted_until - timedelta(days=project.stale_days)
    return rows


def _reports(project: Project, states: dict[str, State], bases: dict[tuple[str | None, str | None], str]) -> list[Row]:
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
                "is_behind": any(
                    s["basis"].split()[0] != bases.get((job.site, job.dataset)) for s in own if s.get("basis")
                ),
                "lacks_files": any(s.get("lacks_files") for s in own),
            }
        )
    return reports


def _link(project: Project, name: str) -> Row | None:
    path = project.path.parent / name
    if not path.exists():
        return None
    way = relative_path(path, project.index.parent)
    return {"name": path.name, "href": path.as_uri() if Path(way).is_absolute() else quote(way)}
