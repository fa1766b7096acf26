"""Brings any result of a query into Polars."""

import re
from contextlib import suppress

import duckdb
import polars as pl

# The types that Polars lacks, or would get as opaque bytes, wherever in a column they stand.
_FOREIGN = re.compile(r"\b(INTERVAL|UNION|BIT|BIGNUM|UHUGEINT|VARIANT|GEOMETRY|TIME WITH TIME ZONE)\b")
_INTERVAL = """{{
    'us': if(datepart('year', {0}) = 0 and datepart('month', {0}) = 0, try(epoch_us({0})), null), 'text': {0}::varchar
}}"""


def polars_frame(result: duckdb.DuckDBPyRelation | None) -> pl.DataFrame:
    """Return a result as a frame.

    A repeated name gets a number. A sum of integers is an integer, and an interval without months a duration. What
    Polars has no type for comes as DuckDB's text.
    """
    if result is None:
        return pl.DataFrame()
    kinds = [type_.id for type_ in result.types]
    columns = [_column(f"#{i}", type_) + f" as c{i}" for i, type_ in enumerate(result.types, 1)]
    frame = pl.DataFrame(result.project(", ".join(columns)).to_arrow_table())
    named: dict[str, pl.Series] = {}
    for name, kind, series in zip(result.columns, kinds, frame.get_columns(), strict=True):
        free = next(new for i in range(len(kinds) + 1) if (new := f"{name}_{i}" if i else name) not in named)
        named[free] = _duration(series) if kind == "interval" else _integer(series) if kind == "hugeint" else series
    return pl.DataFrame(named)


def _column(column: str, type_: "duckdb.sqltypes.DuckDBPyType") -> str:
    if type_.id == "interval":
        return _INTERVAL.format(column)
    is_foreign = _FOREIGN.search(re.sub(r"'[^']*'|\"[^\"]*\"", "", str(type_)))
    return f"{column}::varchar" if is_foreign or type_.id == "hugeint" else column


def _duration(series: pl.Series) -> pl.Series:
    microseconds, text = series.struct.field("us"), series.struct.field("text")
    return microseconds.cast(pl.Duration("us")) if microseconds.null_count() == text.null_count() else text


def _integer(series: pl.Series) -> pl.Series:
    with suppress(pl.exceptions.InvalidOperationError):
        return series.cast(pl.Int64)
    return series.cast(pl.Int128)
