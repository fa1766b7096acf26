"""Reads delimited text as text, so that every cast is explicit, and sets aside the lines that are not whole rows."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers import limits
from windetl.readers.model import Reject
from windetl.readers.tables.columns.names import describe
from windetl.readers.tables.container.members import Member
from windetl.readers.tables.layout.header import SECTION, SEPARATORS, find_text_layout, has_date, split_line
from windetl.readers.tables.layout.sheets import LINE, SAMPLE_ROWS, Chunk, Sheet, check_width
from windetl.readers.tables.text.decoding import NotThisKind, Text

BLOCK_BYTES = 24 << 20
_HEAD_BYTES = 1 << 18
_MOST_LINES_IN_A_CELL = 20
_TEXT = "text"


class TextSheet(Sheet):
    """A text table. With `lenient`, as for tables typed by hand, a row may leave off its last cells."""

    def __init__(self, member: Member, *, lenient: bool = False) -> None:
        self.text = Text(member)
        self.head = head_lines(self.text)
        widest = max(self.head, key=len)
        check_width(member.label, max(widest.count(separator) for separator in SEPARATORS[:4]) + 1)
        found = find_text_layout(self.head)
        if found is None or not any(describe(name[:300]).role for name in found[1].names[:300]):
            self._check_preamble()
        if found is None:
            raise NotThisKind(f"holds no table. It starts with {'; '.join(self.head[:3])[:120]!r}.", path=member.label)
        self.fields, layout = found
        self.separator = self.fields if len(self.fields) == 1 else "\t"
        self.allows_short_rows = len(self.fields) == 1 and (lenient or layout.has_short_rows)
        above = [split_line(line, self.separator) for line in self.head[: layout.first_header_row]]
        super().__init__(member, layout, above)
        self.preamble_lines = set(self.head[: layout.first_data_row])
        self._latest = b"", 0

    def chunks(self, names: Sequence[str]) -> Iterator[Chunk]:
        """Yield the rows a block of the file at a time."""
        line, skip, trailer = 1, self.layout.first_data_row, b""
        for block in self.text.blocks(BLOCK_BYTES):
            start = 0
            while skip and start < len(block):
                start = (block.find(b"\n", start) + 1) or len(block)
                line, skip = line + 1, skip - 1
            block, trailer = self._until_trailer(block[start:], has_begun=bool(trailer))
            if not block:
                continue
            remarks = []
            if not block.endswith(b"\n"):
                remarks += self._check_last_line(block, line, names)
                block += b"\n"
            block, other_table = self._until_other_table(block, line)
            chunk, lines = self._parse(block, line, names)
            self._latest = block, line
            line += lines
            if other_table:
                remarks.append(f"the other table from line {line:,} on is not read")
            if self.text.code_page:
                remarks.append(f"the text is in the code page {self.text.code_page}")
            chunk.remarks += remarks
            yield chunk
            if other_table:
                return

    def lines(self, numbers: list[int]) -> list[str]:
        """Return these lines of the latest chunk as the file has them."""
        block, first_line = self._latest
        return pl.read_lines(block).to_series().gather([number - first_line for number in numbers]).to_list()

    def trailer(self) -> str:
        """Return the sections of text below the rows. It takes a pass over the file."""
        found = b""
        for block in self.text.blocks(BLOCK_BYTES):
            found += self._until_trailer(block, has_begun=bool(found))[1][: limits.LINE_BYTES - len(found)]
        return found.decode(errors="replace")

    def _until_trailer(self, block: bytes, *, has_begun: bool = False) -> tuple[bytes, bytes]:
        """Part a block's rows from the sections that follow the last of them."""
        if not (has_begun or block.startswith(b"[") or b"\n[" in block):
            return block, b""
        row = rf'(?m)^["\s]*\d[^\n]*{re.escape(self.separator) if len(self.fields) == 1 else " "}'.encode()
        end = max((match.end() for match in re.finditer(row, block)), default=0)
        if has_begun and not end:
            return b"", block
        section = re.compile(f"(?m)^{SECTION}".encode()).search(block, end)
        return (block[: section.start()], block[section.start() :]) if section else (block, b"")

    def _check_preamble(self) -> None:
        """Where the first lines hold no table, tell whether one starts further down."""

        def is_row(line: str) -> bool:
            return any(separator in line and has_date(line, separator) for separator in SEPARATORS[:4])

        if len(self.head) >= limits.PREAMBLE_LINES and not any(map(is_row, self.head[-20:])):
            lines = next(self.text.blocks(limits.LINE_BYTES)).decode().splitlines()
            for number in range(len(self.head), len(lines), 10):
                if is_row(lines[number]):
                    raise WindetlError(
                        f"has more than {len(self.head):,} lines above its table, and the limit is "
                        f"{limits.PREAMBLE_LINES}. Delete the lines above the header.",
                        path=self.text.member.label,
                    )

    def _first_rows(self) -> pl.DataFrame:
        first = self.layout.first_data_row
        block = "".join(f"{line}\n" for line in self.head[first : first + SAMPLE_ROWS]).encode()
        block, _ = self._until_other_table(self._until_trailer(block)[0] or b"\n", first + 1)
        return self._parse(block, first + 1, self.names)[0].cells

    def _check_last_line(self, block: bytes, first_line: int, names: Sequence[str]) -> list[str]:
        """Check that the last line is whole.

        A file that stops in the middle of a row is incomplete, and so is whatever followed.
        """
        before, _, last = block[-2 * limits.LINE_BYTES :].decode(errors="replace").rpartition("\n")
        cells, usual = split_line(last, self.fields), split_line(before.rpartition("\n")[2], self.fields)
        needed = len(usual) if self.allows_short_rows and before else len(self.names)
        # A footer is words that start no row; a cut row has a number, or starts as an earlier one does.
        start = last.partition(self.separator)[0]
        is_apart = before.endswith("\n") and not start[:1].isdigit()
        is_words = is_apart or not any(cell[:1].isdigit() for cell in cells)
        is_footer = is_words and f"\n{start}" not in f"\n{before}"
        is_short = any(cells) and len(cells) < min(needed, len(self.names)) and not is_footer
        if is_short or last.count('"') % 2 or last.endswith("\0"):
            line = first_line + block.count(b"\n")
            raise WindetlError(f"is cut short in line {line:,}. Copy or download it again.", path=self.label)
        if self.names[-1] in names and len(cells) == len(self.names) and not self.allows_short_rows:
            return [f"the last value, {cells[-1]!r}, is whole, though no line end follows it"]
        return []

    def _until_other_table(self, block: bytes, first_line: int) -> tuple[bytes, bool]:
        """Look at the lines that start as the header does. One that goes on differently starts another table."""
        if not self.layout.header:
            return block, False
        header = self.head[self.layout.first_header_row]
        start = re.match(rf"\W*\w[^{re.escape(self.separator)}]*{re.escape(self.separator)}", header)
        at = block.find(needle := f"\n{start[0]}".encode()) if start else -1
        while at >= 0:
            line = block[at + 1 : block.index(b"\n", at + 1)].decode()
            if line not in self.preamble_lines and not re.search(rf"{re.escape(self.separator)} *-?[\d.]+\b", line):
                if not block[:at].endswith(b"\n"):
                    number = first_line + block.count(b"\n", 0, at + 1)
                    raise WindetlError(f"has other columns from line {number:,} on. Split it there.", path=self.label)
                return block[: at + 1], True
            at = block.find(needle, at + 1)
        return block, False

    def _parse(self, block: bytes, first_line: int, names: Sequence[str]) -> tuple[Chunk, int]:
        """Return a block's rows and its number of lines."""
        if len(self.fields) == 1 and (b'"' not in block or f'{self.separator} "'.encode() not in block):
            # With all else removed, a block of whole rows is the same few bytes over and over.
            kept = f'{self.separator}\n"'.encode()
            skeleton = block.translate(None, bytes(set(range(256)).difference(kept))).replace(b'""', b"")
            row = f"{self.separator * (len(self.names) - 1)}\n".encode()
            lines = len(skeleton) // len(row)
            if skeleton == row * lines and (cells := self._read(block, names)) is not None and cells.height == lines:
                cells = cells.with_row_index(LINE, first_line)
                if not self._has_other_lines(cells):
                    return Chunk(cells), lines
        return self._parse_line_by_line(block, first_line, names)

    def _has_other_lines(self, cells: pl.DataFrame) -> bool:
        """Tell whether there may be empty rows or repeated headers among rows that all have the right width."""
        columns = cells.drop(LINE).get_columns()
        if all(column.null_count() for column in columns) or (columns[0].str.len_bytes() < 2).any():
            empty = pl.all_horizontal(pl.exclude(LINE).str.strip_chars().fill_null("") == "")
            if cells.select(empty.any()).item():
                return True
        place = self.names.index(columns[-1].name)
        headings = [row[place] for row in self.layout.header if place < len(row) and row[place]]
        return bool(columns[-1].is_in([*headings, *(f" {heading}" for heading in headings)]).any())

    def _read(self, block: bytes, names: Sequence[str], *, quoted: bool = True) -> pl.DataFrame | None:
        places = sorted(self.names.index(name) for name in names)
        try:
            cells = pl.read_csv(
                block,
                has_header=False,
                separator=self.separator,
                quote_char='"' if quoted else None,
                schema={str(place): pl.String for place in range(len(self.names))},
                columns=places,
                missing_columns="insert",
                extra_columns="ignore",
                truncate_ragged_lines=True,
            )
        except pl.exceptions.PolarsError:
            return None
        return cells.rename({str(place): self.names[place] for place in places})

    def _parse_line_by_line(self, block: bytes, first_line: int, names: Sequence[str]) -> tuple[Chunk, int]:
        lines = pl.read_lines(block).to_series().rename(_TEXT).to_frame().with_row_index(LINE, first_line)
        count, text, mark = lines.height, pl.col(_TEXT), re.escape(self.separator).replace("\\\t", r"\t")
        is_noise = text.str.contains(rf'^[\s{mark}"\x00]*$|^```|^#[^{mark}]*$') | text.is_in(list(self.preamble_lines))
        lines = _join_broken_cells(lines.filter(~is_noise)) if b'"' in block else lines.filter(~is_noise)
        row = text.str.extract_all(self.fields).list.join("\t") if len(self.fields) > 1 else text
        lines = lines.with_columns(row=row.str.replace_all(rf'(^|{mark}) +"', '${1}"') if b' "' in block else row)
        bare = pl.col("row")
        if b'"' in block:
            bare = bare.str.replace_all(rf'(^|{mark})"(?:[^"]|"")*"', "${1}\x01")
        width, fields = len(self.names), pl.col("fields")
        lines = lines.with_columns(
            fields=bare.str.count_matches(self.separator, literal=True) + 1,
            filled=bare.str.strip_chars_end(f"{self.separator} ").str.count_matches(self.separator, literal=True) + 1,
            misquoted=bare.str.contains(rf'(^|{mark})"|\x01[^{mark}]'),
        )
        named = max((i + 1 for i, name in enumerate(self.names) if name != f"column {i + 1}"), default=width)
        is_long_enough = (fields >= named) | self.allows_short_rows | fields.is_in(self._short_widths(lines, named))
        is_whole = (pl.col("filled") <= width) & is_long_enough & ~pl.col("misquoted")
        rejects = [
            Reject(line, "has an unclosed quote" if misquoted else f"has {n} fields, not {width}", content[:500])
            for line, content, n, misquoted in lines.filter(~is_whole).select(LINE, text, fields, "misquoted").rows()
        ]
        lines = lines.filter(is_whole)
        if lines.is_empty():
            return Chunk(pl.DataFrame(schema={LINE: pl.UInt32} | dict.fromkeys(names, pl.String)), rejects), count
        rows = lines["row"].str.join("\n").item().encode()
        cells = self._read(rows, names)
        if cells is None or cells.height != lines.height:
            # A quote inside an unquoted cell, as in 48°27'25", was taken to open one.
            cells = self._read(rows, names, quoted=False)
            if cells is None or (lines["row"].str.count_matches(self.separator, literal=True) >= lines["fields"]).any():
                raise WindetlError(f"has quotes that do not pair up, after line {first_line:,}.", path=self.label)
            cells = cells.select(pl.all().str.replace(r'^"(.*)"$', "${1}"))
        return Chunk(cells.insert_column(0, lines[LINE]), rejects), count

    def _short_widths(self, lines: pl.DataFrame, width: int) -> list[int]:
        """Return the widths of the rows whose writer left empty last fields out.

        A cut row comes alone. A row that lacks a field in its middle ends with a value of the last column.
        """
        short = lines.filter(
            pl.col("fields").is_between(2, width - 1), (pl.col(LINE).diff() == 1), pl.col("fields").diff() == 0
        )
        if len(self.fields) > 1 or short.height < limits.REJECTED_ROWS:
            return []

        def middle(rows: pl.Series, place: int) -> float:
            cells = rows.str.split(self.separator).list.get(place, null_on_oob=True).str.strip_chars('" ')
            values = cells.str.replace(",", ".").cast(pl.Float64, strict=False)
            return cast(float, values.median()) if values.count() else math.inf

        whole = lines.filter(pl.col("fields") >= width)["row"].append(pl.Series(self.head[-20:]))
        widths = []
        for (count,), rows in short.group_by("fields"):
            own, usual, last = middle(rows["row"], count - 1), middle(whole, count - 1), middle(whole, width - 1)
            if 3 * abs(own - usual) < abs(own - last):
                widths.append(count)
        return widths


