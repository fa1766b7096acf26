"""Writes output files so that a reader never sees half of one."""

import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from windetl.errors import WindetlError, cause


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, and move it into place if the block succeeds."""
    with scratch_beside(path) as scratch:
        yield scratch
        scratch.replace(path)


@contextmanager
def scratch_beside(path: Path, *, blame: Path | None = None) -> Iterator[Path]:
    """Yield a hidden path beside `path` for a file or folder, and remove it afterwards.

    Those that killed processes left there are removed first. An error of the system's names `blame`, or else `path`.
    """
    scratch = path.with_name(f".{path.stem}.{os.getpid()}.part{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _sweep(path)
        try:
            # Made and removed, so that a folder which cannot be written is found before the work.
            scratch.touch()
            _remove(scratch)
            yield scratch
        finally:
            _remove(scratch)
    except OSError as error:
        raise WindetlError(f"cannot be written: {cause(error)}", path=blame or path, retryable=True) from error


def _sweep(path: Path) -> None:
    left = re.compile(rf"\.{re.escape(path.stem)}\.(\d{{1,9}})\.part{re.escape(path.suffix)}(\.wal)?")
    with suppress(OSError):
        for other in path.parent.iterdir():
            if (match := left.fullmatch(other.name)) and not _may_be_in_use(other, int(match[1])):
                _remove(other)


def _may_be_in_use(scratch: Path, pid: int) -> bool:
    if os.name == "nt":
        # There, signal 0 would interrupt the process.
        return time.time() - scratch.stat().st_mtime < 86400
    try:
        os.kill(pid, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True


def _remove(path: Path) -> None:
    with suppress(OSError):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
