"""Reads a project file, and names the key at fault where it is wrong."""

import glob
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from windetl.database.settings import find_setting
from windetl.database.sqltext import Scalar
from windetl.errors import WindetlError
from windetl.fetching.folder import folder_of
from windetl.fetching.plan import check_years
from windetl.fetching.products import find_product
from windetl.loading.kinds import find_kind
from windetl.loading.request import LoadRequest
from windetl.loading.sites import check_name
from windetl.operation.jobs import Job, check_schedule
from windetl.operation.keys import ExportKeys, FetchKeys, LoadKeys, ProjectKeys, ReportKeys, Table
from windetl.rendering.kinds import check_custom, find_report
from windetl.rendering.writers import check_suffix
from windetl.validation import read_toml, validated


@dataclass(frozen=True)
class Overrides:
    """The `warehouse` and `custom` that were given outside the project file."""

    options: dict[str, Path] = field(default_factory=dict)
    environment: dict[str, Path] = field(default_factory=dict)


@dataclass(frozen=True)
class LoadEntry:
    """One `[[load]]`. `patterns` are absolute files, folders or globs."""

    label: str
    patterns: tuple[str, ...]
    request: LoadRequest
    keep_removed: bool
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class FetchEntry:
    """One `[[fetch]]`. `folder` is the one of its source's files."""

    label: str
    source: str
    site: str
    first_year: int | None
    last_year: int | None
    folder: Path


@dataclass(frozen=True)
class Project:
    """A checked project file, with absolute paths. `jobs` are its reports and exports."""

    path: Path
    warehouse: Path
    custom: Path | None
    index: Path
    zone: ZoneInfo
    settings: dict[str, dict[str, Scalar]]
    loads: list[LoadEntry]
    jobs: list[Job]
    check_minutes: int
    stale_days: int
    refresh: bool
    fetches: list[FetchEntry] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        """What is amiss in it, but stops no pass."""
        return [warning for entry in self.loads for warning in entry.warnings]

    @property
    def sites(self) -> set[str]:
        """The sites that it names."""
        named = [*(job.site for job in self.jobs), *(entry.request.site for entry in self.loads), *self.settings]
        return set(filter(None, named)) | {entry.site for entry in self.fetches}

    @property
    def datasets(self) -> set[str]:
        """The datasets that it names."""
        return set(
            filter(None, [*(job.dataset for job in self.jobs), *(entry.request.dataset for entry in self.loads)])
        )

    def name_of(self, path: Path) -> str:
        """Return a path from the project's folder if it lies within, so that the folder can be moved as a whole."""
        return (path.relative_to(self.path.parent) if path.is_relative_to(self.path.parent) else path).as_posix()


def read_project(path: str | Path, overrides: Overrides | None = None) -> Project:
    """Return the project, or refuse it with the file, the table and the key."""
    if not Path(path).exists():
        raise WindetlError("there is no such file. `windetl init` writes one to start from.", path=path)
    keys = read_toml(Path(path))
    try:
        return _project(Path(path).resolve(), validated(ProjectKeys, keys), overrides or Overrides())
    except WindetlError as error:
        raise WindetlError(str(error), path=path, option=error.option) from None


def _project(path: Path, top: ProjectKeys, overrides: Overrides) -> Project:
    folder = path.parent
    named = {"warehouse": top.warehouse, "custom": top.custom, "index": top.index}
    own = {key: _path(folder, text) for key, text in named.items() if text}
    places = overrides.environment | own | overrides.options
    check_custom(custom := places.get("custom"))
    jobs = [_report(folder, f"[[report]] {number}", table, custom) for number, table in enumerate(top.report, 1)]
    jobs += [_export(folder, f"[[export]] {number}", table) for number, table in enumerate(top.export, 1)]
    loads = [_load(folder, f"[[load]] {number}", table) for number, table in enumerate(top.load, 1)]
    index = places.get("index") or _default_index(folder, jobs)
    _check_outputs(jobs, index)
    warehouse = places.get("warehouse", folder / "warehouse" / "windetl.duckdb")
    return Project(
        path=path,
        warehouse=warehouse,
        custom=custom,
        index=index,
        zone=_zone(top.timezone or "UTC"),
        settings={site: _settings(site, values) for site, values in top.site.items()},
        # A grid is cut to the position that the site's other files give.
        loads=sorted(loads, key=lambda entry: entry.request.kind == "reanalysis"),
        jobs=jobs,
        check_minutes=top.check_minutes,
        stale_days=top.stale_days,
        refresh=top.refresh,
        fetches=[_fetch(folder, f"[[fetch]] {number}", table, warehouse) for number, table in enumerate(top.fetch, 1)],
    )


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except WindetlError as error:
        raise error.in_project(place) from None


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise WindetlError(f"timezone must be a zone such as Europe/Paris or UTC, not {name!r}.") from None


