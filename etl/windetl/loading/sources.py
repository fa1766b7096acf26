"""The files that a load names: finding them, ordering them and hashing them."""

import glob
import hashlib
import os
import re
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any

from windetl.errors import WindetlError, unreadable
from windetl.progress import say

_FRAME = "(frame)"


@dataclass(frozen=True)
class Source:
    """One file, as it was when the load began. `label` stands for the path of a file that a frame was written to."""

    path: Path
    size_bytes: int
    modified_at: datetime
    label: str | None = None

    @property
    def file(self) -> str:
        """What `loads` calls it."""
        return self.label or str(self.path.resolve())

    @property
    def shown(self) -> Path:
        """What a message calls it."""
        return Path(self.label or self.path)

    @cached_property
    def sha256(self) -> str:
        """The hash of the file's bytes."""
        with self.path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()


def is_metadata(name: PurePath | str) -> bool:
    """Tell by its name whether a file may describe others, as a mast's JSON does. It is loaded before them."""
    return PurePath(name).suffix.lower() == ".json"


def find_sources(names: Iterable[str | Path]) -> list[Source]:
    """Expand folders and globs. The files come oldest first, then by name: a later one wins where they overlap.

    JSON files come before all others, since they describe the tables beside them.
    """
    sources = {}
    for name in names:
        if not isinstance(name, str | os.PathLike):
            raise WindetlError(f"A load takes paths, or one Polars or Arrow frame, not {type(name).__name__}.")
        paths, errors = list_files(name)
        if errors and not paths:
            raise errors[0]
        for error in errors:
            say(f"Warning: {error}")
        if not paths:
            raise WindetlError("holds no files." if Path(name).is_dir() else "there is no such file.", path=name)
        for path in paths:
            status = path.stat()
            modified_at = datetime.fromtimestamp(status.st_mtime, UTC).replace(tzinfo=None)
            sources[path.resolve()] = Source(path, status.st_size, modified_at)
    if not sources:
        raise WindetlError("No file was named.")
    return sorted(sources.values(), key=lambda s: (not is_metadata(s.path), s.modified_at, s.path.name, s.path))


def check_file_name(path: Path) -> None:
    """Refuse a file whose name the warehouse cannot store."""
    if printable(str(path.resolve())) != str(path.resolve()):
        raise WindetlError("its name is not UTF-8 text. Rename it.", path=path)


def printable(name: str) -> str:
    """Return a name of the file system with any bytes that are not UTF-8 spelled out."""
    return name.encode("utf-8", "backslashreplace").decode()


def list_files(name: str | Path) -> tuple[list[Path], list[WindetlError]]:
    """Return the file itself, or the files of a folder or a glob, less hidden ones and Office's lock files.

    With them comes an error for each folder or link on the way that could not be read, which `glob` would hide.
    """
    files, errors = [], []
    try:
        if Path(name).is_file():
            return [Path(name)], []
        pattern = Path(glob.escape(str(name)), "**") if Path(name).is_dir() else Path(name)
    except OSError as error:
        return [], [unreadable(name, error)]
    searched = [part.parent for part in (pattern, *pattern.parents) if is_wild(part.name)]
    for folder in {folder for part in [*searched, *[pattern] * (pattern.name == "**")] for folder in _glob(f"{part}/")}:
        try:
            os.scandir(folder).close()
        except OSError as error:
            errors.append(unreadable(folder, error))
    for match in _glob(str(pattern)):
        try:
            if stat.S_ISREG(match.stat().st_mode) and not match.name.startswith("~$"):
                files.append(match)
        except OSError as error:
            if os.path.lexists(match) or not isinstance(error, FileNotFoundError):
                errors.append(unreadable(match, error))
    return files, sorted(errors, key=str)


def is_wild(part: str) -> bool:
    """Tell whether a part of a path is a glob. A sign that stands alone in brackets is an escaped one."""
    return bool(re.search(r"[*?[]", re.sub(r"\[[*?[]\]", "", part)))


def _glob(pattern: str) -> list[Path]:
    # Path.glob takes no absolute pattern.
    return [Path(match) for match in glob.glob(pattern, recursive=True)]  # noqa: PTH207


@contextmanager
def sources_of(given: Any) -> Iterator[list[Source]]:
    """Yield the files that these names match. A Polars or Arrow frame becomes a Parquet file, for the same readers."""
    if not any(hasattr(type(given), name) for name in ("__arrow_c_stream__", "collect_schema")):
        yield find_sources([given] if isinstance(given, str) or not isinstance(given, Iterable) else given)
        return
    import polars as pl

    with tempfile.TemporaryDirectory(prefix="windetl-") as folder:
        path = Path(folder, "frame.parquet")
        try:
            (given.collect() if isinstance(given, pl.LazyFrame) else pl.DataFrame(given)).write_parquet(path)
        except (pl.exceptions.PolarsError, TypeError, ValueError) as error:
            raise WindetlError(f"cannot be read: {error}", path=_FRAME) from error
        try:
            yield [replace(find_sources([path])[0], label=_FRAME)]
        except WindetlError as error:
            if not str(error).startswith(f"{path}: "):
                raise
            raise WindetlError(str(error).removeprefix(f"{path}: "), path=_FRAME, option=error.option) from error
