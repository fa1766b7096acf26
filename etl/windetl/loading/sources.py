"""The files that a load names: finding them, ordering them and hashing them."""

import glob
import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from windetl.errors import WindetlError


@dataclass(frozen=True)
class Source:
    """One file, as it was when the load began."""

    path: Path
    size_bytes: int
    modified_at: datetime

    @cached_property
    def sha256(self) -> str:
        """The hash of the file's bytes."""
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


def find_sources(names: Iterable[str | Path]) -> list[Source]:
    """Expand folders and globs. The files come oldest first, then by name: a later one wins where they overlap.

    JSON files come before all others, since they describe the tables beside them.
    """
    sources = {}
    for name in names:
        paths = matching_files(name)
        if not paths:
            raise WindetlError("holds no files." if Path(name).is_dir() else "there is no such file.", path=name)
        for path in paths:
            status = path.stat()
            modified_at = datetime.fromtimestamp(status.st_mtime, UTC).replace(tzinfo=None)
            sources[path.resolve()] = Source(path, status.st_size, modified_at)
    return sorted(
        sources.values(), key=lambda s: (s.path.suffix.lower() != ".json", s.modified_at, s.path.name, s.path)
    )


def matching_files(name: str | Path) -> list[Path]:
    """Return the file itself, or the files of a folder or a glob, less hidden ones and Office's lock files."""
    path = Path(name)
    if path.is_file():
        return [path]
    # Path.glob takes no absolute pattern.
    pattern = f"{glob.escape(str(path))}/**" if path.is_dir() else str(name)
    matches = map(Path, glob.glob(pattern, recursive=True))  # noqa: PTH207
    return [match for match in matches if match.is_file() and not match.name.startswith("~$")]
