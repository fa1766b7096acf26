"""The named constants of a `thresholds.toml`. Each becomes a macro without arguments."""

import tomllib
from collections.abc import Iterator
from pathlib import Path

from windetl.database.definitions import Definition
from windetl.database.sqltext import literal
from windetl.errors import WindetlError


def read_thresholds(folder: Path) -> dict[str, tuple[float, str]]:
    """Return the value and the meaning of each threshold of a folder."""
    path = folder / "thresholds.toml"
    try:
        entries = tomllib.loads(path.read_text(encoding="utf-8-sig")) if path.exists() else {}
        return {name: (+value, str(meaning)) for name, (value, meaning) in entries.items()}
    except (ValueError, TypeError) as error:
        raise WindetlError(f'each line must read NAME = [NUMBER, "meaning"] ({error}).', path=path) from None


def thresholds_in(folder: Path) -> Iterator[Definition]:
    """Yield the macros of a folder's thresholds."""
    for name, (value, meaning) in read_thresholds(folder).items():
        text = f"-- {' '.join(meaning.split())}\ncreate macro {name}() as {literal(value)}"
        yield Definition(name, "thresholds", text, is_intermediate=True)
