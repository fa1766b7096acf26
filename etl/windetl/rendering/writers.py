"""Picks the writer for an output file by its suffix."""

import importlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from windetl.errors import WindetlError
from windetl.files import replacing
from windetl.rendering.guard import check_outputs
from windetl.rendering.neighbours import with_neighbours
from windetl.rendering.run import ReportResult

Writer = Callable[[ReportResult, Path], None]

_FORMATS = {".html": "html", ".htm": "html", ".json": "json", ".xlsx": "xlsx", ".pdf": "pdf"}


def check_suffix(output: Path) -> None:
    """Refuse a file whose suffix names no format."""
    if output.suffix.lower() not in _FORMATS:
        raise WindetlError(f"the suffix picks the format, and must be one of {', '.join(_FORMATS)}.", path=output)


def find_writer(output: Path) -> Writer:
    """Import the writer for this file, and no other."""
    check_suffix(output)
    match _FORMATS[output.suffix.lower()]:
        case "html":
            from windetl.rendering.html import write
        case "json":
            from windetl.rendering.document import write
        case "xlsx":
            from windetl.rendering.workbook import write
        case _:
            from windetl.rendering.pdf import write
    return write


@contextmanager
def preloading_charts(outputs: Iterable[str | Path]) -> Iterator[None]:
    """Import matplotlib while DuckDB works in the block, if any of these files will have charts."""
    with ThreadPoolExecutor(1) as pool:
        if any(_FORMATS.get(Path(output).suffix.lower()) in ("html", "pdf") for output in outputs):
            # Two threads that both began with NumPy could each see half of it.
            importlib.import_module("numpy")
            pool.submit(importlib.import_module, "windetl.rendering.charts.style")
        yield


def write_report(result: ReportResult, writer: Writer, output: Path) -> Path:
    """Write the file whole, or leave the old one."""
    check_outputs([output], result.warehouse)
    with replacing(output) as scratch:
        writer(with_neighbours(result, output), scratch)
    return output
