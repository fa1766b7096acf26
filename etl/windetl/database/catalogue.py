"""Reads `sql/` and `checks/`: every view, macro and Python function, with what it depends on."""

import hashlib
import tomllib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from windetl.database import flags, settings
from windetl.database.checks import Check, read_checks
from windetl.database.definitions import Definition, Function
from windetl.database.sqltext import header
from windetl.database.thresholds import thresholds_in
from windetl.errors import WindetlError
from windetl.resources import data_path
from windetl.version import __version__

# Each list of a `views.toml` gives its views one property.
_PROPERTIES: dict[str, dict[str, Any]] = {
    "per_site": {"per": "site"},
    "per_pair": {"per": "pair"},
    "per_series": {"per": "series"},
    "intermediate": {"is_intermediate": True},
    "shared": {"is_shared": True},
    "batched": {"is_batched": True},
    "yield": {"gives_yield": True},
}


@dataclass
class Catalogue:
    """Everything that windetl defines, with the user's own checks where a custom folder has some."""

    definitions: dict[str, Definition] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)

    def __contains__(self, name: object) -> bool:
        return name in self.definitions or name in self.functions

    def uses(self, name: str) -> list[str]:
        """Return the definitions and functions that `name` uses directly."""
        return sorted(used for used in self.definitions[name].uses if used in self) if name in self.definitions else []

    def closure(self, names: Iterable[str], uses: Callable[[str], Iterable[str]] | None = None) -> list[str]:
        """Return the known names among `names` and all they need, each after what it needs."""
        ordered: dict[str, None] = {}

        def visit(name: str, above: tuple[str, ...]) -> None:
            if name in above:
                circle = [self.definitions[link] for link in above[above.index(name) :]]
                culprit = max(circle, key=lambda definition: definition.is_custom)
                raise WindetlError("a check cannot read the findings that it is part of.", path=culprit.path)
            if name in self and name not in ordered:
                for used in (uses or self.uses)(name):
                    visit(used, (*above, name))
                ordered[name] = None

        for name in sorted(names):
            visit(name, ())
        return list(ordered)

    def built_on(self, names: Iterable[str]) -> set[str]:
        """Return these names, and those of all that needs one of them."""
        found = set(names)
        for name in self.closure(self.definitions) if found else ():
            if found.intersection(self.uses(name)):
                found.add(name)
        return found

    @cached_property
    def needing_python(self) -> set[str]:
        """The names that need Python, and so cannot be stored in the file for other clients."""
        return self.built_on(self.functions)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that is defined, and of the release whose Python the functions are."""
        parts = [repr(replace(definition, path=None)) for definition in self.definitions.values()]
        return hashlib.sha256("\0".join([*parts, repr(self.columns), __version__]).encode()).hexdigest()


def catalogue(custom: Path | None = None) -> Catalogue:
    """Return the shipped definitions, with the checks of a custom folder."""
    shipped = _shipped()
    if custom is None or not (custom / "checks").is_dir():
        return shipped
    return _with_checks(shipped, data_path("checks"), custom / "checks")


@cache
def _shipped() -> Catalogue:
    found = Catalogue()
    for name, sql in (settings.generated_sql() | flags.generated_sql()).items():
        is_settings = name == "site_settings"
        found.definitions[name] = Definition(
            name, "catalogue", sql, per="site" if is_settings else None, is_shared=name.endswith("_settings")
        )
    topics = sorted(path for path in data_path("sql").iterdir() if path.is_dir())
    for folder in topics:
        for path in sorted(folder.glob("*.sql")):
            found.definitions[path.stem] = Definition(path.stem, folder.name, path.read_text(encoding="utf-8"), path)
        found.definitions |= {macro.name: macro for macro in thresholds_in(folder)}
        found.columns |= _toml(folder / "columns.toml")
        for name, fields in _toml(folder / "functions.toml").items():
            found.functions[name] = Function(name, folder.name, **fields)
    described = [(folder.name, _toml(folder / "views.toml")) for folder in topics]
    for _, lists in described:
        for key in lists.keys() - {"family"}:
            found.definitions |= {name: replace(found.definitions[name], **_PROPERTIES[key]) for name in lists[key]}
    for topic, lists in described:
        for prefix, family in lists.get("family", {}).items():
            found.definitions |= {view.name: view for view in _family(found, topic, prefix, **family)}
    return _with_checks(found, data_path("checks"))


def _family(known: Catalogue, topic: str, prefix: str, views: list[str], reads: dict[str, str]) -> Iterator[Definition]:
    """Yield PREFIX_NAME for each of these views: the same query, reading the others of its family."""
    reads = {name: f"{prefix}_{name}" for name in views} | reads
    for name in views:
        view = known.definitions[name]
        sources = ", ".join(other for key, other in reads.items() if key not in views)
        columns = "".join(f"-- :{column}: {meaning}\n" for column, meaning in header(view.text)[1].items())
        text = f"-- {name}, from {sources}.\n{columns}\n{view.text}"
        yield replace(view, name=reads[name], topic=topic, text=text, reads=reads, is_intermediate=True, per="site")


def _with_checks(known: Catalogue, *folders: Path) -> Catalogue:
    found, made = read_checks(*folders)
    return Catalogue(known.definitions | {d.name: d for d in made}, known.functions, known.columns, found)


def _toml(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
