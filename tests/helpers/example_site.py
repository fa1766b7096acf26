"""The made-up files and warehouse that the docs' commands and the tests of every report format share.

Site `lhb` has two turbines and two reanalyses, site `hill` a mast, and dataset `grid` nine nodes around `lhb`. The
folder `data-room` has the files of `lhb` alone.
"""

import shutil

import numpy as np
from scipy.signal import lfilter

from grid_files import write_grid
from support import built_once, write_csv
from windetl.api import Warehouse

LAT, LON = 48.45, 5.59
# Both turbines stand still for ten days of this month.
POOR_MONTH = "2020-09"


def example_folder(tmp_path_factory):
    """Return the folder of the files, with their warehouse at the default path. Read it, or copy it."""
    return built_once(tmp_path_factory, "examples", _build)


def _power_kw(speed):
    return 2050 * np.clip((speed**3 - 27) / (12.5**3 - 27), 0, 1) ** 0.85 * (speed < 25)


def _build(folder):
    random = np.random.default_rng(7)
    times = np.arange("2009", "2021", dtype="datetime64[h]")

    def weather(memory):
        return lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.standard_normal(len(times)))

    season = 1 + 0.15 * np.cos(2 * np.pi * np.arange(len(times)) / 8766)
    u, v = (2 + 4.8 * weather(0.98)) * season, (1 + 4.8 * weather(0.98)) * season

    def wind(scale, error, part=slice(None)):
        east, north = ((scale * component + error * weather(0.7))[part] for component in (u, v))
        return np.hypot(east, north).round(2), (np.degrees(np.arctan2(-east, -north)) % 360).round(1)

    def text(part=slice(None), minutes=0):
        return (times[part] + np.timedelta64(minutes, "m")).astype("datetime64[s]").astype(str)

    for name, height, scale, minutes in (("era5", 100, 1.05, 0), ("merra2", 50, 0.95, 30)):
        columns = dict(zip((f"ws_{height}m", f"wd_{height}m"), wind(scale, 0.8), strict=True))
        write_csv(folder / f"{name}.csv", time=text(minutes=minutes), **columns)

    measured = times >= np.datetime64("2018")
    stopped = (times[measured] - np.datetime64(POOR_MONTH, "h")).astype(int) // 240 == 0
    speed, direction = np.concatenate([wind(1, 0.4, measured), wind(0.98, 0.4, measured)], axis=1)
    power = _power_kw(speed * random.normal(1, 0.02, len(speed))) * ~np.tile(stopped, 2)
    write_csv(
        folder / "scada.csv",
        time=np.tile(text(measured), 2),
        turbine=np.repeat(["T1", "T2"], measured.sum()),
        wind_speed=speed,
        wind_direction=direction,
        power_kw=power.round(1),
    )
    months, month_of = np.unique(np.tile(times[measured], 2).astype("datetime64[M]"), return_inverse=True)
    write_csv(
        folder / "monthly.csv", month=months.astype(str), energy_mwh=(np.bincount(month_of, power) / 500).round(1)
    )
    speed, direction = wind(1.1, 0.5, measured)
    lower = (speed * random.normal(0.88, 0.02, len(speed))).round(2)
    write_csv(folder / "mast.csv", Timestamp=text(measured), Spd80mN=speed, Spd40mN=lower, Dir78mS=direction)
    write_csv(
        folder / "turbines.csv",
        turbine=["T1", "T2"],
        latitude=[LAT, LAT + 0.004],
        longitude=LON,
        rated_power_kw=2050,
        hub_height_m=80,
        model="MM82",
    )
    speeds = np.arange(0, 24.6, 0.5)
    write_csv(folder / "power-curve.csv", wind_speed=speeds, power_kw=_power_kw(speeds).round(1))
    write_csv(
        folder / "exclusions.csv", Sensor=["Spd40mN"], Start="2019-02-01 00:00", Stop="2019-02-03 00:00", Reason="Icing"
    )

    (folder / "data-room").mkdir(exist_ok=True)
    for name in ("turbines", "scada", "era5", "merra2"):
        shutil.copy(folder / f"{name}.csv", folder / "data-room")

    year = times.astype("datetime64[Y]") == np.datetime64("2019")
    fields = {}
    for name, component in (("u", u), ("v", v)):
        high = component[year, None, None] * random.uniform(0.9, 1.2, (3, 3)) + random.normal(0, 1, (8760, 3, 3))
        fields |= {f"{name}100": high, f"{name}10": 0.7 * high}
    write_grid(folder / "grid.nc", np.arange(8760), [48.75, 48.5, 48.25], [5.25, 5.5, 5.75], **fields)

    warehouse = Warehouse(folder / "warehouse" / "windetl.duckdb")
    warehouse.load("assets", folder / "turbines.csv", site="lhb")
    warehouse.load("power-curve", folder / "power-curve.csv", site="lhb", model="MM82")
    warehouse.load("scada", folder / "scada.csv", site="lhb")
    warehouse.load("mast", folder / "mast.csv", site="hill", lat=53.3, lon=-6.2)
    for site, dataset in (("lhb", "era5"), ("lhb", "merra2"), ("hill", "era5")):
        warehouse.load("reanalysis", folder / f"{dataset}.csv", site=site, dataset=dataset)
    warehouse.load("reanalysis", folder / "grid.nc", dataset="grid")
