"""Finds the shipped SQL, reports and templates, in a wheel or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def data_path(*parts: str) -> Path:
    """Return a path under `sql/`, `warehouse/`, `reports/` or `templates/`."""
    installed = PACKAGE / "data"
    return (installed if installed.is_dir() else PACKAGE.parents[1]).joinpath(*parts)
