"""`--db` and `--custom`, which may stand before a command or after it, or come from the environment."""

import os
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from windetl.cli.help import Command

if TYPE_CHECKING:
    from windetl.api import Warehouse
    from windetl.operation.project import Overrides

_DEFAULT_DB = Path("warehouse/windetl.duckdb")
# Both are keyed as a project file names them.
_VARIABLES = {"warehouse": "WINDETL_DB", "custom": "WINDETL_CUSTOM"}
_GIVEN = "windetl.places"


def _remember(context: typer.Context, parameter: typer.CallbackParam, value: Path | None) -> None:
    if value is not None:
        context.meta.setdefault(_GIVEN, {})["warehouse" if parameter.name == "db" else "custom"] = Path(value)


Db = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        callback=_remember,
        expose_value=False,
        help=f"The warehouse. Default: WINDETL_DB, or else {_DEFAULT_DB.as_posix()}.",
    ),
]
Custom = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR",
        callback=_remember,
        expose_value=False,
        help="A folder of your own reports, checks and branding. Default: WINDETL_CUSTOM.",
    ),
]


@cache
def _options() -> list[Any]:
    holder = typer.Typer(add_completion=False)

    @holder.command()
    def options(db: Db = None, custom: Custom = None) -> None:
        """Declare the two options, for Typer to build."""

    return typer.main.get_command(holder).params


class WarehouseCommand(Command):
    """A command that takes `--db` and `--custom` among its own options."""

    def get_params(self, ctx: Any) -> list[Any]:
        *own, show_help = super().get_params(ctx)
        return [*own, *_options(), show_help]


def _places(context: typer.Context) -> tuple[dict[str, Path], dict[str, Path]]:
    """Return the paths that the command line gives, and those that the environment gives."""
    given = context.meta.get(_GIVEN, {})
    inherited = {key: Path(os.environ[name]) for key, name in _VARIABLES.items() if os.environ.get(name)}
    if custom := (inherited | given).get("custom"):
        from windetl.rendering.kinds import check_custom

        check_custom(custom)
    return given, inherited


def warehouse(context: typer.Context) -> "Warehouse":
    """Return the warehouse that the command is to work on."""
    from windetl.api import Warehouse

    given, inherited = _places(context)
    paths = inherited | given
    return Warehouse(paths.get("warehouse", _DEFAULT_DB), custom=paths.get("custom"))


def overrides_of(context: typer.Context) -> "Overrides":
    """Return the paths for a project. The command line beats its file, which beats the environment."""
    from windetl.operation.project import Overrides

    given, inherited = ({key: path.absolute() for key, path in paths.items()} for paths in _places(context))
    return Overrides(given, inherited)
