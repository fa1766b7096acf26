"""Reads a project file, and names the key at fault where it is wrong."""

import glob
import os
import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from windetl.database.settings import find_setting
from windetl.database.sqltext import Scalar
from windetl.errors import WindetlError
from windetl.loading.kinds import find_kind
from windetl.loading.load import LoadRequest
from windetl.loading.options import no_such, option_types, read_options
from windetl.loading.sites import check_name
from windetl.operation.jobs import Job, check_schedule
from windetl.rendering.kinds import find_report, using_custom
from windetl.rendering.writers import check_suffix

T = TypeVar("T")

_NUMBERS = {"check_minutes": (10, 1, 60), "stale_days": (45, 1, 36500)}
KEYS = ("warehouse", "timezone", "custom", "index", *_NUMBERS, "site", "load", "report", "export")
LOAD_KEYS = ("kind", "files", "site", "dataset", "keep_removed")
_TYPES = {str: "text in quotes", bool: "true or false", int: "a whole number"}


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

    def name_of(self, path: Path) -> str:
        """Return a path from the project's folder if it lies within, so that the folder can be moved as a whole."""
        return (path.relative_to(self.path.parent) if path.is_relative_to(self.path.parent) else path).as_posix()


def read_project(path: str | Path, overrides: Overrides | None = None) -> Project:
    """Return the project, or refuse it with the file, the table and the key."""
    overrides = overrides or Overrides()
    with _at(str(path)):
        path = Path(path).resolve()
        folder = path.parent
        top = _keys(_read_toml(path), KEYS)
        own = {key: _path(folder, text) for key in ("warehouse", "custom", "index") if (text := _get(top, key, str))}
        places = overrides.environment | own | overrides.options
        with using_custom(places.get("custom")):
            jobs = [_job(folder, label, table) for key in ("report", "export") for label, table in _tables(top, key)]
        loads = [_load(folder, label, table) for label, table in _tables(top, "load")]
        index = places.get("index") or _default_index(folder, jobs)
        _check_outputs(jobs, index)
        return Project(
            path=path,
            warehouse=places.get("warehouse", folder / "warehouse" / "windetl.duckdb"),
            custom=places.get("custom"),
            index=index,
            zone=_zone(_get(top, "timezone", str) or "UTC"),
            settings=_settings(top.get("site", {})),
            # A grid is cut to the position that the site's other files give.
            loads=sorted(loads, key=lambda entry: entry.request.kind == "reanalysis"),
            jobs=jobs,
            **{key: _number(top, key, *limits) for key, limits in _NUMBERS.items()},
        )


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except WindetlError as error:
        raise WindetlError(f"{place}: {error}") from None


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        raise WindetlError("there is no such file. `windetl init` writes one to start from.") from None
    except OSError as error:
        raise WindetlError(f"cannot be read: {error.strerror}.") from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        hint = " Write a path with / or in 'single quotes'." if "\\" in str(error) or "hex" in str(error) else ""
        raise WindetlError(f"is not valid TOML: {error}.{hint}") from None


def _keys(table: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """Take keys spelled as the command line spells them too: rated-kw is rated_kw."""
    for key in table:
        if key.replace("-", "_") not in known:
            raise WindetlError(no_such("key", key, known))
    return {key.replace("-", "_"): value for key, value in table.items()}


def _get(table: Mapping[str, Any], key: str, type_: type[T]) -> T | None:
    value = table.get(key)
    if value is not None and type(value) is not type_:
        raise WindetlError(f"{key} must be {_TYPES[type_]}, not {value!r}.")
    return value


def _texts(table: Mapping[str, Any], key: str) -> list[str]:
    if key not in table:
        raise WindetlError(f"needs the key {key}.")
    values = table[key] if isinstance(table[key], list) else [table[key]]
    if not values or not all(isinstance(value, str) and value and value.isprintable() for value in values):
        raise WindetlError(f"{key} must be a path in quotes, or a list of them, not {table[key]!r}.")
    return values


def _kind(table: Mapping[str, Any]) -> str:
    kind = _get(table, "kind", str)
    if kind is None:
        raise WindetlError("needs the key kind.")
    return kind


def _number(table: Mapping[str, Any], key: str, default: int, low: int, high: int) -> int:
    value = _get(table, key, int)
    if value is not None and not low <= value <= high:
        raise WindetlError(f"{key} must be from {low} to {high}, not {value}.")
    return default if value is None else value


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise WindetlError(f"timezone must be a zone such as Europe/Paris or UTC, not {name!r}.") from None


def _path(folder: Path, text: str) -> Path:
    return Path(os.path.normpath(folder / Path(text).expanduser()))


def _tables(top: Mapping[str, Any], key: str) -> list[tuple[str, dict[str, Any]]]:
    tables = top.get(key, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise WindetlError(f"{key} must be written as [[{key}]], with two brackets.")
    return [(f"[[{key}]] {number}", table) for number, table in enumerate(tables, start=1)]


def _settings(sites: object) -> dict[str, dict[str, Scalar]]:
    if not isinstance(sites, dict) or not all(isinstance(values, dict) for values in sites.values()):
        raise WindetlError("site must be written as [site.NAME], with that site's settings under it.")
    found: dict[str, dict[str, Scalar]] = {}
    for site, values in sites.items():
        with _at(f"[site.{site}]"):
            check_name(site, "The site")
            found[site] = {key: find_setting(key).parse(value) for key, value in values.items()}
    return found


def _load(folder: Path, label: str, table: dict[str, Any]) -> LoadEntry:
    with _at(label):
        table = _keys(table, [*LOAD_KEYS, *option_types()])
        kind = _kind(table)
        with _at("kind"):
            find_kind(kind)
        options = read_options({key: value for key, value in table.items() if key not in LOAD_KEYS})
        request = LoadRequest(kind, _get(table, "site", str), _get(table, "dataset", str), options, supersede=True)
        with _as_keys():
            request.check()
        patterns = tuple(_pattern(folder, text) for text in _texts(table, "files"))
        return LoadEntry(label, patterns, request, bool(_get(table, "keep_removed", bool)))


def _pattern(folder: Path, text: str) -> str:
    """Brackets in the name of the project's folder are not part of a glob."""
    plain = _path(folder, text)
    return str(plain if plain.exists() or glob.escape(text) == text else _path(Path(glob.escape(str(folder))), text))


@contextmanager
def _as_keys() -> Iterator[None]:
    """Word a message about the options --site and --dataset for the keys of the same names."""
    try:
        yield
    except WindetlError as error:
        text = str(error).replace("--site", "the key site").replace("--dataset", "the key dataset")
        raise WindetlError(text.replace(" NAME", "")) from None


def _job(folder: Path, label: str, table: dict[str, Any]) -> Job:
    with _at(label):
        is_report = label.startswith("[[report]]")
        table = _keys(table, ["output", "schedule", *(("kind", "site", "dataset") if is_report else ("only",))])
        kind = _kind(table) if is_report else None
        site, dataset, schedule = (_get(table, key, str) for key in ("site", "dataset", "schedule"))
        title = "Export"
        if kind is not None:
            with _as_keys():
                title = find_report(kind, site=site, dataset=dataset).title
        if schedule is not None:
            check_schedule(schedule)
        only = tuple(_texts(table, "only")) if "only" in table else ()
        job = Job(label, title, kind, site, dataset, folder, tuple(_texts(table, "output")), schedule, only)
        with _at("output"):
            for path in job.example_paths():
                if is_report:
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
