"""Lays out the help: commands in the order of use and by group, and each option with a word for its value.

The same rows make `docs/commands.md`. Typer's context, formatter and parameters are typed `Any`, since their classes
differ between its releases.
"""

import inspect
from typing import Any, ClassVar

from typer.core import TyperCommand, TyperGroup

Rows = list[tuple[str, str]]


def summary(command: Any) -> str:
    """Return the first paragraph of a command's help, whole."""
    return " ".join(inspect.cleandoc(command.help or "").partition("\n\n")[0].split())


def parameter_rows(command: Any, context: Any, sort: str) -> Rows:
    """Return how to write each parameter of a `sort`, argument or option, and what it means."""
    return [(_spelling(p), _meaning(p)) for p in command.get_params(context) if p.param_type_name == sort]


def _spelling(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return str(parameter.metavar).strip("[]")
    names = ", ".join([*sorted(parameter.opts, key=lambda name: name.startswith("--")), *parameter.secondary_opts])
    return names if parameter.is_flag else f"{names} {parameter.metavar}"


def _meaning(parameter: Any) -> str:
    default = parameter.default
    if default is not None and not isinstance(default, bool):
        return f"{parameter.help} Default: {default}."
    is_needed = parameter.required and parameter.param_type_name == "option"
    return f"{parameter.help} Required." if is_needed else str(parameter.help)


def _write_sections(formatter: Any, sections: dict[str, Rows]) -> None:
    for title, rows in sections.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows)


class Command(TyperCommand):
    """A command whose usage line has its arguments and the options that it cannot do without."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        parameters: list[Any] = self.get_params(ctx)
        arguments = [p.metavar for p in parameters if p.param_type_name == "argument"]
        needed = [f"{p.opts[0]} {p.metavar}" for p in parameters if p.param_type_name == "option" and p.required]
        return [*arguments, *needed, "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sorts = {"Arguments": "argument", "Options": "option"}
        _write_sections(formatter, {title: parameter_rows(self, ctx, sort) for title, sort in sorts.items()})


class Group(TyperGroup):
    """Lists its commands under the headings of `sections`, or else as they were added."""

    sections: ClassVar[dict[str, list[str]]] = {}

    def list_commands(self, ctx: Any) -> list[str]:
        return [name for names in self.sections.values() for name in names] or list(self.commands)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections = self.sections or {"Commands": list(self.commands)}
        width = max(map(len, self.commands))
        listed = {
            title: [(name.ljust(width), summary(self.commands[name])) for name in names]
            for title, names in sections.items()
        }
        _write_sections(formatter, listed | {"Options": parameter_rows(self, ctx, "option")})
