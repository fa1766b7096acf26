"""Finds the shipped SQL, reports and templates, in a wheel or in a checkout."""

from pathlib import Path

from windetl.errors import WindetlError

PACKAGE = Path(__file__).resolve().parent


def data_path(*parts: str) -> Path:
    """Return a path under `sql/`, `checks/`, `warehouse/`, `reports/` or `templates/`."""
    installed = PACKAGE / "data"
    return (installed if installed.is_dir() else PACKAGE.parents[1]).joinpath(*parts)


def read_text(path: Path) -> str:
    """Return the text of a query or a definition, which may be the user's."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise WindetlError("cannot be read as UTF-8 text.", path=path) from error
