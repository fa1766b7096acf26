"""Finds a table in the first lines of a file: its separator, its header, and where its rows begin."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from windetl.readers.tables.columns.names import describe, is_unit
from windetl.readers.tables.columns.vocabulary import MISSING_WORDS

_TOKEN = r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?'
# Space-separated text is split by the first of these that makes the header as wide as the rows.
SPACED_FIELDS = (
    _TOKEN,
    r"\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4} +\d{1,2}:\d\d\S*(?: [AaPp][Mm]\b)?|" + _TOKEN,
    r"\S+(?: \S+)*",
)
SEPARATORS = ("\t", ";", "|", ",", *SPACED_FIELDS)

_NUMBER = re.compile(r"[-+−]?(\d[\d.,'\s]*|[.,]\d+)([eE][-+]?\d+)?")
_DATE = re.compile(
    r"(\w{2,9},? )?(\d{1,4}[-/.年 ]+(\d{1,2}|[^\W\d]{3,9})[-/.月 ]+\d{1,4}(?!\d|[.,]\d{3})"
    r"|[^\W\d]{3,9}\.? \d\d?\w{0,2},? \d{4}|\d{4}-\d\d$|\d{8}[T :] ?\d|\d\d?:\d\d)"
)
# A line that opens a section of an INI file, as loggers write below their rows.
SECTION = r"\[[A-Za-z][^\]\n]*\][,;\t ]*$"
_MISSING = re.compile(MISSING_WORDS)
_HEIGHT = re.compile(r"\d+([.,]\d+)? ?m?")
_HEADER_ROWS = 5
_TAIL_ROWS = 40

Row = Sequence[str]


@dataclass(frozen=True)
class Layout:
    """Rows are counted from 0. `notes` are each column's cells in rows of units, and `header` the rows as written."""

    names: list[str]
    notes: dict[str, str]
    header: list[Row]
    first_header_row: int
    first_data_row: int
    has_short_rows: bool = False
    problem: str | None = None


def split_line(line: str, separator: str) -> list[str]:
    """Return a line's cells, without their quotes and padding."""
    if len(separator) > 1:
        return [cell.strip('"') for cell in re.findall(separator, line)]
    if '"' in line and len(line) < csv.field_size_limit():
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return [cell.strip().strip('"') for cell in line.split(separator)]


def find_text_layout(lines: list[str]) -> tuple[str, Layout] | None:
    """Return the first separator that gives a sound table with names that mean something, else the best there is."""
    lines = _first_table(lines)
    tail = [line for line in lines if line.strip()][-_TAIL_ROWS:]
    found: list[tuple[str, Layout]] = []
    for separator in SEPARATORS:
        if len(separator) == 1 and not any(separator in line for line in tail):
            continue
        layout = find_layout(_Rows(lines, separator))
        # Split at its spaces, a faulty CSV file can look like a sound table.
        if layout is None or (len(separator) > 1 and any(other in "".join(layout.names) for other, _ in found)):
            continue
        if not layout.problem and any(describe(name[:300]).role for name in layout.names[:300]):
            return separator, layout
        found.append((separator, layout))
    return found[0] if found else None


def find_layout(rows: Sequence[Row]) -> Layout | None:
    """Find the header above the first run of rows that look like the last ones."""
    tail = [rows[i] for i in range(max(0, len(rows) - _TAIL_ROWS), len(rows))]
    if not any(map(any, tail)):
        tail = [row for row in rows if any(row)][-_TAIL_ROWS:]
    weights: Counter[int] = Counter()
    for row in tail:
        weights[len(row)] += _values(row)
    width = max(weights, key=lambda w: (weights[w], w), default=0)
    if not weights[width]:
        return _layout_of_words(rows)
    if width < 2:
        return None
    fullest = max(_values(row) for row in tail if len(row) == width)
    typical = [row for row in tail if len(row) == width and 2 * _values(row) >= fullest]
    kinds = [_usual_kind(cells) for cells in zip(*typical, strict=True)]
    start = _first_run(rows, kinds)
    block = _header_block(rows, kinds, start)
    if not block:
        if start == 0 and any(_kind(cell) == "text" and k != "text" for cell, k in zip(rows[0], kinds, strict=False)):
            return _layout(rows, [0], 0, width, typical)
        return Layout([f"column {i + 1}" for i in range(width)], {}, [], start, start)
    chosen = max(block, key=lambda i: (_merit(rows[i], width), i))
    return _layout(rows, block, chosen, width, typical)


