"""Lists the files of a project, and tells which changed without reading those that did not."""

import glob
import hashlib
import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import takewhile
from pathlib import Path

from windetl.loading.ledger import Options
from windetl.loading.sources import Source, is_wild, list_files, printable
from windetl.operation.project import LoadEntry, Project
from windetl.operation.state import State

# What browsers, editors and transfer tools call a file that they have not finished.
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".tmp", "~")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class Version:
    """One version of a project's file, and how it is read. `options` is JSON, and `pattern` what matched the file."""

    name: str
    pattern: str
    sha256: str
    options: str
    modified_at: datetime

    @property
    def asked(self) -> Options:
        """Its options."""
        options: Options = json.loads(self.options)
        return options

    @property
    def content(self) -> tuple[str, str]:
        """What decides its readings."""
        return self.sha256, self.options

    @property
    def key(self) -> str:
        """What tells it from the other files of its site and kind."""
        return f"{self.name} {self.options}"


@dataclass(frozen=True, eq=False)
class Arrival:
    """A file that is there now, as one `[[load]]` sees it. `file` is what `loads` would call it."""

    entry: LoadEntry
    source: Source
    file: str
    version: Version


@dataclass(frozen=True)
class Listing:
    """What one value of `files` matches. `errors` name the places that could not be read."""

    entry: LoadEntry
    pattern: str
    arrivals: tuple[Arrival, ...] = ()
    errors: tuple[str, ...] = ()
    is_missing: bool = False

    @property
    def is_in_doubt(self) -> bool:
        """Whether a file that it lacks may still exist, as on a share that is not mounted."""
        return bool(self.errors) or not self.arrivals


def list_project(project: Project, seen: dict[str, State], outputs: Collection[Path]) -> list[Listing]:
    """Return a listing for each pattern of each `[[load]]`, without the project's own `outputs`.

    `seen` has the stamp and hash of each file, and is brought up to date. Only a file with a new stamp is read.
    """
    own = {project.path, project.path.with_suffix(".log"), project.index, *outputs}
    own.update(filter(None, (entry.request.options.codes for entry in project.loads)))
    listings = []
    for entry in project.loads:
        for pattern in entry.patterns:
            paths, errors = list_files(pattern)
            name = printable(pattern_name(project, pattern))
            wanted = [path for path in paths if path not in own and not _is_ignored(project, path)]
            arrivals = [arrival for path in wanted if (arrival := _arrival(project, entry, name, path, seen))]
            is_missing = not paths and not errors and not _can_be_empty(pattern)
            listings.append(Listing(entry, name, (*arrivals,), (*(printable(str(e)) for e in errors),), is_missing))
    for name in seen.keys() - {arrival.version.name for listing in listings for arrival in listing.arrivals}:
        del seen[name]
    return listings


def pattern_name(project: Project, pattern: str) -> str:
    """Return a pattern from the project's folder if it lies within."""
    folder = glob.escape(str(project.path.parent))
    path = Path(pattern)
    return path.relative_to(folder).as_posix() if path.is_relative_to(folder) else project.name_of(path)


def _arrival(project: Project, entry: LoadEntry, pattern: str, path: Path, seen: dict[str, State]) -> Arrival | None:
    name = printable(project.name_of(path))
    try:
        status = path.stat()
        stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        if seen.get(name, {}).get("stamp") != stamp:
            with path.open("rb") as file:
                seen[name] = {"stamp": stamp, "sha256": hashlib.file_digest(file, "sha256").hexdigest()}
    except FileNotFoundError:
        return None
    except OSError:
        # Its load will say why it cannot be read.
        stamp = [0, 0, 0]
        seen[name] = {"stamp": stamp, "sha256": f"unreadable {name}"}
    source = Source(path, stamp[0], datetime.fromtimestamp(stamp[1] / 1e9, UTC).replace(tzinfo=None))
    version = Version(name, pattern, seen[name]["sha256"], options_text(entry), source.modified_at)
    return Arrival(entry, source, source.file, version)


def options_text(entry: LoadEntry) -> str:
    """Return how a `[[load]]` reads its files, as text that can be compared and stored."""
    return json.dumps(entry.request.asked, sort_keys=True)


def _is_ignored(project: Project, path: Path) -> bool:
    name = path.name.lower()
    if any(path.parent == entry.folder and name.startswith(f"{entry.source}_") for entry in project.fetches):
        return True
    return str(path).startswith(str(project.warehouse)) or name.endswith(_UNFINISHED) or name in _SYSTEM_FILES


def _can_be_empty(pattern: str) -> bool:
    """Tell whether a pattern may rightly match nothing.

    A folder that exists may be waiting for its first file. One that does not is a typing error, or not mounted.
    """
    path = Path(pattern)
    fixed = list(takewhile(lambda part: not is_wild(part), path.parts))
    return path.is_dir() or (len(fixed) < len(path.parts) and bool(glob.glob(str(Path(*fixed)))))  # noqa: PTH207
