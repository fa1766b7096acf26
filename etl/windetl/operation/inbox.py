"""Finds the files of a project, and tells which changed without reading those that did not."""

import glob
import hashlib
import json
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import takewhile
from pathlib import Path

from windetl.loading.sources import matching_files
from windetl.operation.project import LoadEntry, Project
from windetl.operation.state import State

# What browsers, editors and transfer tools call a file that they have not finished.
_UNFINISHED = (".part", ".partial", ".filepart", ".crdownload", ".tmp", "~")


@dataclass(frozen=True, eq=False)
class Arrival:
    """One file as one `[[load]]` sees it. `stamp` is its size, and when its contents and its entry last changed."""

    entry: LoadEntry
    path: Path
    name: str
    stamp: list[int]
    sha256: str

    @property
    def options(self) -> str:
        """How it is read, as text that can be compared and stored."""
        return json.dumps(self.entry.request.options.given(), sort_keys=True, default=str)

    @property
    def key(self) -> str:
        """What tells it from the other files of its site and kind."""
        return f"{self.name} {self.options}"

    @property
    def modified_at(self) -> datetime:
        """Its modification time, as a load takes it."""
        return datetime.fromtimestamp(self.stamp[1] / 1e9, UTC).replace(tzinfo=None)


def find_arrivals(project: Project, entry: LoadEntry, seen: dict[str, State]) -> tuple[list[Arrival], list[str]]:
    """Return an entry's files in the order that a load takes them, and those of its patterns that lead nowhere.

    `seen` has the stamp and hash of each file, and is brought up to date. Only a file with a new stamp is read.
    """
    paths: dict[Path, None] = {}
    absent = []
    for pattern in entry.patterns:
        found = [path for path in matching_files(pattern) if not _is_ignored(project, path)]
        if not found and not _can_be_empty(pattern):
            absent.append(pattern)
        paths |= dict.fromkeys(found)
    arrivals = []
    for path in paths:
        name = project.name_of(path)
        try:
            status = path.stat()
            stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
            if seen.get(name, {}).get("stamp") != stamp:
                with path.open("rb") as file:
                    seen[name] = {"stamp": stamp, "sha256": hashlib.file_digest(file, "sha256").hexdigest()}
        except FileNotFoundError:
            continue
        except OSError:
            # Its load will say why it cannot be read.
            stamp = [0, 0, 0]
            seen[name] = {"stamp": stamp, "sha256": f"unreadable {name}"}
        arrivals.append(Arrival(entry, path, name, stamp, seen[name]["sha256"]))
    return sorted(arrivals, key=lambda arrival: (arrival.modified_at, arrival.path.name, arrival.path)), absent


def _is_ignored(project: Project, path: Path) -> bool:
    own = path in (project.path, project.index) or str(path).startswith(str(project.warehouse))
    return own or path.name.lower().endswith(_UNFINISHED) or path.name.lower() in ("thumbs.db", "desktop.ini")


def _can_be_empty(pattern: str) -> bool:
    """A folder that exists may be waiting for its first file. One that does not is a typing error, or not mounted."""
    path = Path(pattern)
    if path.is_dir():
        return True
    # A bracket that stands alone in brackets is an escaped one.
    fixed = list(takewhile(lambda part: not re.search(r"[*?[]", re.sub(r"\[[*?[]\]", "", part)), path.parts))
    return len(fixed) < len(path.parts) and bool(glob.glob(str(Path(*fixed))))  # noqa: PTH207
