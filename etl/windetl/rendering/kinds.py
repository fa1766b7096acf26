"""Finds the reports. Each is a folder of `reports/` with a `report.toml` and named queries, and a template.

A user's own folder has the same `reports/` and `templates/`. A file in it adds to the shipped ones, or takes the place
of the one with its name.
"""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from windetl.errors import WindetlError
from windetl.resources import data_path

Scope = Literal["site", "dataset"]

_custom: ContextVar[Path | None] = ContextVar("custom", default=None)


@dataclass(frozen=True)
class ReportKind:
    """One `report.toml`.

    `name` is the folder's, and the template's. `kind` is what users type; it differs where one kind has a site and a
    dataset form. `cache` maps the views to compute once to the condition that cuts them (see `Session.provide`).
    `borrows` names queries of shipped reports, as `REPORT/QUERY`. `custom` is the user's own folder, if one is in use.
    """

    name: str
    kind: str
    title: str
    scope: Scope
    folders: tuple[Path, ...]
    cache: dict[str, str] = field(default_factory=dict)
    borrows: Sequence[str] = ()
    custom: Path | None = None

    def query_files(self) -> dict[str, Path]:
        """Return the file of each query: those borrowed, those of all reports of its scope, and the report's own."""
        own = [path for folder in self.folders for path in sorted(folder.glob("[!.]*.sql"))]
        return {path.stem: path for path in [*(data_path("reports", f"{name}.sql") for name in self.borrows), *own]}

    def queries(self) -> dict[str, str]:
        """Return the SQL by name."""
        return {name: _read(path) for name, path in self.query_files().items()}


@contextmanager
def using_custom(folder: Path | None) -> Iterator[None]:
    """Within the block, look for reports in this folder of the user's too. None changes nothing."""
    if folder is not None and not any((folder / part).is_dir() for part in ("reports", "templates")):
        raise WindetlError("a custom folder must hold a folder called reports or templates.", path=folder)
    token = _custom.set(folder or _custom.get())
    try:
        yield
    finally:
        _custom.reset(token)


def custom_folder() -> Path | None:
    """Return the user's own folder, if one is in use."""
    return _custom.get()


def blame_query(folder: Path, message: str) -> Path:
    """Return the query of a custom folder that holds the line which DuckDB's message quotes, else the folder."""
    for number, quoted in re.findall(r"^LINE (\d+): (.*)", message, re.MULTILINE):
        # The subject's name stands in the message where `$site` does in the file.
        pieces = re.split(r"'[^']*'?|\.\.\.", quoted)
        for path in sorted(folder.glob("reports/*/*.sql")):
            line = "".join(_read(path).splitlines()[int(number) - 1 : int(number)])
            if line and all(piece.strip() in line for piece in pieces):
                return path
    return folder / "reports"


def all_reports() -> list[ReportKind]:
    """Return every report."""
    custom = custom_folder()
    roots = [data_path("reports"), *([custom / "reports"] if custom else [])]
    found: dict[str, dict[str, Any]] = {}
    for path in (path for root in roots for path in sorted(root.glob("*/report.toml"))):
        name = path.parent.name
        found[name] = _read_fields(path, found.get(name, {"kind": name}))
    return [
        ReportKind(
            name=name,
            folders=tuple(root / part for part in (f"_{fields['scope']}", name) for root in roots),
            custom=custom,
            **fields,
        )
        for name, fields in found.items()
    ]


def _read_fields(path: Path, inherited: dict[str, Any]) -> dict[str, Any]:
    try:
        fields = inherited | tomllib.loads(_read(path))
    except tomllib.TOMLDecodeError as error:
        raise WindetlError(f"is not valid TOML: {error}.", path=path) from error
    for key in fields.keys() - {"kind", "title", "scope", "cache", "borrows"}:
        raise WindetlError(f"there is no key {key!r}. The keys are: title, scope, kind, cache, borrows.", path=path)
    for key in ("title", "kind"):
        if not isinstance(fields.get(key), str):
            raise WindetlError(f"needs {key}, as text in quotes.", path=path)
    if fields.get("scope") not in ("site", "dataset"):
        raise WindetlError(f'{path}: needs scope = "site" or scope = "dataset".')
    cache = fields.get("cache", {})
    if not isinstance(cache, dict) or not all(isinstance(condition, str) for condition in cache.values()):
        raise WindetlError(f'{path}: cache must give each view a condition, such as correlation = "true".')
    borrows = fields.get("borrows", [])
    if not isinstance(borrows, list) or not all(data_path("reports", f"{name}.sql").is_file() for name in borrows):
        raise WindetlError(f'{path}: borrows must list queries of shipped reports, such as ["quality/clock"].')
    return fields


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise WindetlError("cannot be read as UTF-8 text.", path=path) from error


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
            raise WindetlError(
                f"The {kind} report covers all the datasets of a site. Leave out --dataset.", option="dataset"
            )
        return forms["site"]
    first, *others = forms
    raise WindetlError(f"The {kind} report needs --{first} NAME{''.join(f', or a {s}' for s in others)}.", option=first)
