"""Reads `checks/`, and writes the views that gather its checks into findings.

A check is a query named after its code, in the folder of its topic. `topics.toml` says which reports a topic bears on,
and whether its checks judge sites or datasets.
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from windetl.database.definitions import Definition
from windetl.database.sqltext import header, literal
from windetl.database.thresholds import thresholds_in
from windetl.errors import WindetlError
from windetl.resources import read_text

Judges = Literal["site", "dataset"]

# The topic of a user's check that lies in no folder.
_GENERAL = "measurements"
_OPTIONAL = (
    "select null::varchar as site, null::varchar as dataset, null::varchar as subject, null::double as effect_pct"
)


@dataclass(frozen=True)
class Check:
    """One file of `checks/`. `reports` are those whose figures it bears on."""

    code: str
    topic: str
    judges: Judges
    reports: tuple[str, ...]
    path: Path
    text: str

    @property
    def description(self) -> str:
        """The opening comment."""
        return header(self.text)[0]


def findings_view(judges: Judges, report: str | None = None) -> str:
    """Return the name of the view with the findings on sites or on datasets: all, or those that bear on one report."""
    return f"{judges}_findings" + (f"_for_{report.lower()}" if report else "")


def read_checks(shipped: Path, custom: Path | None = None) -> tuple[list[Check], list[Definition]]:
    """Return the checks, and their thresholds and views. A user's check replaces a shipped one of its code."""
    topics = tomllib.loads(read_text(shipped / "topics.toml"))
    found: dict[str, Check] = {}
    made: list[Definition] = []
    for root in filter(None, [shipped, custom]):
        for folder in [root, *sorted(path for path in root.iterdir() if path.is_dir())]:
            topic = _GENERAL if folder == root else folder.name
            # Any other folder of the user's is named after a report.
            about = topics.get(topic, {"judges": "site", "reports": [topic]})
            made += thresholds_in(folder)
            for path in sorted(folder.glob("[!.]*.sql")):
                if not re.fullmatch(r"[a-z][a-z0-9_]*", path.stem):
                    raise WindetlError("a check is named after its code, in a to z, digits and _.", path=path)
                found[path.stem] = Check(path.stem, topic, about["judges"], (*about["reports"],), path, read_text(path))
    made += [_view(check, is_custom=not check.path.is_relative_to(shipped)) for check in found.values()]
    return list(found.values()), [*made, *_gathered(list(found.values()))]


def _view(check: Check, *, is_custom: bool) -> Definition:
    reports = ", ".join(map(literal, check.reports))
    text = f"""-- The findings of the check {check.code}.
select site, {literal(check.code)} as code, coalesce(subject::varchar, site, dataset) as subject,
    if(severity in ('note', 'warning', 'stop'), severity, error('severity must be note, warning or stop')) as severity,
    message::varchar as message, remedy::varchar as remedy, effect_pct::double as effect_pct, dataset,
    {literal(check.topic)} as topic, [{reports}]::varchar[] as reports
from ({_OPTIONAL} where false union all by name select * from (
{check.text.rstrip().rstrip(";")}
))"""
    return Definition(
        f"check_{check.code}",
        "checks",
        text,
        check.path,
        is_intermediate=True,
        is_shared=True,
        is_custom=is_custom,
        # long_term_yield counts the findings, so a check reads it without that column.
        reads={"long_term_yield": "exceedance_levels"} if is_custom else {},
    )


def _gathered(checks: list[Check]) -> Iterator[Definition]:
    sorts: tuple[Judges, ...] = ("site", "dataset")
    for judges in sorts:
        own = [check for check in checks if check.judges == judges]
        for report in [None, *sorted({report for check in own for report in check.reports})]:
            parts = [f"from check_{check.code}" for check in own if report is None or report in check.reports]
            about = "true" if report is None else f"list_contains(reports, {literal(report)})"
            yield Definition(
                findings_view(judges, report),
                "checks",
                f"-- The findings on {judges}s{f' that bear on the {report} report' if report else ''}.\n"
                + "\nunion all ".join(["from no_findings", *parts]),
                per=judges,
                is_intermediate=True,
                is_shared=True,
                stored_as=f"from results.findings where site is {'not ' * (judges == 'site')}null and {about}",
            )