class _Rows(Sequence[Row]):
    """Lines that are split only when looked at."""

    def __init__(self, lines: list[str], separator: str) -> None:
        self.lines, self.separator = lines, separator

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: int) -> Row:  # type: ignore[override]
        line = self.lines[index]
        # A header can be written as a comment, but `#` alone can also name a column of row numbers.
        return split_line(re.sub(r"^(#+|//|%) *(?=[^\s,;|#])", "", line), self.separator)


def _first_table(lines: list[str]) -> list[str]:
    """Cut the lines where a section, or a blank line and a heading, follow rows that start with a date."""
    last = next((i for i in reversed(range(len(lines))) if _DATE.match(lines[i])), len(lines))
    lines = lines[: next((i for i in range(last, len(lines)) if re.match(SECTION, lines[i])), None)]
    for i in range(3, len(lines) - 1):
        is_break = not lines[i].strip() and lines[i + 1][:1].isalpha()
        if is_break and all(_DATE.match(line) for line in lines[i - 2 : i]):
            return lines[:i]
    return lines


@lru_cache(maxsize=4096)
def _kind(cell: str) -> str:
    if _MISSING.match(cell):
        return "blank"
    if len(cell) > 40:
        return "text"
    return "date" if _DATE.match(cell) else "number" if _NUMBER.fullmatch(cell) else "text"


def _values(row: Row) -> int:
    return sum(_kind(cell) in ("date", "number") for cell in row[:200])


def _usual_kind(cells: Row) -> str:
    kinds = Counter(kind for cell in cells[-9:] if (kind := _kind(cell)) != "blank")
    return max(kinds, key=lambda kind: (kinds[kind], kind != "text"), default="blank")


def _is_data(row: Row, kinds: list[str]) -> bool:
    found = [(_kind(cell), kind) for cell, kind in zip(row, kinds, strict=False)]
    if "date" in kinds:
        return (
            ("date", "date") in found and 2 * len(row) > len(kinds) and found.count(("text", "number")) < len(row) - 1
        )
    numbers, words = found.count(("number", "number")), found.count(("text", "number"))
    return 2 * len(row) > len(kinds) and numbers > 3 * words and 3 * numbers >= kinds.count("number")


def _is_heading(row: Row, kinds: list[str]) -> bool:
    found = [(_kind(cell), kind) for cell, kind in zip(row, kinds, strict=False)]
    words = found.count(("text", "number")) + found.count(("text", "blank"))
    return not _is_data(row, kinds) and (("text", "date") in found or words > found.count(("number", "number")))


def _first_run(rows: Sequence[Row], kinds: list[str]) -> int:
    """Return the first row of data that no header follows closely, as one does the values of a preamble."""
    first = len(rows)
    for i in range(len(rows)):
        if _is_data(rows[i], kinds):
            first = min(first, i)
            later = (rows[j] for j in range(i + 1, min(i + 4, len(rows))))
            earlier = [list(rows[j]) for j in range(max(0, i - _HEADER_ROWS), i)]
            if not any(_is_heading(r, kinds) and _merit(r, len(kinds))[1] > 1 and r not in earlier for r in later):
                return i
    return first


def _header_block(rows: Sequence[Row], kinds: list[str], start: int) -> list[int]:
    """Return the rows of words nearest above the data. A row of values above a row of names ends them."""
    block: list[int] = []
    has_names = False
    for i in reversed(range(start)):
        row = rows[i]
        if not block and not any(row[1:]) and re.match(SECTION, "".join(row)) and not is_unit(row[0]):
            # The rows have a section of their own, with no names.
            break
        if block and (i < block[-1] - _HEADER_ROWS or (has_names and 2 * _values(row) > sum(map(bool, row)))):
            break
        if _is_heading(row, kinds):
            block.insert(0, i)
            has_names = has_names or (not _values(row) and _merit(row, len(kinds))[1] > 1)
    return block


def _merit(row: Row, width: int) -> tuple[bool, int, int]:
    """Score a row as the header.

    The row of names is about as wide as the table, and has the most names that mean something.
    """
    names = {cell for cell in row if cell and not is_unit(cell) and _kind(cell) != "number"}
    is_wide = 2 * sum(map(bool, row)) >= min(width, 4) and len(row) >= width - 1 and not any(row[width + 2 :])
    return is_wide, sum(bool(describe(name).role) for name in sorted(names)[:300] if len(name) < 200), len(names)


