"""Wind resource analysis on DuckDB: load files once, query every figure, render reports."""

from windetl.errors import WindetlError
from windetl.version import __version__

__all__ = ["WindetlError", "__version__"]
