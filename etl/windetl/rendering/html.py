"""Renders a report as one self-contained HTML page."""

import importlib
from pathlib import Path
from typing import Any

import jinja2

from windetl.rendering.filters import FILTERS
from windetl.rendering.run import ReportResult
from windetl.resources import data_path
from windetl.version import __version__


class _Charts:
    """Gives templates the modules of `rendering/charts/` as `charts.NAME`, importing each on first use."""

    def __getitem__(self, name: str) -> Any:
        return importlib.import_module(f"windetl.rendering.charts.{name}")


def render(result: ReportResult) -> str:
    """Return the page. A template sees its queries as `q.NAME`."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(data_path("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(FILTERS)
    environment.globals.update(charts=_Charts(), version=__version__)
    return environment.get_template(f"{result.report.name}.html.j2").render(
        q=result.tables,
        title=result.report.title,
        site=result.site,
        dataset=result.dataset,
        subject=result.subject,
        generated_at=result.generated_at,
    )


def write(result: ReportResult, path: Path) -> None:
    """Write the page."""
    path.write_text(render(result), encoding="utf-8")
