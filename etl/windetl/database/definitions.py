"""Reads `sql/`: every view, macro and Python function, with what it depends on."""

import re
import tomllib
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Literal

from windetl.database import flags, settings
from windetl.database.sqltext import header, names_used
from windetl.resources import data_path


@dataclass(frozen=True)
class Definition:
    """A view or macro: one file of `sql/`, named after it."""

    name: str
    topic: str
    sql: str

    @cached_property
    def kind(self) -> Literal["view", "macro", "macro table"]:
        """What `COMMENT ON` calls this object."""
        match = re.search(r"^create macro \w+\([^)]*\)\s+as(\s+table\b)?", self.sql, re.MULTILINE)
        return "view" if not match else "macro table" if match[1] else "macro"

    @property
    def description(self) -> str:
        """The opening comment."""
        return header(self.sql)[0]

    @property
    def signature(self) -> str:
        """A macro's name and parameters; a view's name."""
        match = re.search(r"^create macro (\w+\([^)]*\))", self.sql, re.MULTILINE)
        return " ".join(match[1].split()) if match else self.name

    def create_statement(self, *, temporary: bool, bind: bool = True) -> str:
        """Return the statement that creates or replaces this object. Without `bind`, a view is checked on first use."""
        create = "create or replace temp" if temporary else "create or replace"
        if self.kind == "view":
            return f"{create} view {self.name} {'' if bind else 'with (defer_binding) '}as\n{self.sql}"
        return re.sub(r"^create macro", f"{create} macro", self.sql, count=1, flags=re.MULTILINE)


@dataclass(frozen=True)
class Function:
    """A Python function that SQL can call: one table of a `functions.toml`."""

    name: str
    topic: str
    python: str
    arguments: dict[str, str]
    returns: str | dict[str, str]
    description: str
    streams: bool = False
    many_rows: bool = False

    @property
    def return_type(self) -> str:
        """The SQL type of the result. A table of fields is a struct."""
        if isinstance(self.returns, str):
            return self.returns
        return "struct(" + ", ".join(f'"{name}" {type_}' for name, type_ in self.returns.items()) + ")"


@dataclass
class Catalogue:
    """Everything `sql/` defines."""

    definitions: dict[str, Definition] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    _uses: dict[str, list[str]] = field(default_factory=dict)

    def uses(self, name: str) -> list[str]:
        """Return the definitions and functions that `name` uses directly."""
        if name not in self._uses:
            used = names_used(self.definitions[name].sql) - {name} if name in self.definitions else set()
            self._uses[name] = sorted(n for n in used if n in self.definitions or n in self.functions)
        return self._uses[name]

    def closure(self, names: Iterable[str], *, without: Container[str] = ()) -> list[str]:
        """Return the known names among `names` and all they need, each after what it needs.

        Those in `without` are left out, with whatever only they need.
        """
        ordered: dict[str, None] = {}

        def visit(name: str) -> None:
            if name not in ordered and name not in without:
                for used in self.uses(name):
                    visit(used)
                ordered[name] = None

        for name in sorted(names):
            if name in self.definitions or name in self.functions:
                visit(name)
        return list(ordered)

    @cached_property
    def live(self) -> set[str]:
        """The names that need Python. They are made on each connection; the rest are stored in the file."""
        live = set(self.functions)
        for name in self.closure(self.definitions):
            if live.intersection(self.uses(name)):
                live.add(name)
        return live


@cache
def catalogue() -> Catalogue:
    """Read the shipped definitions."""
    found = Catalogue()
    for name, sql in (settings.generated_sql() | flags.generated_sql()).items():
        found.definitions[name] = Definition(name, "catalogue", sql)
    for path in sorted(data_path("sql").glob("*/*")):
        topic = path.parent.name
        if path.suffix == ".sql":
            found.definitions[path.stem] = Definition(path.stem, topic, path.read_text(encoding="utf-8"))
        elif path.name == "functions.toml":
            for name, fields in tomllib.loads(path.read_text(encoding="utf-8")).items():
                found.functions[name] = Function(name, topic, **fields)
        elif path.name == "columns.toml":
            found.columns.update(tomllib.loads(path.read_text(encoding="utf-8")))
    return found