def _path(folder: Path, text: str) -> Path:
    return Path(os.path.normpath(folder / Path(text).expanduser()))


def _settings(site: str, values: Table) -> dict[str, Scalar]:
    with _at(f"[site.{site}]"):
        check_name(site)
        return {key: find_setting(key).parse(value) for key, value in values.items()}


def _load(folder: Path, label: str, table: Table) -> LoadEntry:
    with _at(label):
        keys = validated(LoadKeys, table)
        with _at("kind"):
            find_kind(keys.kind)
        options = replace(keys.for_readers(), codes=keys.codes and _path(folder, str(keys.codes)))
        request, warnings = LoadRequest(keys.kind, keys.site, keys.dataset, options, keep_edits=True).checked()
        patterns = tuple(_pattern(folder, text) for text in keys.files)
        return LoadEntry(label, patterns, request, keys.keep_removed, tuple(f"{label}: {text}" for text in warnings))


def _fetch(folder: Path, label: str, table: Table, warehouse: Path) -> FetchEntry:
    with _at(label):
        keys = validated(FetchKeys, table).model_dump()
        product = find_product(keys["source"])
        check_name(keys["site"], "site")
        check_years(product, keys["from"], keys["to"])
        own = folder_of(warehouse, product, _path(folder, keys["folder"]) if keys["folder"] else None)
        return FetchEntry(label, product.name, keys["site"], keys["from"], keys["to"], own)


def _pattern(folder: Path, text: str) -> str:
    """Return a path or glob, from the project's folder.

    Brackets in the name of the project's folder are not part of a glob.
    """
    plain = _path(folder, text)
    return str(plain if plain.exists() or glob.escape(text) == text else _path(Path(glob.escape(str(folder))), text))


def _report(folder: Path, label: str, table: Table, custom: Path | None) -> Job:
    with _at(label):
        keys = validated(ReportKeys, table)
        report = find_report(keys.kind, site=keys.site, dataset=keys.dataset, custom=custom)
        report.period(keys.period)
        job = Job(label, report.title, keys.kind, keys.site, keys.dataset, folder, (*keys.output,), keys.schedule)
        return _checked(replace(job, period=keys.period))


def _export(folder: Path, label: str, table: Table) -> Job:
    with _at(label):
        keys = validated(ExportKeys, table)
        return _checked(Job(label, "Export", None, None, None, folder, (*keys.output,), keys.schedule, (*keys.only,)))


def _checked(job: Job) -> Job:
    if job.schedule is not None:
        check_schedule(job.schedule)
    with _at("output"):
        for path in job.example_paths():
            if job.kind is not None:
                check_suffix(path)
    return job


def _default_index(folder: Path, jobs: list[Job]) -> Path:
    """Put the index in the folder that holds all the reports, if that lies within the project's."""
    folders = [fixed for job in jobs if job.kind for fixed in job.fixed_folders()]
    if folders and all(fixed.is_relative_to(folder) for fixed in folders):
        folder = Path(os.path.commonpath(folders))
    return folder / "index.html"


def _check_outputs(jobs: list[Job], index: Path) -> None:
    writers = {index: "index"}
    for job in jobs:
        for path in job.example_paths():
            if path in writers:
                raise WindetlError(f"{job.label}: output names the same file as {writers[path]}.")
            writers[path] = job.label
