"""Wind resource analysis on DuckDB: load files once, query every figure, render reports."""

from typing import TYPE_CHECKING

from windetl.errors import WindetlError
from windetl.version import __version__

if TYPE_CHECKING:
    from pathlib import Path

    from windetl.api import Warehouse

__all__ = ["Warehouse", "WindetlError", "__version__", "open"]


def open(path: "str | Path" = "warehouse/windetl.duckdb", *, custom: "str | Path | None" = None) -> "Warehouse":
    """Return a handle on a warehouse, which the first load creates. `custom` is a folder of your own reports."""
    from windetl.api import Warehouse

    return Warehouse(path, custom=custom)


def __getattr__(name: str) -> object:
    """Import `Warehouse`, and DuckDB with it, only when it is asked for."""
    if name != "Warehouse":
        raise AttributeError(f"module 'windetl' has no attribute {name!r}")
    from windetl.api import Warehouse

    return Warehouse
