"""Registers the functions of `fits/` with DuckDB.

A list argument arrives as a NumPy array (NULL elements as NaN, a list of lists as a matrix) and a struct as a dict of
such values. A NULL argument gives NULL. A function returns a number, an array, a dataclass or None; NaN and infinity
become NULL. One marked `many_rows` is given a list of rows of arguments, and returns a list of results.
"""

import dataclasses
import functools
import importlib
import inspect
import itertools
import math
import threading
from collections.abc import Callable
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType

from windetl.database.definitions import Function


def register(connection: duckdb.DuckDBPyConnection, function: Function) -> None:
    """Make `function` callable from SQL on this connection."""
    module, _, attribute = function.python.partition(":")
    implementation: Callable[..., Any] = getattr(importlib.import_module(module), attribute)
    if function.streams:
        # For input too large to be an argument: the function is first given a way to open a cursor of its own.
        implementation = functools.partial(implementation, connection.cursor)
    result_type = connection.sql(f"select null::{function.return_type}").to_arrow_table().schema[0].type
    # NumPy lets go of the interpreter in each small step. Two threads that trade it take twice as long as one alone.
    turn = threading.Lock()

    def call(*columns: pa.ChunkedArray) -> pa.Array:
        with turn:
            rows = list(zip(*columns, strict=True))
            valid = [all(value.is_valid for value in row) for row in rows]
            given = (tuple(map(_from_sql, row)) for row in itertools.compress(rows, valid))
            found = (
                iter(implementation(list(given))) if function.many_rows else itertools.starmap(implementation, given)
            )
            return pa.array([_to_sql(next(found)) if is_valid else None for is_valid in valid], type=result_type)

    # DuckDB counts the parameters of the signature.
    parameters = [inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY) for name in function.arguments]
    call.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    connection.create_function(
        function.name,
        call,
        [duckdb.sqltype(type_) for type_ in function.arguments.values()],
        duckdb.sqltype(function.return_type),
        type=PythonUDFType.ARROW,
        null_handling=FunctionNullHandling.SPECIAL,
    )


def _from_sql(value: pa.Scalar) -> Any:
    if not value.is_valid:
        return None
    if isinstance(value, pa.StructScalar):
        return {name: _from_sql(item) for name, item in value.items()}
    if not isinstance(value, pa.ListScalar):
        return value.as_py()
    items = value.values
    if pa.types.is_struct(items.type):
        return [_from_sql(item) for item in items]
    if pa.types.is_list(items.type):
        flat = items.flatten().to_numpy(zero_copy_only=False)
        return flat.reshape(len(items), -1) if len(items) else flat.reshape(0, 0)
    return items.to_numpy(zero_copy_only=False)


def _to_sql(value: object) -> object:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str):
        return value
    if dataclasses.is_dataclass(value):
        return {f.name: _to_sql(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, np.ndarray):
        return value.tolist() if value.dtype.kind != "f" or np.isfinite(value).all() else _to_sql(value.tolist())
    if isinstance(value, list | tuple):
        return [_to_sql(item) for item in value]
    return _to_sql(value.item()) if isinstance(value, np.generic) else value