def _layout(rows: Sequence[Row], block: list[int], chosen: int, width: int, typical: list[Row]) -> Layout:
    header = list(rows[chosen])
    heights = [i for i in (chosen - 1, *block) if i >= 0 and i != chosen and _is_heights(rows[i], width)][:1]
    below = [i for i in block if i > chosen and i not in heights and 2 * _values(rows[i]) < sum(map(bool, rows[i]))]
    units_above = [i for i in block if i < chosen and _is_units(rows[i], width)]
    first_header_row, first_data_row = min([chosen, *heights]), max([chosen, *below, *heights]) + 1
    for i in heights:
        header[1:] = [
            f"{name} {cell.removesuffix('m').strip()}m" if name and _HEIGHT.fullmatch(cell) else name
            for name, cell in zip_longest(header[1:], rows[i][1:], fillvalue="")
        ]
    while first_data_row < len(rows) and set(rows[first_data_row]) - {""} and _is_rule(rows[first_data_row]):
        first_data_row += 1
    header_rows = [rows[i] for i in (chosen, *below)]
    header_rows += [rows[i] for i in heights]
    named = [name for name in header if name.strip("-")]
    if len(set(named)) < len(named):
        # Names repeat under a row of turbines or heights, or turbines repeat above a row of names.
        if below and not any(map(is_unit, rows[below[0]])):
            header = _joined(header, rows[below.pop(0)])
        elif (
            chosen > 0
            and chosen - 1 not in units_above + heights
            and len(set(rows[chosen - 1]) - {""}) > 1
            and len(rows[chosen - 1]) > width // 2
        ):
            first_header_row = chosen - 1
            header = _joined(rows[first_header_row], header)
            header_rows.append(rows[first_header_row])
    if len(header) == width - 1 and any(row[-1] for row in typical) and _counts_up([row[0] for row in typical]):
        header.insert(0, "")
    used = max(i + 1 for row in typical for i, cell in enumerate(row) if cell)
    last_named = max((i + 1 for i, name in enumerate(header) if name), default=0)
    has_short_rows = last_named > width
    problem = None
    full_rows = (i for i in range(first_data_row, len(rows)) if len(rows[i]) >= last_named and _values(rows[i]))
    if used > len(header) or (has_short_rows and not any(full_rows)):
        problem = f"has {len(header)} names in its header, line {chosen + 1}, but {width} fields in its rows."
    names = _distinct((header + [""] * width)[: max(width, last_named)])
    notes = {
        name: " ".join(rows[i][n] for i in units_above + below if n < len(rows[i])) for n, name in enumerate(names)
    }
    return Layout(names, notes, header_rows, first_header_row, first_data_row, has_short_rows, problem)


def _layout_of_words(rows: Sequence[Row]) -> Layout | None:
    """Lay out a table that has no numbers or dates, or no rows. Its header is the first of its widest lines."""
    filled = [sum(map(bool, rows[i])) for i in range(min(len(rows), 50))]
    if max(filled, default=0) < 2:
        return None
    first = filled.index(max(filled))
    below = [rows[i] for i in range(first + 1, min(len(rows), 50)) if any(rows[i])]
    if below and all(len(row) < 2 for row in below):
        return None
    is_ruled = first + 1 < len(rows) and _is_rule(rows[first + 1])
    return Layout(_distinct(rows[first]), {}, [rows[first]], first, first + 1 + is_ruled)


def _is_units(row: Row, width: int) -> bool:
    units = sum(map(is_unit, row))
    return len(row) >= width - 1 and units > 0 and 2 * units >= sum(bool(cell.strip("-")) for cell in row[2:])


def _is_heights(row: Row, width: int) -> bool:
    """Tell whether a row starts with the word height, and gives one for most columns."""
    is_named = len(row) >= width and describe(row[0][:40]).role == "height"
    return is_named and 2 * sum(bool(_HEIGHT.fullmatch(cell)) for cell in row) >= max(width - 1, 3)


def has_date(line: str, separator: str) -> bool:
    """Tell whether one of a line's first cells is a date."""
    return any(_kind(cell) == "date" for cell in split_line(line[:200], separator))


def _is_rule(row: Row) -> bool:
    """Tell whether a row is all dashes: a line under the header, or the units of columns that have none."""
    return not "".join(row).strip("-=[]() ")


def _joined(groups: Row, names: Row) -> list[str]:
    joined, group = [], ""
    for upper, lower in zip_longest(groups, names, fillvalue=""):
        group = upper or group
        is_label = describe(lower).role == "time"
        joined.append(lower if is_label else f"{group} {lower}".strip() if lower else upper)
    return joined


def _counts_up(cells: list[str]) -> bool:
    return all(cell.isdecimal() for cell in cells) and [int(c) for c in cells] == sorted({int(c) for c in cells})


def _distinct(header: Row) -> list[str]:
    names: dict[str, None] = {}
    for position, cell in enumerate(header, 1):
        name = " ".join(cell.replace("\0", "").split()) or f"column {position}"
        while name in names:
            name = f"{name} #{position}"
        names[name] = None
    return list(names)
