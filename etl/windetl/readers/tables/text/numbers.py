"""Casts text to numbers: decimal commas, thousands separators and missing-value codes."""

from collections import Counter
from collections.abc import Iterable
from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.tables.columns.vocabulary import COMPASS, MISSING_WORDS, UNITS

_NEGATIVE_CODES = (-999.0, -999.9, -999.99, -99.99, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0, -32768.0, -32767.0)
_CODES = (*_NEGATIVE_CODES, 9998.0, 9999.0, 9999.9, 9999.99, 99999.0, 999999.0)
_SMALL_CODES = (-99.0, -99.9, -1000.0, -6999.0, -7999.0, 999.0, 999.9, 999.99, 6999.0, 7999.0)
_ROLE_CODES = {
    **dict.fromkeys(("speed", "speed_sd", "speed_max"), (*_SMALL_CODES, 99.0, 99.9, 99.99)),
    "temperature": (*_SMALL_CODES, 99.9, 99.99),
    **dict.fromkeys(("direction", "u", "v", "humidity", "pitch"), _SMALL_CODES),
}
_ANY_CODE = sorted({*_CODES, *_ROLE_CODES["speed"]})
_POINTS = {point: 22.5 * number for number, point in enumerate(COMPASS)}
_FILL_ABOVE = 1e14
_LARGE_ROLES = ("power", "energy", "setpoint", "pressure", "sea_level_pressure")
_ORDINARY_MS, _POSSIBLE_MS = 20, 45
_NUMBER_WITH = r"^[-+]?[\d{other}]*{mark}\d+([eE][-+]?\d+)?$"
_GROUPED_BY = r"^[-+]?[1-9]\d{{0,2}}({mark}\d{{3}})+$"


def decimal_mark(cells: pl.Series, *, with_codes: bool = False) -> str | None:
    """Return the mark that most cells prove to be the decimal one. `1,234` proves nothing; `0,234` and `1,5` do.

    Missing-value codes count only `with_codes`, since an export may write `-99.99` among decimal commas.
    """
    if not with_codes:
        cells = cells.filter(~cells.cast(pl.Float64, strict=False).is_in(_ANY_CODE).fill_null(False))
    votes = {
        mark: (
            cells.str.contains(_NUMBER_WITH.format(mark=f"[{mark}]", other=other))
            & ~cells.str.contains(_GROUPED_BY.format(mark=f"[{mark}]"))
            # 31.01.2024 is a date.
            & (cells.str.count_matches(mark, literal=True) == 1)
        ).sum()
        for mark, other in (".,", ",.")
    }
    return None if not any(votes.values()) else "," if votes[","] > votes["."] else "."


