"""`windetl demo`."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from windetl.cli.assess import tell_reports
from windetl.errors import WindetlError
from windetl.files import replacing
from windetl.progress import say
from windetl.resources import PACKAGE
from windetl.wording import quoted

SITE = "lhb"
_QUERY = "select series, year, energy_mwh from annual where complete and energy_mwh > 0 order by all"


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for the warehouse and reports.")] = Path(
        "windetl-demo"
    ),
) -> None:
    """Assess a real wind farm, La Haute Borne, and write its reports.

    It uses a warehouse of its own, and needs no network.

    Example: windetl demo --out demo
    """
    from windetl import assess

    for source in sorted((PACKAGE / "demo_data").iterdir()):
        if not (copy := out / "data" / source.name).exists():
            with replacing(copy) as scratch:
                shutil.copyfile(source, scratch)
    warehouse = out / "demo.duckdb"
    say(f"As you would: windetl assess {quoted((out / 'data').as_posix())} --site {SITE}\n")
    is_new = not (out / "windetl.toml").exists()
    done = assess(
        out / "data",
        site=SITE,
        out=out,
        warehouse=warehouse,
        # Assumed: the usual roughness length of farmland with hedges and woods.
        settings={"name": "La Haute Borne", "z0": 0.1} if is_new else None,
        # The stamps carry +01:00 and +02:00, but both reanalyses show that the clock itself runs in UTC.
        options={"scada": {"ignore_offsets": True}, "reanalysis": {"node": "site"}},
        tell=say,
    )
    say("\nData: ENGIE (Etalab Open Licence 2.0), ERA5 by ECMWF/Copernicus and MERRA-2 by NASA, as cut by NREL.\n")
    tell_reports(done)
    if done.problems:
        raise WindetlError(done.problems[0])
    print(f'\nTry: windetl --db {quoted(warehouse.as_posix())} sql "{_QUERY}"')
