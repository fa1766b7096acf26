"""Opens a file, and whatever archives it is wrapped in, by content and not by name."""

import bz2
import gzip
import lzma
import re
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from string import ascii_uppercase
from typing import IO, Literal, cast

from windetl.errors import WindetlError
from windetl.readers import limits

Form = Literal["text", "workbook", "parquet"]
Opener = Callable[[], AbstractContextManager[IO[bytes]]]

_PIECE_BYTES = 8 << 20
_PACKED = (b"\x1f\x8b", b"BZh91AY", b"\xfd7zXZ\0")
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|~\$|Thumbs\.db$|desktop\.ini$)")
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, gzip.BadGzipFile, zipfile.BadZipFile)


@dataclass(frozen=True)
class Member:
    """A file, or a file inside an archive. `label` names it in messages, and `name` is its own path."""

    label: str
    name: PurePosixPath
    open: Opener
    size_limit: int
    form: Form = "text"

    def pieces(self) -> Iterator[bytes]:
        """Yield the unpacked bytes."""
        size = 0
        with _readable(self.label), self.open() as stream:
            # The first piece is small, since it is often all that is needed.
            while piece := stream.read(_PIECE_BYTES if size else 1 << 18):
                size += len(piece)
                packed = getattr(stream, "fileobj", None)
                if size > self.size_limit or (packed and size > _allowance(packed.tell())):
                    raise _too_large(self.label)
                yield piece

    def whole(self) -> bytes:
        """Return all the bytes of a file of a kind that is always small."""
        data = bytearray()
        for piece in self.pieces():
            data += piece
            if len(data) > limits.SMALL_FILE_BYTES:
                raise WindetlError(
                    f"is over {limits.SMALL_FILE_BYTES >> 20} MB, the limit for this kind of file.", path=self.label
                )
        return bytes(data)


@contextmanager
def open_members(path: Path) -> Iterator[list[Member]]:
    """Yield the files that `path` holds, in name order. They can be opened any number of times within the block."""
    size = path.stat().st_size
    with ExitStack() as stack:
        outer = Member(str(path), PurePosixPath(path.absolute().as_posix()), partial(_open, path), _allowance(size))
        members = list(_Unpacker(stack, outer).unpack(outer, 0))
        if not members:
            raise WindetlError("is an archive that holds no files.", path=path)
        yield members


class _Unpacker:
    def __init__(self, stack: ExitStack, outer: Member) -> None:
        self.stack, self.outer = stack, outer
        self.bytes_left, self.members_left = outer.size_limit, limits.MEMBERS

    def unpack(self, member: Member, depth: int) -> Iterator[Member]:
        if depth > limits.NESTING:
            raise WindetlError(
                f"nests archives more than {limits.NESTING} deep. Unpack it first.", path=self.outer.label
            )
        with _readable(member.label), member.open() as stream:
            magic = stream.read(8)
        if magic.startswith(_PACKED):
            is_suffixed = member.name.suffix.lower() in (".gz", ".gzip", ".bz2", ".xz")
            name = member.name.with_suffix("") if is_suffixed else member.name
            _check_growth(member, magic)
            yield from self.unpack(replace(member, name=name, open=partial(_inflate, member.open, magic)), depth + 1)
        elif magic.startswith((b"PK\3\4", b"PK\5\6")):
            yield from self._zip(member, depth)
        elif magic.startswith((b"PAR1", _OLD_WORKBOOK)):
            yield replace(self._on_disk(member, depth), form="parquet" if magic.startswith(b"PAR1") else "workbook")
        else:
            yield member

    def _zip(self, member: Member, depth: int) -> Iterator[Member]:
        member = self._on_disk(member, depth)
        with _readable(member.label):
            archive = self.stack.enter_context(zipfile.ZipFile(self.stack.enter_context(member.open())))
        entries = [entry for entry in archive.infolist() if not entry.is_dir() and not _LITTER.search(entry.filename)]
        self.bytes_left -= sum(entry.file_size for entry in entries)
        self.members_left -= len(entries)
        if self.bytes_left < 0:
            raise _too_large(self.outer.label)
        if self.members_left < 0:
            raise WindetlError(f"holds more than {limits.MEMBERS:,} files. Unpack it first.", path=self.outer.label)
        if any(entry.flag_bits & 1 for entry in entries):
            raise WindetlError("is protected by a password. Unpack it first.", path=member.label)
        if _WORKBOOK_PARTS.intersection(archive.namelist()):
            with _readable(member.label):
                _check_sheet_sizes(member.label, archive)
            yield replace(member, form="workbook")
            return
        for entry in sorted(entries, key=lambda entry: entry.filename):
            label, name = f"{member.label}/{entry.filename}", member.name / entry.filename.lstrip("/")
            inner = Member(label, name, partial(archive.open, entry), member.size_limit)
            yield from self.unpack(inner, depth + 1)

    def _on_disk(self, member: Member, depth: int) -> Member:
        """Copy a packed member to a temporary file, for formats that are read from their end."""
        if not depth:
            return member
        copy = Path(self.stack.enter_context(tempfile.TemporaryDirectory(prefix="windetl-"))) / "member"
        with copy.open("wb") as file:
            file.writelines(member.pieces())
        return replace(member, open=partial(_open, copy))


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


