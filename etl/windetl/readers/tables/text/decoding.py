"""Turns the bytes of a text file into blocks of whole UTF-8 lines."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain

from windetl.errors import WindetlError
from windetl.readers import limits
from windetl.readers.tables.container.members import Member

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["gb18030", "cp932", "cp949", "big5", "cp1251", "cp1253"]
_ONLY_TURKISH = {letter.encode("cp1254") for letter in "ğışĞİŞ"}
_TURKISH = _ONLY_TURKISH | {letter.encode("cp1254") for letter in "çöüÇÖÜ"}
_NOT_TABLES = {
    b"%PDF": "a PDF",
    b"CDF\1": "NetCDF, which `load reanalysis` reads",
    b"CDF\2": "NetCDF, which `load reanalysis` reads",
    b"\x89HDF": "NetCDF or HDF5",
    b"GRIB": "GRIB, which `load reanalysis` reads",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it first",
    b"Rar!": "a RAR archive: unpack it first",
    b'"TOB': "a binary Campbell file: convert it to TOA5",
    b"<!doctype html": "a web page, as a failed download leaves",
    b"<html": "a web page, as a failed download leaves",
    b"version https://git-lfs": "a Git LFS pointer, not the file itself",
}


class NotThisKind(WindetlError):
    """The file is whole, but not what this load reads. Inside an archive it is passed over."""


class Text:
    """A text file. `code_page` is set once a line has been met that is not Unicode."""

    def __init__(self, member: Member) -> None:
        self.member = member
        self.code_page: str | None = None

    def blocks(self, size: int) -> Iterator[bytes]:
        """Yield about `size` bytes at a time, with LF line ends. Only the last block can lack a final one."""
        held = b""
        for piece in self._unicode_pieces():
            held += piece
            self._check_line_length(held)
            if len(held) >= size:
                # A CR at the very end may be the first half of CR LF.
                end = (held.rfind(b"\n") + 1) or (held.rfind(b"\r", 0, -2) + 1)
                if end:
                    yield self._tidy(held[:end])
                    held = held[end:]
        if held := held.removesuffix(b"\x1a"):
            yield self._tidy(held)

    def whole(self) -> str:
        """Return all the text of a small file."""
        self.member.whole()
        return self._tidy(b"".join(self._unicode_pieces())).decode()

    def _unicode_pieces(self) -> Iterator[bytes]:
        pieces = self.member.pieces()
        first = next(pieces, b"")
        wide = next((name for mark, name in _MARKS if first.startswith(mark)), None) or _unmarked_utf16(first[:400])
        if wide:
            try:
                yield from (text.encode() for text in codecs.iterdecode(chain([first], pieces), wide))
            except UnicodeError as error:
                raise WindetlError(
                    f"is cut short or damaged: it is not whole {wide.upper()}.", path=self.member.label
                ) from error
            return
        first = first.removeprefix(codecs.BOM_UTF8)
        start = first[:64].lstrip().lower()
        what = next((what for magic, what in _NOT_TABLES.items() if start.startswith(magic.lower())), None)
        # Some loggers end a line of text with a NUL.
        if (
            what
            or re.sub(rb"\0(?=[\r\n])", b"", first[:256]).count(0) > 2
            or len(re.findall(rb"[\1-\10\16-\31]", first[:4096])) > 16
        ):
            raise NotThisKind(f"is not a text table, but {what or 'a binary file'}.", path=self.member.label)
        yield first
        yield from pieces

    def _check_line_length(self, data: bytes) -> None:
        start = 0
        while (stop := start + limits.LINE_BYTES) < len(data):
            start = (data.rfind(b"\n", start, stop) + 1) or (data.rfind(b"\r", start, stop) + 1)
            if not start:
                raise WindetlError(
                    f"has a line longer than the limit of {limits.LINE_BYTES >> 20} MB.", path=self.member.label
                )

    def _tidy(self, block: bytes) -> bytes:
        if b"\r" in block:
            block = block.replace(b"\r\n", b"\n")
            if b"\r" in block:
                block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if block.isascii():
            return block
        text = block.decode(errors="replace")
        if "\ufffd" in text and text.encode() != block:
            wide = len(text) - len(text.encode("ascii", errors="ignore"))
            if self.code_page is None and 2 * text.count("\ufffd") < wide:
                # UTF-8 into which a few bytes have strayed.
                text = re.sub("[\udc80-\udcff]", _as_western, block.decode(errors="surrogateescape"))
            else:
                self.code_page = self.code_page or _code_page(block)
                text = block.decode(self.code_page, errors="replace")
        # Files that were joined end to end keep their marks, and macOS stores accents apart from their letters.
        return unicodedata.normalize("NFC", text.replace("\ufeff", "")).encode()


def _as_western(byte: re.Match[str]) -> str:
    return byte[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _unmarked_utf16(start: bytes) -> str | None:
    for name, letters, zeros in (("utf-16-le", start[::2], start[1::2]), ("utf-16-be", start[1::2], start[::2])):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return name
    return None


def _code_page(block: bytes) -> str:
    """Guess the code page of text that is not UTF-8.

    Western text has its accents one or two at a time. Only whole words of high bytes are worth a detector.
    """
    high = set(re.findall(rb"[\xc0-\xff]", block[: 1 << 18]))
    if high & _ONLY_TURKISH and high <= _TURKISH:
        return "cp1254"
    lines = list(dict.fromkeys(re.findall(rb"(?m)^.*[\x80-\xff]{3}.*$", block[: 1 << 18])))
    if not lines:
        return "cp1252"
    words = re.findall(rb"[\x80-\xff]+", b" ".join(lines))
    # A detector cannot tell a few Cyrillic words from half as many Chinese or Korean letters.
    if all(re.fullmatch(rb"[\xc0-\xff\xa8\xb0]?[\xe0-\xff\xb8]*|[\xb0\xb9][\xc0-\xdf]?", word) for word in words):
        return "cp1251"
    from charset_normalizer import from_bytes

    fits = {match.encoding: match.chaos for match in from_bytes(b"\n".join(lines[:200]), cp_isolation=_OTHER_SCRIPTS)}
    return min((name for name in _OTHER_SCRIPTS if name in fits), key=lambda name: fits[name], default="cp1252")
