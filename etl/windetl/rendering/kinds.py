"""Finds the reports. Each is a folder of `reports/` with a `report.toml` and named queries, and a template."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from windetl.errors import WindetlError
from windetl.resources import data_path

Scope = Literal["site", "dataset"]


@dataclass(frozen=True)
class ReportKind:
    """One `report.toml`.

    `name` is the folder's, and the template's. `kind` is what users type; it differs where one kind has a site and a
    dataset form. `cache` maps the views to compute once to the condition that cuts them (see `Session.provide`).
    """

    name: str
    kind: str
    title: str
    scope: Scope
    folders: tuple[Path, ...]
    cache: dict[str, str] = field(default_factory=dict)

    def queries(self) -> dict[str, str]:
        """Return the SQL by name: the report's own, and that which all reports of its scope share."""
        return {
            path.stem: path.read_text(encoding="utf-8")
            for folder in self.folders
            for path in sorted(folder.glob("*.sql"))
        }


def all_reports() -> list[ReportKind]:
    """Return every report."""
    reports = []
    for path in sorted(data_path("reports").glob("*/report.toml")):
        fields: dict[str, Any] = {"kind": path.parent.name} | tomllib.loads(path.read_text(encoding="utf-8"))
        shared = data_path("reports", f"_{fields['scope']}")
        reports.append(ReportKind(name=path.parent.name, folders=(shared, path.parent), **fields))
    return reports


def find_report(kind: str, *, site: str | None, dataset: str | None) -> ReportKind:
    """Return the form of `kind` that suits the options given. With both, the dataset is the subject."""
    reports = all_reports()
    forms = {report.scope: report for report in reports if report.kind == kind}
    if not forms:
        kinds = ", ".join(sorted({report.kind for report in reports}))
        raise WindetlError(f"There is no report {kind!r}. The reports are: {kinds}.")
    if dataset is not None and "dataset" in forms:
        return forms["dataset"]
    if site is not None and "site" in forms:
        if dataset is not None:
            raise WindetlError(f"The {kind} report covers all the datasets of a site. Leave out --dataset.")
        return forms["site"]
    raise WindetlError(f"The {kind} report needs {' or '.join(f'--{scope} NAME' for scope in forms)}.")