@contextmanager
def _inflate(opener: Opener, magic: bytes) -> Iterator[IO[bytes]]:
    with opener() as packed, _inflater(packed, magic) as stream:
        yield stream


def _inflater(packed: IO[bytes], magic: bytes) -> IO[bytes]:
    return cast(IO[bytes], (gzip.open if magic[0] == 0x1F else bz2.open if magic[0] == ord("B") else lzma.open)(packed))


def _check_growth(member: Member, magic: bytes) -> None:
    """Unpack a file that starts by growing fast to its end, before any of it is parsed."""
    size = 0
    with _readable(member.label), member.open() as packed, _inflater(packed, magic) as stream:
        while piece := stream.read(_PIECE_BYTES):
            size += len(piece)
            if size > min(member.size_limit, _allowance(packed.tell())):
                raise _too_large(member.label)
            if 6 * size < limits.GROWTH * packed.tell():
                return


@contextmanager
def _readable(label: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise WindetlError("is cut short or damaged. Copy or download it again.", path=label) from error
    except NotImplementedError as error:
        raise WindetlError("is packed by a method that windetl lacks. Unpack it first.", path=label) from error


def _check_sheet_sizes(label: str, archive: zipfile.ZipFile) -> None:
    """Refuse a sheet with too many cells.

    A sheet is read as a full rectangle, so one stray cell far from the rest could take all memory.
    """
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
            # The size that a sheet states may be absent or wrong, so its cells are looked at.
            columns, rows, tail = 0, 0, b""
            with archive.open(name) as sheet:
                while piece := sheet.read(_PIECE_BYTES):
                    piece, tail = tail + piece, piece[-32:]
                    single = [
                        letter.encode() for letter in ascii_uppercase[columns:] if f' r="{letter}'.encode() in piece
                    ]
                    for letters in {*single, *re.findall(rb' r="([A-Z]{2,3})\d', piece)}:
                        columns = max(columns, sum((c - 64) * 26**place for place, c in enumerate(reversed(letters))))
                    rows = max([rows, *map(int, re.findall(rb'row r="(\d+)"', piece))])
            if columns * rows > limits.SHEET_CELLS:
                raise WindetlError(
                    f"has a sheet that reaches row {rows:,} and column {columns:,}, more than the limit of "
                    f"{limits.SHEET_CELLS:,} cells. Delete any stray cell far from the table, or save it as CSV.",
                    path=label,
                )


def _allowance(packed_bytes: int) -> int:
    return min(limits.UNPACKED_BYTES, limits.FREE_BYTES + limits.GROWTH * packed_bytes)


def _too_large(label: str) -> WindetlError:
    return WindetlError(
        f"unpacks to more than the limit: {limits.GROWTH} times its size, "
        f"or {limits.UNPACKED_BYTES >> 30} GB. If it is genuine, unpack or split it first.",
        path=label,
    )
