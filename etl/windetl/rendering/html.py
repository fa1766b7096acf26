"""Renders a report as one self-contained HTML page."""

import base64
import importlib
import traceback
from pathlib import Path
from typing import Any

import jinja2

from windetl.errors import WindetlError
from windetl.rendering.filters import FILTERS
from windetl.rendering.names import proper_names_in_html
from windetl.rendering.opening import Notebook, Opening
from windetl.rendering.run import ReportResult
from windetl.resources import data_path
from windetl.version import __version__

_LOGOS = {"logo.svg": "image/svg+xml", "logo.png": "image/png", "logo.jpg": "image/jpeg"}


class _Charts:
    """Gives templates the modules of `rendering/charts/` as `charts.NAME`, importing each on first use."""

    def __getitem__(self, name: str) -> Any:
        return importlib.import_module(f"windetl.rendering.charts.{name}")


def render(result: ReportResult) -> str:
    """Return the page. A template sees its queries as `q.NAME`. A report without one shows each query as a table."""
    return _render(result, Notebook(result.findings), findings_only=False)


def opening_of(result: ReportResult) -> Opening:
    """Word the opening section alone, which draws no chart."""
    notebook = Notebook(result.findings)
    page = _render(result, notebook, findings_only=True)
    custom = result.report.custom
    parts = (result.report.name, "base", "macros", "tables")
    if custom and any((custom / "templates" / f"{name}.html.j2").exists() for name in parts):
        from windetl.rendering.users_opening import read_opening

        return read_opening(page)
    return notebook.opening


def _render(result: ReportResult, notebook: Notebook, *, findings_only: bool) -> str:
    return render_template(
        [f"{result.report.name}.html.j2", "tables.html.j2"],
        result.report.custom,
        notebook,
        q=result.tables,
        codes={row["code"] for row in result.findings},
        datasets=sorted({row["dataset"] for row in result.tables.get("sources", ()) if row.get("dataset")}),
        title=result.report.title,
        site=result.site,
        dataset=result.dataset,
        subject=result.subject,
        period=result.period,
        generated_at=result.generated_at,
        findings_only=findings_only,
    )


def render_template(names: list[str], custom: Path | None, notebook: Notebook, **values: object) -> str:
    """Render the first of these templates that exists. The user's come first, and see ours as `shipped/NAME`."""
    own = [custom / "templates"] if custom else []
    shipped = jinja2.FileSystemLoader(data_path("templates"))
    environment = jinja2.Environment(
        loader=jinja2.ChoiceLoader(
            [jinja2.FileSystemLoader(own, "utf-8-sig"), shipped, jinja2.PrefixLoader({"shipped": shipped})]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(FILTERS, paragraph=notebook.paragraph)
    environment.globals.update(charts=_Charts(), version=__version__, logo=_logo(own), opening=notebook)
    try:
        return proper_names_in_html(environment.select_template(names).render(values))
    except Exception as error:
        if custom is None or isinstance(error, WindetlError):
            raise
        # A user's template or query can make anything fail. Jinja puts the templates' lines into the traceback.
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
        frames = [frame for frame in frames if Path(frame.filename).is_relative_to(custom)] or frames
        place = f"{frames[-1].filename}, line {frames[-1].lineno}" if frames else custom
        raise WindetlError(f"{type(error).__name__}: {error}", path=place) from error


def _logo(folders: list[Path]) -> str | None:
    for path in (folder / name for folder in folders for name in _LOGOS):
        if path.is_file():
            return f"data:{_LOGOS[path.name]};base64,{base64.b64encode(path.read_bytes()).decode()}"
    return None


def write(result: ReportResult, path: Path) -> None:
    """Write the page."""
    path.write_text(render(result), encoding="utf-8")