class Numbers:
    """Casts the columns of one table, and counts the cells that are neither numbers nor known missing values."""

    def __init__(self, label: str, sample: Iterable[pl.Series]) -> None:
        self.label = label
        texts = [cells.head(200) for cells in sample if cells.dtype == pl.String]
        cells = pl.concat(texts).str.strip_chars() if texts else pl.Series(dtype=pl.String)
        self.mark = decimal_mark(cells) or decimal_mark(cells, with_codes=True)
        self.unread: Counter[str] = Counter()
        self.first_unread: dict[str, tuple[int, str]] = {}

    def cast(
        self, cells: pl.Series, role: str = "", lines: pl.Series | None = None, unit: str | None = None
    ) -> pl.Series:
        """Return floats, with null for what is missing in that unit. Cells count as unread only if `lines` is given."""
        if cells.dtype != pl.String:
            # Through text, a single-precision 999.9 stays the code that it is.
            exact = cells.cast(pl.String) if cells.dtype == pl.Float32 else cells
            return _without_codes(exact.cast(pl.Float64, strict=False), role, unit)
        values = cells.cast(pl.Float64, strict=False)
        failed = cells.filter(values.is_null()).unique() if values.count() < cells.count() else None
        if self.mark == "," or (failed is not None and not failed.str.contains(MISSING_WORDS).all()):
            cells = cells.str.strip_chars()
            values = self._repaired(cells)
            if role == "direction":
                values = values.fill_null(cells.str.to_lowercase().replace_strict(_POINTS, default=None))
            unread = values.is_null() & ~cells.str.contains(MISSING_WORDS).fill_null(True)
            if lines is not None and unread.any():
                self.unread[cells.name] += int(unread.sum())
                self.first_unread.setdefault(cells.name, (lines.filter(unread)[0], cells.filter(unread)[0]))
        return _without_codes(values, role, unit)

    def _repaired(self, cells: pl.Series) -> pl.Series:
        if cells.str.contains(r"[^-+\w.,]|[^\x00-\x7f]").any():
            cells = cells.str.normalize("NFKC").str.replace("−", "-", literal=True).str.strip_chars("\"'= ")
            cells = cells.str.replace_all(r"[ '’](\d{3})\b", "${1}").str.replace(r"^\(([\d.,]+)\)$", "-${1}")
        if cells.str.ends_with("-").any():
            cells = cells.str.replace(r"^([\d.,]+)-$", "-${1}")
        commas = cells.str.contains(",", literal=True)
        mark = decimal_mark(cells.head(20_000)) or decimal_mark(cells) or self.mark
        mark = mark or decimal_mark(cells, with_codes=True)
        if mark is None and commas.any():
            doubtful = cells.filter(cells.str.contains(_GROUPED_BY.format(mark=",")))
            if 0 < len(doubtful) < 0.9 * cells.count():
                raise WindetlError(
                    f"{cells.name} has numbers such as {doubtful[0]}, whose comma may mark decimals "
                    "or thousands. Save the file without thousands separators.",
                    path=self.label,
                )
            mark = ","
        cell = pl.lit(cells)
        if mark == ",":
            grouped = cell.str.contains(r"^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$")
            text = pl.when(grouped).then(cell.str.replace_all(".", "", literal=True)).otherwise(cell)
        else:
            grouped = cell.str.contains(r"^[-+]?[1-9]\d{0,2}(,\d\d)*(,\d{3})+(\.\d*)?$")
            text = pl.when(grouped).then(cell.str.replace_all(",", "", literal=True)).otherwise(cell)
        return pl.select(text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)).to_series()


def _without_codes(values: pl.Series, role: str, unit: str | None) -> pl.Series:
    codes = [*_CODES, *_ROLE_CODES.get(role, ())]
    # 9999 is a real power among others in W, and 99999 a real pressure in Pa.
    possible = [code for code in codes if code.is_integer() and role in _LARGE_ROLES]
    if unit in UNITS["speed"]:
        # 99 is an ordinary wind in tenths of m/s, and a storm in km/h.
        speeds = {code: abs(code) * UNITS["speed"][unit] for code in codes if code > 0 or role in ("u", "v")}
        codes = [code for code in codes if speeds.get(code, _ORDINARY_MS) >= _ORDINARY_MS]
        possible = [code for code, speed in speeds.items() if speed < _POSSIBLE_MS]
    elif unit == "°F":
        possible = [99.9, 99.99]
    low, high = cast(float | None, values.min()), cast(float | None, values.max())
    if low is None or high is None:
        return values.fill_nan(None)
    codes = [code for code in codes if low <= code <= high]
    if not codes and max(-low, high) <= _FILL_ABOVE:
        return values.fill_nan(None) if values.is_nan().any() else values
    for code in set(possible).intersection(codes):
        # A code stands alone, and a value has others near it.
        if (count := (values == code).sum()) and ((values - code).abs() < 0.1 * abs(code)).sum() > 2 * count:
            codes.remove(code)
    is_code = values.is_in(pl.Series(codes, dtype=pl.Float64).implode())
    missing = is_code | values.is_nan() | (values.abs() > _FILL_ABOVE)
    return values.set(missing, None) if missing.any() else values
