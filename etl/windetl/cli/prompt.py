"""The prompt of `windetl sql`. Each statement has a connection of its own, so a waiting prompt blocks no load."""

import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path

import duckdb
import typer
from prompt_toolkit import PromptSession
from prompt_toolkit.completion import WordCompleter
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from windetl.api import Warehouse
from windetl.cli.common import print_table
from windetl.cli.rows import Format, write_text
from windetl.database.fetching import python_rows
from windetl.errors import WindetlError
from windetl.interrupts import is_interrupt
from windetl.progress import say

_HELP = """End a statement with ;  Tab completes a name. Each statement runs alone: SET and TEMP do not carry over.
.list [WORD]     the relations and functions
.describe NAME   the columns of a relation
.quit            leave (or Ctrl-D)"""
_MOST_ROWS = 1000


def run_prompt(warehouse: Warehouse, form: Format, *, write: bool) -> None:
    """Read and run statements until the user leaves."""
    names = [row["name"].partition("(")[0] for row in warehouse.relations()]
    prompt: PromptSession[str] = PromptSession(
        history=_history(), completer=WordCompleter(names), complete_while_typing=False
    )
    say(f"{warehouse.path}{'' if write else ' (read-only)'}\n{_HELP}")
    text = ""
    while True:
        try:
            text += prompt.prompt("    ...> " if text else "windetl> ") + "\n"
            if text.strip().rstrip(";") in (".quit", ".exit", "quit", "exit", r"\q"):
                return
            if text.lstrip().startswith("."):
                _run_command(warehouse, *text.strip().rstrip(";").split())
            elif _is_complete(text):
                _run_statement(warehouse, text, form, write=write)
            elif text.strip():
                continue
        except EOFError:
            return
        except (KeyboardInterrupt, RuntimeError) as error:
            if not is_interrupt(error):
                raise
        except WindetlError as error:
            say(f"Error: {error}")
        text = ""


def _history() -> History:
    path = Path(typer.get_app_dir("windetl")) / "sql_history"
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        return FileHistory(path)
    return InMemoryHistory()


def _is_complete(text: str) -> bool:
    """Tell whether the text ends with a semicolon that is outside quotes and comments."""
    tokens = [start for start, kind in duckdb.tokenize(text) if kind != duckdb.token_type.comment]
    return bool(tokens) and text.encode()[tokens[-1] :].startswith(b";")


def _run_command(warehouse: Warehouse, command: str, word: str = "", *_: str) -> None:
    if command in (".list", ".tables"):
        rows = [list(row.values()) for row in warehouse.relations() if word in row["name"]]
        print_table(["name", "kind", "description"], rows)
    elif command in (".describe", ".schema"):
        print_table(["column", "type", "description"], [list(row.values()) for row in warehouse.describe(word)])
    else:
        say(_HELP)


def _run_statement(warehouse: Warehouse, text: str, form: Format, *, write: bool) -> None:
    with warehouse.query(text, write=write, tell=say) as result:
        if result is None:
            return
        names, rows = result.columns, list(islice(python_rows(result), _MOST_ROWS + 1))
    write_text(names, rows[:_MOST_ROWS], form, sys.stdout)
    if len(rows) > _MOST_ROWS:
        say(f'These are the first {_MOST_ROWS:,} rows. `windetl sql "..." -o FILE` writes them all.')
