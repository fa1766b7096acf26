"""Tells NetCDF and GRIB from other files by their first bytes, inside archives too, and keeps them open for reading."""

import bz2
import gzip
import re
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Literal, TypeVar, cast

from windetl.errors import WindetlError

Format = Literal["netcdf", "grib"]
Handle = TypeVar("Handle")

_HEAD_BYTES = 2056
_OPEN_AT_ONCE = 16
_GRID_SUFFIXES = {".nc", ".nc3", ".nc4", ".cdf", ".netcdf", ".grib", ".grib1", ".grib2", ".grb", ".grb1", ".grb2"}
_ARCHIVE_ERRORS = (zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError)


@dataclass(frozen=True)
class Part:
    """A NetCDF or GRIB file on disk, or the `member` of an archive that is one."""

    path: Path
    format: Format
    member: str | None = None


def damaged(path: Path, cause: object) -> WindetlError:
    """Return the error for a file that cannot be read to its end."""
    return WindetlError(f"is truncated or damaged ({str(cause).rstrip('.')}). Download it again.", path=path)


def find_parts(path: Path) -> list[Part]:
    """Return the grids that a file is or holds; none for a table."""
    if any((folder / name).is_file() for folder in path.parents[:5] for name in (".zarray", ".zgroup", "zarr.json")):
        raise WindetlError("is part of a Zarr store, which windetl does not read. Save the data as NetCDF.", path=path)
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if found := _format(head):
        return [Part(path, found)]
    named_as_grid = bool(_GRID_SUFFIXES.intersection(suffix.lower() for suffix in path.suffixes))
    if named_as_grid and (len(head) < 8 or head.lstrip()[:1] in (b"<", b"{")):
        content = "a web page or a server's message" if len(head) >= 8 else "almost nothing" if head else "nothing"
        raise WindetlError(f"holds {content}, and no NetCDF or GRIB data. Download it again.", path=path)
    try:
        return [Part(path, found, name) for name, file in _members(path) if (found := _format(file.read(_HEAD_BYTES)))]
    except _ARCHIVE_ERRORS as error:
        if named_as_grid or b".nc" in head or b".grib" in head:
            raise damaged(path, error) from error
        return []


def _format(head: bytes) -> Format | None:
    # HDF5 allows a user block before its signature, and a GRIB bulletin starts with a heading.
    if head[:4] in (b"CDF\x01", b"CDF\x02", b"CDF\x05") or any(
        head.startswith(b"\x89HDF\r\n\x1a\n", start) for start in (0, 512, 1024, 2048)
    ):
        return "netcdf"
    is_archive = head.startswith((b"PK", b"\x1f\x8b", b"BZh")) or head[257:262] == b"ustar"
    return "grib" if not is_archive and re.search(rb"(?s)GRIB...[\x01\x02]", head) else None


def _members(path: Path, only: str | None = None) -> Iterator[tuple[str, IO[bytes]]]:
    """Yield the files of a zip or tar archive, or the content of a gzip or bzip2 file."""
    with path.open("rb") as raw:
        head = raw.read(262)
    if head.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(path) as archive:
            for entry in archive.infolist():
                if only in (None, entry.filename) and not entry.is_dir() and not entry.flag_bits & 1:
                    with archive.open(entry) as file:
                        yield entry.filename, file
    elif head.startswith((b"\x1f\x8b", b"BZh")) or head[257:] == b"ustar":
        if tarfile.is_tarfile(path):
            with tarfile.open(path) as bundle:
                for item in bundle:
                    if only in (None, item.name) and item.isfile():
                        yield item.name, cast(IO[bytes], bundle.extractfile(item))
        else:
            with bz2.open(path) if head.startswith(b"BZh") else gzip.open(path) as content:
                yield path.stem, cast(IO[bytes], content)


@contextmanager
def on_disk(part: Part) -> Iterator[Path]:
    """Yield a path that the format's library can open, unpacking to a temporary file where need be."""
    if part.member is None:
        yield part.path
        return
    with tempfile.TemporaryDirectory(prefix="windetl-") as folder:
        unpacked = Path(folder, "grid")
        try:
            for _, file in _members(part.path, part.member):
                with unpacked.open("wb") as target:
                    shutil.copyfileobj(file, target)
        except _ARCHIVE_ERRORS as error:
            raise damaged(part.path, error) from error
        yield unpacked


class OpenFiles(AbstractContextManager["OpenFiles"]):
    """Keeps the parts that were used last open, and closes them at the end of the block."""

    def __init__(self) -> None:
        self._open: dict[Part, tuple[Any, ExitStack]] = {}

    def get(self, part: Part, opener: Callable[[Part], AbstractContextManager[Handle]]) -> Handle:
        """Return the part's handle."""
        if part in self._open:
            self._open[part] = self._open.pop(part)
        else:
            if len(self._open) >= _OPEN_AT_ONCE:
                self._open.pop(next(iter(self._open)))[1].close()
            stack = ExitStack()
            self._open[part] = stack.enter_context(opener(part)), stack
        return cast(Handle, self._open[part][0])

    def __exit__(self, *_: object) -> None:
        while self._open:
            self._open.popitem()[1][1].close()
