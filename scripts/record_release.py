"""Record what users may rely on: add new public names to the list, and keep a small warehouse of a new format.

Usage: python scripts/record_release.py
"""

import contextlib
import dataclasses
import inspect
import lzma
import tempfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import duckdb
import typer

import windetl
from windetl.api import Warehouse
from windetl.cli.main import app
from windetl.database.catalogue import catalogue
from windetl.database.connect import connect
from windetl.database.schema import format_version
from windetl.database.settings import all_settings
from windetl.operation.keys import LoadKeys, ProjectKeys
from windetl.readers.model import ReadOptions
from windetl.rendering.kinds import all_reports

RELEASED = Path(__file__).resolve().parents[1] / "tests" / "released"


def _commands(command: Any, path: str) -> Iterator[str]:
    yield f"command {path}"
    for parameter in command.params:
        yield from (f"option {path} {spelling}" for spelling in parameter.opts)
    for name, child in getattr(command, "commands", {}).items():
        yield from _commands(child, f"{path} {name}")


def public_names(warehouse: Path) -> set[str]:
    """Return one line for each thing that a user's program can name."""
    known = catalogue()
    public = {name for name, d in known.definitions.items() if not d.is_intermediate}
    with connect(warehouse) as session:
        session.define_all()
        columns = session.execute("select table_name, column_name from duckdb_columns() where not internal").fetchall()
    methods = {name: method for name, method in vars(Warehouse).items() if not name.startswith("_")}
    return {
        *_commands(typer.main.get_command(app), "windetl"),
        *(f"report {report.kind} --{report.scope}" for report in all_reports()),
        *(f"finding {check.code}" for check in known.checks),
        *(f"setting {key}" for key in all_settings()),
        *(f"project-key {key}" for key in ProjectKeys.model_fields),
        *(f"load-key {key}" for key in (*LoadKeys.model_fields, *(f.name for f in dataclasses.fields(ReadOptions)))),
        *(
            f"column {table}.{column}"
            for table, column in columns
            if table in public | {"loads", "rejected_rows", "passes"}
        ),
        *(
            f"function {known.definitions[name].signature}"
            for name in public
            if known.definitions[name].object_type != "view"
        ),
        *(f"function {f.name}({', '.join(f.arguments)})" for f in known.functions.values()),
        *(f"python windetl.{name}" for name in windetl.__all__),
        *(f"python Warehouse.{name}({p})" for name, m in methods.items() for p in inspect.signature(m).parameters),
    }


def _table(name: str, header: str, rows: list[str]) -> str:
    Path(name).write_text("\n".join([header, *rows]) + "\n", encoding="utf-8")
    return name


def _hourly(values: list[str]) -> list[str]:
    return [f"{datetime(2020, 1, 1) + timedelta(hours=i):%Y-%m-%d %H:%M},{text}" for i, text in enumerate(values)]


def build_sample(path: Path) -> None:
    """Make a warehouse with every kind of load, an overlap, a rejected row, a setting and a view of the user's own."""
    warehouse = Warehouse(path)
    speeds = [5 + hour % 12 / 2 for hour in range(48)]
    scada = [*_hourly([f"{speed},{100 * speed}" for speed in speeds] * 4), "not a time,5,500"]
    with contextlib.chdir(path.parent):
        for kind, file, options in [
            ("assets", _table("assets.csv", "turbine,lat,lon,rated_kw,hub_height", ["T1,50,5,2000,80"]), {}),
            ("scada", _table("scada.csv", "time,wind_speed,power_kw", scada), {"turbine": "T1"}),
            ("scada", _table("fix.csv", "time,wind_speed,power_kw", _hourly(["4,400", "4.5,450"])), {"turbine": "T1"}),
            ("mast", _table("mast.csv", "time,Spd40m,Dir38m", _hourly([f"{s},{20 * s}" for s in speeds])), {}),
            ("reanalysis", _table("node.csv", "time,ws_100m", _hourly([f"{s + 1}" for s in speeds])), {"dataset": "m"}),
            (
                "power-curve",
                _table("G1.csv", "speed,power_kw", [f"{s},{min(s - 3, 10) * 200}" for s in range(3, 26)]),
                {},
            ),
            ("exclusions", _table("out.csv", "start,stop,sensor", ["2020-01-01 00:00,2020-01-01 06:00,Spd40m"]), {}),
            ("terrain", _table("terrain.csv", "direction,z0", ["0,0.03", "90,0.1", "180,0.03", "270,0.1"]), {}),
        ]:
            warehouse.load(kind, file, site="s", **options)
    warehouse.set_settings("s", {"min_coverage": 0.9})
    with duckdb.connect(path) as plain:
        plain.execute("update loads set file = parse_filename(file); create view mine as select count(*) from records")


def main() -> None:
    """Write the files of tests/released/."""
    with tempfile.TemporaryDirectory() as folder:
        sample, copy = Path(folder) / "sample.duckdb", Path(folder) / "copy.duckdb"
        build_sample(sample)
        listing = RELEASED / "interface.txt"
        names = public_names(sample) | set(listing.read_text(encoding="utf-8").splitlines() if listing.exists() else ())
        listing.write_text("\n".join(sorted(names)) + "\n", encoding="utf-8")
        kept = RELEASED / f"format-{format_version()}.duckdb.xz"
        if not kept.exists():
            # A copy holds none of the freed blocks, in which the folder's name would linger.
            with duckdb.connect() as plain:
                plain.execute(f"attach '{sample}' as sample; attach '{copy}' as target (storage_version 'v1.4.0')")
                plain.execute("copy from database sample to target")
            kept.write_bytes(lzma.compress(copy.read_bytes()))


if __name__ == "__main__":
    main()
