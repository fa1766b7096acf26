"""Checks what the names of speeds and directions suggest against their values and their siblings'."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import cast

import polars as pl

from windetl.readers.tables.columns import vocabulary as v
from windetl.readers.tables.columns.names import Column, unexplained
from windetl.readers.tables.layout.sheets import SAMPLE_ROWS, Sheet

Values = Mapping[str, pl.Series]

# Fewer values than this prove nothing.
_ENOUGH = 20
_ROWS_A_CHUNK = 5_000
# Wind varies by more than this share of its median, and follows the wind beside it more closely than this.
_LEAST_SPREAD, _LEAST_CORRELATION = 0.3, 0.4
# Two anemometers at one height differ by less than this share.
_MOST_APART = 0.08
# No wind has a higher median, even in tenths of m/s.
_HIGHEST_MEDIAN = 150
_SHORT_FOR_DIRECTION = {"dv", "wd", "wa", "wr", "dd"}


def may_hide_wind(sheet: Sheet, columns: list[Column]) -> bool:
    """Tell whether a table with no known wind speed has a column that could be one, by its size and the power."""
    powers = [sheet.numbers.cast(sheet.sample[c.name]) for c in columns if c.role in ("power", "energy")][:20]
    for column in columns[:300]:
        if column.role in ("", "speed") and not re.search("rpm|rotor|gen|torque|current|amp", column.name, re.I):
            values = sheet.numbers.cast(sheet.sample[column.name])
            follows = values.count() < _ENOUGH or any(correlation(values, kw) > _LEAST_CORRELATION for kw in powers)
            if follows and quantile(values, 0) >= 0 and 1 < quantile(values, 0.5) < _HIGHEST_MEDIAN:
                return True
    return not powers


def impostors(sheet: Sheet, columns: list[Column]) -> dict[str, str]:
    """Return, by name, why a column is not the speed or direction that its name suggests.

    A sensor may be iced or the air calm for all the first rows, so only the whole file can condemn a column.
    """
    columns = [column for column in columns if column.role in ("speed", "direction")]
    roles = {column.name: column.role for column in columns}

    def judged(cells: pl.DataFrame) -> dict[str, str]:
        values = {name: sheet.numbers.cast(cells[name], role) for name, role in roles.items()}
        speeds = [column for column in columns if column.role == "speed"]
        found = _statistics(speeds, values) | _no_winds(speeds, values) | _no_directions(columns, values)
        return {c.name: found[c.name] for c in columns if c.name in found and not c.is_mapped}

    found = judged(sheet.sample)
    if not found or sheet.sample.height < SAMPLE_ROWS // 2:
        return found
    chunks = (chunk.cells for chunk in sheet.chunks(list(roles)))
    return judged(pl.concat(cells.gather_every(len(cells) // _ROWS_A_CHUNK | 1) for cells in chunks))


def correlation(one: pl.Series, other: pl.Series) -> float:
    """Return the rank correlation where both have values: 0 if either is constant."""
    both = pl.DataFrame({"one": one, "other": other}).drop_nulls()
    return both.select(pl.corr("one", "other", method="spearman").fill_nan(0)).item() or 0.0


def quantile(values: pl.Series, share: float) -> float:
    """Return the value that this share of them is below, or 0 if there are none."""
    return values.quantile(share) or 0.0


def _statistics(speeds: list[Column], values: Values) -> dict[str, str]:
    """Find the speeds that differ from a sibling by an unknown word, and are always below or above it."""
    siblings = defaultdict(list)
    for column in speeds:
        if values[column.name].count() >= _ENOUGH:
            stem = set(column.words) - v.MEAN - v.NEUTRAL - (set(unexplained(column.words)) - v.OTHER - v.ELSEWHERE)
            siblings[frozenset(stem), column.height_m, column.level_hpa, column.unit, column.owner].append(column)
    found = {}
    for group in siblings.values():
        group.sort(key=lambda column: quantile(values[column.name], 0.5))
        means = [column for column in group if not column.doubt]
        # Where no name is plain, the mean of a sensor is between its extremes.
        if not means and len(group) > 2 and group[0].height_m:
            means = [group[len(group) // 2]]
        for column in group:
            if means and column.doubt and not v.MEAN.intersection(column.words):
                mean = values[means[0].name]
                ratios = (values[column.name] / mean).filter(mean > 0).drop_nulls()
                is_apart = len(ratios) >= _ENOUGH and abs(quantile(ratios, 0.5) - 1) > _MOST_APART
                if is_apart and (quantile(ratios, 0.99) <= 1 or quantile(ratios, 0.01) >= 1):
                    side = "above" if quantile(ratios, 0.5) > 1 else "below"
                    found[column.name] = f"it is always {side} {means[0].name}, as a statistic of it would be"
    return found


def _no_winds(speeds: list[Column], values: Values) -> dict[str, str]:
    """Return the columns whose values are no wind, with the reasons.

    A plainly named anemometer is kept even if it is stuck: the flags report that.
    """
    speeds = [column for column in speeds if values[column.name].count() >= _ENOUGH]
    signed = [column for column in speeds if _is_signed(values[column.name])]
    varied = [column for column in speeds if column not in signed and _varies(values[column.name])]
    found = {column.name: "it is often negative" for column in signed if varied}
    for column in speeds:
        if column.doubt and column not in signed:
            is_flat = column not in varied
            witnesses = [other for other in varied if is_flat or not other.doubt]
            if any(correlation(values[column.name], values[w.name]) > _LEAST_CORRELATION for w in witnesses):
                continue
            if is_flat and (witnesses or not v.ROLE_WORDS["speed"].union(v.WIND).intersection(column.words)):
                found[column.name] = "it hardly varies"
            elif witnesses and values[column.name].count() >= 3 * _ENOUGH:
                found[column.name] = "it follows no other wind speed"
    return found


def _is_signed(values: pl.Series) -> bool:
    """Tell whether values are often negative. One negative value over and over is a code for missing."""
    negative = values.filter(values < 0)
    return negative.n_unique() > 5 and len(negative) > 0.1 * values.count()


def _varies(values: pl.Series) -> bool:
    return quantile(values, 0.95) - quantile(values, 0.05) > _LEAST_SPREAD * quantile(values, 0.5)


def _no_directions(columns: list[Column], values: Values) -> dict[str, str]:
    """Return the columns whose values cover too little of the compass to be directions, with the reasons.

    The more doubtful the name, the more is asked.
    """
    found = {}
    for column in columns:
        own = values[column.name]
        is_short = column.unit is None and v.ROLE_WORDS["direction"].intersection(column.words) <= _SHORT_FOR_DIRECTION
        if column.role == "direction" and own.count() >= _ENOUGH and own.n_unique() > 3 and column.unit != "radians":
            top = cast(float, own.abs().max()) * v.UNITS["direction"][column.unit or "degrees"]
            if top < (0, 30, 120)[is_short + bool(column.doubt)]:
                found[column.name] = f"it stays below {top + 1:.0f}, and a direction spans the compass"
    return found
