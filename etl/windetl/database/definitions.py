"""What a view, a macro and a Python function are to windetl."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

from windetl.database.parsing import names_in
from windetl.database.sqltext import header, identifier
from windetl.database.tokens import Statement, statements

ObjectType = Literal["view", "macro", "macro table"]
Per = Literal["site", "pair", "series", "dataset"]


@dataclass(frozen=True)
class Definition:
    """A view or macro: a file of `sql/` or `checks/`, or one that is generated. `views.toml` gives its properties.

    `per` says that the rows of one site, pair of series, series or dataset depend on no other's. A `shared` view is
    computed once where a query would compute it twice; a `batched` one, a few series at a time. `gives_yield` marks
    those that must not be read without the site's warnings. `reads` puts other views in the place of those that the
    text names. `stored_as` is the query for its stored rows, where they are part of another view's.
    """

    name: str
    topic: str
    text: str
    path: Path | None = None
    per: Per | None = None
    is_intermediate: bool = False
    is_shared: bool = False
    is_batched: bool = False
    is_custom: bool = False
    gives_yield: bool = False
    reads: Mapping[str, str] = field(default_factory=dict)
    stored_as: str | None = None

    @cached_property
    def _macro(self) -> Statement | None:
        # A view's text is not tokenized for this.
        found = statements(self.text) if "create macro" in self.text else []
        return found[0] if found and found[0].verb == "create" else None

    @cached_property
    def object_type(self) -> ObjectType:
        """What `COMMENT ON` calls this object."""
        if self._macro is None:
            return "view"
        return "macro table" if (self._macro.after("as") or [])[0].text == "table" else "macro"

    @cached_property
    def sql(self) -> str:
        """The query of a view, or the statement that creates a macro."""
        named = names_in(self.text).counts() if self.reads else ()
        ctes = [f"{name} as not materialized (from {other})" for name, other in self.reads.items() if name in named]
        return f"with {', '.join(ctes)}\nselect * from (\n{self.text}\n)" if ctes else self.text

    @cached_property
    def uses(self) -> Counter[str]:
        """How often it names each other relation and function."""
        return Counter({name: n for name, n in names_in(self.sql).counts().items() if name != self.name})

    @property
    def description(self) -> str:
        """The opening comment."""
        return header(self.text)[0] + (" Intermediate." if self.is_intermediate else "")

    @property
    def signature(self) -> str:
        """A macro's name and parameters; a view's name."""
        if self._macro is None:
            return self.name
        return " ".join(self._macro.text_from(self._macro.tokens[2]).partition(")")[0].split()) + ")"

    def create_statement(self, *, temporary: bool) -> str:
        """Return the statement that creates or replaces this object."""
        create = "create or replace temp" if temporary else "create or replace"
        if self._macro is None:
            return f"{create} view {identifier(self.name)} as\n{self.sql}"
        return f"{create} {self._macro.text_from(self._macro.tokens[1])}"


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
