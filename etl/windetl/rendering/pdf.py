"""Prints a report's page as a PDF, with WeasyPrint."""

from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

from windetl.errors import WindetlError
from windetl.rendering.html import render
from windetl.rendering.run import ReportResult

# This fails on import, so before the report's queries are run.
try:
    # Without Pango, WeasyPrint prints advice of its own to stdout.
    with redirect_stdout(StringIO()):
        import weasyprint
except ImportError as error:
    raise WindetlError('PDF needs the pdf extra: pip install "windetl[pdf]".') from error
except OSError as error:
    raise WindetlError(
        "PDF needs the Pango library. Debian and Ubuntu: apt install libpangoft2-1.0-0 libharfbuzz-subset0. "
        "macOS: brew install pango. Windows: see WeasyPrint's installation guide. Or print the HTML from a browser."
    ) from error


def write(result: ReportResult, path: Path) -> None:
    """Write the PDF. Nothing outside the page is fetched."""
    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
    weasyprint.HTML(string=render(result), url_fetcher=fetcher).write_pdf(path)
