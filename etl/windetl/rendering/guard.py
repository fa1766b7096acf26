"""The one check that every output passes before it replaces a file."""

import json
import os
import re
from datetime import datetime
from functools import cache
from pathlib import Path

from windetl.database.connect import connect
from windetl.database.session import Row
from windetl.errors import WindetlError, cause
from windetl.loading.sources import Source, list_files

INDEX_MARK = "<!-- windetl index -->"
# The mark, or the footer of a report or of an earlier release's index.
_OUR_PAGE = re.compile(rf"{INDEX_MARK}|windetl \S+ · (written|last changed) ".encode())


def check_outputs(
    paths: list[Path], warehouse: Path | None, *, is_index: bool = False, is_export: bool = False
) -> None:
    """Refuse to replace a warehouse, a file that is loaded or that a project watches, or an index of someone else's.

    Call it while the warehouse is closed. With `is_export`, the caller sees to it that a DuckDB file is an export.
    """
    inputs = cache(_inputs)
    for path in paths:
        try:
            reason = _objection(path, warehouse, is_index=is_index, is_export=is_export)
            if not reason and path.is_file() and warehouse and warehouse.exists():
                reason = _as_input(path, *inputs(warehouse))
        except OSError as error:
            raise WindetlError(f"cannot be written: {cause(error)}", path=path, retryable=True) from error
        if reason:
            raise WindetlError(f"{reason}, so it is not replaced. Name another file.", path=path)


def _objection(path: Path, warehouse: Path | None, *, is_index: bool, is_export: bool) -> str | None:
    database = path.with_name(path.name.removesuffix(".wal")) if path.suffix == ".wal" else path
    if warehouse and _is_same(database, warehouse):
        return "is the warehouse itself"
    if not is_export and database.is_file() and _start(database)[8:12] == b"DUCK":
        return "is a DuckDB database"
    if not path.is_file():
        return "is not a plain file" if path.exists() and not path.is_dir() else None
    if (is_index or path.name.lower() == "index.html") and not _OUR_PAGE.search(path.read_bytes()):
        return "was not written by windetl"
    return None


def _inputs(warehouse: Path) -> tuple[list[Row], dict[Path, str]]:
    """Return the files of the loads, and the project of each file that one watches."""
    with connect(warehouse) as session:
        loads = session.rows("select load_id, file, sha256, size_bytes, parse_filename(file) as name from loads")
        projects = session.execute("select project, state from stored_project_state where topic = 'watched'").fetchall()
    watched: dict[Path, str] = {}
    for project, text in projects:
        if os.path.lexists(warehouse.resolve().parent / project):
            state = json.loads(text)
            files = {file for pattern in state["patterns"] for file in list_files(pattern)[0]}
            watched |= dict.fromkeys(files - {*map(Path, state["outputs"])}, project)
    return loads, watched


def _as_input(path: Path, loads: list[Row], watched: dict[Path, str]) -> str | None:
    """Say how a file is an input. A loaded one is known by its bytes too, since its folder may have moved."""
    names, size = {path.name.lower(), path.resolve().name.lower()}, path.stat().st_size
    source = Source(path, size, datetime.min)
    for load in loads:
        has_its_path = load["name"].lower() in names and _is_same(Path(load["file"]), path)
        if has_its_path or (load["size_bytes"] == size and load["sha256"] == source.sha256):
            return f"is the file of load {load['load_id']}"
    for file, project in watched.items():
        if file.name.lower() in names and _is_same(file, path):
            return f"is among the files of the project {project}"
    return None


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(12)


def _is_same(a: Path, b: Path) -> bool:
    try:
        return a.samefile(b)
    except OSError:
        return a.resolve() == b.resolve()
