"""Picks the writer for an output file by its suffix."""

import importlib
from collections.abc import Callable
from pathlib import Path

from windetl.errors import WindetlError
from windetl.files import replacing
from windetl.rendering.run import ReportResult

Writer = Callable[[ReportResult, Path], None]

# Suffix to the module of `windetl.rendering` whose `write` handles it.
_WRITERS = {".html": "html", ".htm": "html"}


def find_writer(output: Path) -> Writer:
    """Return the writer for this file."""
    module = _WRITERS.get(output.suffix.lower())
    if module is None:
        raise WindetlError(f"{output}: the suffix picks the format, and must be one of {', '.join(_WRITERS)}.")
    writer: Writer = importlib.import_module(f"windetl.rendering.{module}").write
    return writer


def write_report(result: ReportResult, writer: Writer, output: Path) -> Path:
    """Write the file whole, or leave the old one."""
    with replacing(output) as scratch:
        writer(result, scratch)
    return output
