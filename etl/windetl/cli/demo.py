"""`windetl demo`."""

from pathlib import Path
from typing import Annotated

import typer

from windetl.cli.load import print_summary
from windetl.progress import say
from windetl.resources import PACKAGE
from windetl.wording import quoted

SITE = "lhb"
_QUERY = "select series, year, mean_speed_ms, energy_mwh from annual where energy_mwh > 0 order by all"


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder for the warehouse and reports.")] = Path(
        "windetl-demo"
    ),
) -> None:
    """Load a real wind farm, La Haute Borne, into a warehouse of its own, and write its reports. Needs no network.

    Example: windetl demo --out demo
    """
    from windetl.api import Warehouse

    data = PACKAGE / "demo_data"
    warehouse = Warehouse(out / "demo.duckdb")
    summaries = [
        *warehouse.load("assets", data / "assets.csv", site=SITE),
        # The stamps carry +01:00 and +02:00, but both reanalyses show that the clock itself runs in UTC.
        *warehouse.load("scada", data / "scada.parquet", site=SITE, ignore_offsets=True),
        *warehouse.load("reanalysis", data / "era5.parquet", site=SITE, dataset="era5", node="site"),
        *warehouse.load("reanalysis", data / "merra2.parquet", site=SITE, dataset="merra2", node="site"),
    ]
    # Assumed: the usual roughness length of farmland with hedges and woods.
    warehouse.set_settings(SITE, {"name": "La Haute Borne", "z0": 0.1})
    for summary in summaries:
        print_summary(summary)
    say("\nData: ENGIE (Etalab Open Licence 2.0), ERA5 by ECMWF/Copernicus and MERRA-2 by NASA, as cut by NREL.\n")
    for row in warehouse.status(findings=False).reports:
        if row["site"] == SITE and row["missing"] is None:
            print(warehouse.report(row["report"], out / f"{SITE}-{row['report']}.html", site=SITE))
    print(f'\nTry: windetl --db {quoted(warehouse.path.as_posix())} sql "{_QUERY}"')