def head_lines(text: Text) -> list[str]:
    """Return the first lines of a file: enough to reach past any preamble."""
    lines: list[str] = []
    size = 0
    for block in text.blocks(_HEAD_BYTES):
        lines += block.decode().removesuffix("\n").split("\n", limits.HEADER_LINES)[: limits.HEADER_LINES]
        size += len(block)
        if len(lines) > limits.PREAMBLE_LINES + 20 or size > 16 * limits.LINE_BYTES:
            break
    if not any(line.strip() for line in lines):
        raise NotThisKind("is empty.", path=text.member.label)
    return lines[: limits.HEADER_LINES]


def _join_broken_cells(lines: pl.DataFrame) -> pl.DataFrame:
    """Make one line of those that a quoted cell spans."""
    odd = (lines[_TEXT].str.count_matches('"', literal=True) % 2 == 1).arg_true().to_list()
    if len(odd) < 2:
        return lines
    continues, done = pl.repeat(False, lines.height, eager=True), -1
    inner: list[int] = []
    for first, last in pairwise(odd):
        opens = re.search(r'(^|[,;|\t])"[^"]*$', lines[_TEXT][first])
        closes = re.match(r'([^"]|"")*[^,;|\t"]"($|[,;|\t])|"($|[,;|\t])', lines[_TEXT][last])
        if first > done and last - first < _MOST_LINES_IN_A_CELL and opens and closes:
            inner += range(first + 1, last + 1)
            done = last
    if not inner:
        return lines
    record = (~continues.scatter(inner, True)).cum_sum().rename("record")
    joined = lines.group_by(record, maintain_order=True).agg(pl.col(LINE).first(), pl.col(_TEXT).str.join(" "))
    return joined.drop("record")
