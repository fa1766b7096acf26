"""The drag law, terrain tables and the standard winds made from winds at a height."""

import shutil

import duckdb
import numpy as np
import pytest
from scipy.optimize import brentq

from support import row, rows, stamps, value, write_csv
from windetl.api import Warehouse
from windetl.errors import WindetlError
from windetl.readers.model import ReadOptions
from windetl.readers.terrain import read_terrain


def drag_law(friction, z0, lat):
    """Return G and the turning in degrees, from the paper's Eq. 2."""
    f = abs(2 * 7.2921e-5 * np.sin(np.radians(lat)))
    geostrophic = friction / 0.4 * np.hypot(np.log(friction / (f * z0)) - 1.8, 4.5)
    return geostrophic, np.sign(lat) * np.degrees(np.arcsin(4.5 * friction / (0.4 * geostrophic)))


def standard(speed, direction, height, z0, lat):
    """Return the standard speed and direction by root finding. A z0 of 0 is the sea."""
    if z0 == 0:
        friction = brentq(lambda u: u / 0.4 * np.log(height * 9.81 / (0.0144 * u * u)) - speed, 1e-4, 4)
        z0 = 0.0144 * friction**2 / 9.81
    geostrophic, up = drag_law(0.4 * speed / np.log(height / z0), z0, lat)
    friction = brentq(lambda u: drag_law(u, 0.05, lat)[0] - geostrophic, 1e-6, 10)
    return friction / 0.4 * np.log(200), (direction + up - drag_law(friction, 0.05, lat)[1]) % 360


@pytest.fixture(scope="module")
def plain(empty_warehouse, tmp_path_factory):
    """A client without windetl's Python functions."""
    with duckdb.connect(shutil.copy(empty_warehouse, tmp_path_factory.mktemp("plain"))) as connection:
        yield lambda expression: connection.execute(f"select {expression}").fetchone()[0]


@pytest.mark.parametrize(
    ("arguments", "geostrophic", "expected"),
    [
        ("8, 39.3, 0.03, 55.5", 12.146, 6.146),
        ("10, 62, 0.0002, 55.5", 12.077, 6.114),
        ("8, 39.3, 0.03, -55.5", 12.146, 6.146),
    ],
)
def test_reference_values(plain, arguments, geostrophic, expected):
    assert plain(f"geostrophic_speed({arguments})") == pytest.approx(geostrophic, abs=5e-4)
    assert plain(f"standard_wind({arguments})") == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("speed", [0, 0.01, 0.5, 7, 55])
def test_the_standard_wind_is_its_own(plain, speed):
    assert plain(f"standard_wind({speed}, 10, 0.05, 40)") == pytest.approx(speed, rel=1e-6)


@pytest.mark.parametrize(
    "arguments",
    [
        "8, 80, 0.03, 0",
        "8, 80, 0.03, -9",
        "8, 80, 0, 50",
        "8, 1, 1, 50",
        "-1, 80, 0.03, 50",
        "null, 80, 0.03, 50",
        "8, 80, null, 50",
    ],
)
def test_no_standard_wind_where_the_law_does_not_hold(plain, arguments):
    assert plain(f"standard_wind({arguments})") is None


@pytest.mark.parametrize(("speed", "height"), [(1, 100), (10, 62), (35, 10)])
def test_charnock_roughness_solves_its_relation(plain, speed, height):
    z0 = plain(f"charnock_roughness({speed}, {height}, 0.0144)")
    assert z0 == pytest.approx(0.0144 * (0.4 * speed / np.log(height / z0)) ** 2 / 9.81, rel=2e-3)


SPEEDS = [4.0, 9.0, 14.0, 7.0, 11.0, 6.0]
DIRECTIONS = [350.0, 44.0, 46.0, 180.0, 270.0, 314.0]
QUARTERS = [0, 0, 1, 2, 3, 3]


def load_mast(warehouse, folder, site="hill", lat=55.5):
    path = write_csv(folder / "mast.csv", Timestamp=stamps(6), Spd60m=SPEEDS, Dir60m=DIRECTIONS)
    warehouse.load("mast", path, site=site, lat=lat, lon=8.0)


def stored(warehouse, series="hill/standard/Spd60m"):
    return np.array(rows(warehouse, f"select speed_ms, direction_deg from wind where series = '{series}' order by ts"))


@pytest.mark.parametrize(("lat", "settings", "z0"), [(55.5, {"z0": 0.4}, 0.4), (-38, {"offshore": True, "z0": 1}, 0)])
def test_a_setting_gives_a_standard_series_and_takes_it_away(warehouse, tmp_path, lat, settings, z0):
    load_mast(warehouse, tmp_path, lat=lat)
    warehouse.set_settings("hill", settings)
    expected = np.array([standard(s, d, 60, z0, lat) for s, d in zip(SPEEDS, DIRECTIONS, strict=True)])
    assert stored(warehouse) == pytest.approx(expected, rel=1e-5)
    assert row(
        warehouse, "select height_m, mean_speed_ms from series join monthly using (series) where kind = 'standard'"
    ) == pytest.approx((10, expected[:, 0].mean()), rel=1e-5)
    warehouse.set_settings("hill", dict.fromkeys(settings))
    assert value(warehouse, "select count(*) from readings") == len(SPEEDS)
    assert "set z0 or offshore" in value(warehouse, "select reason from standard_sources")


def test_terrain_applies_by_sector_and_height_and_a_model_takes_no_speedup(warehouse, tmp_path):
    load_mast(warehouse, tmp_path)
    model = write_csv(tmp_path / "model.csv", time=stamps(6, 60), ws_50m=SPEEDS, wd_50m=DIRECTIONS)
    warehouse.load("reanalysis", model, site="hill", dataset="m", node="a")
    z0s, hills, changes, turns = [0.03, 0.4, 0, 0.1], [10, 0, -5, 20], [0, 3, -2, 1], [2, 0, -3, 0]
    table = {"direction": [0, 90, 180, 270] * 2, "height": [10] * 4 + [60] * 4, "z0": z0s * 2, "turning": turns * 2}
    table |= {"orography speed-up (%)": [50] * 4 + hills, "roughness speed-up (%)": changes * 2}
    [load] = warehouse.load("terrain", write_csv(tmp_path / "terrain.csv", **table), site="hill")
    cases = list(zip(SPEEDS, DIRECTIONS, QUARTERS, strict=True))
    measured = [
        standard(s / (1 + hills[i] / 100) / (1 + changes[i] / 100), d - turns[i], 60, z0s[i], 55.5) for s, d, i in cases
    ]
    assert stored(warehouse) == pytest.approx(np.array(measured), rel=1e-5)
    modelled = [standard(s, d, 50, z0s[i], 55.5) for s, d, i in cases]
    assert stored(warehouse, "hill/standard/m/a/50m") == pytest.approx(np.array(modelled), rel=1e-5)
    warehouse.unload(load.load_id)
    assert rows(warehouse, "select series from series where kind = 'standard'") == []


def test_a_fleet_is_converted_as_a_farm_and_not_near_the_equator(warehouse, tmp_path):
    names = [f"T{number}" for number in range(6) for _ in SPEEDS]
    scada = write_csv(tmp_path / "s.csv", turbine=names, time=stamps(6) * 6, wind_speed=SPEEDS * 6, power_kw=500.0)
    warehouse.set_settings("farm", {"z0": 0.1, "lat": 50, "hub_height_m": 90})
    warehouse.load("scada", scada, site="farm")
    assert rows(warehouse, "select series from series where kind = 'standard'") == [("farm/standard/farm",)]
    warehouse.set_settings("farm", {"lat": 4})
    assert rows(warehouse, "select series from series where kind = 'standard'") == []
    assert "equator" in value(warehouse, "select reason from standard_sources")


def terrain(tmp_path, text):
    (tmp_path / "terrain.csv").write_text(text.replace("|", "\n") + "\n")
    return read_terrain(tmp_path / "terrain.csv", ReadOptions()).table.to_pydict()


@pytest.mark.parametrize(
    "text",
    [
        "sector,z0,so,sr|1,0.03,0.1,0|2,0.03,0,0|3,0.03,-0.05,0|4,0.5,0,0.02",
        "Sector,Roughness length (cm),Orographic speed-up,Roughness speed-up|0,3,10,0|1,3,0,0|2,3,-5,0|3,50,0,2",
        "sector,z0_m,orography,roughness change|N,0.03,1.1,1|E,0.03,1,1|S,0.03,0.95,1|W,0.5,1,1.02",
        "Direction;z0;s_o;s_r|360;0,03;10%;0%|90;0,03;0%;0%|180;0,03;-5%;0%|270;0,5;0%;2%",
    ],
)
def test_spellings_of_one_terrain_table(tmp_path, text):
    found = terrain(tmp_path, text)
    assert found["sector_deg"] == [0, 90, 180, 270]
    assert found["z0_m"] == pytest.approx([0.03, 0.03, 0.03, 0.5])
    assert found["orography_speedup"] == pytest.approx([0.1, 0, -0.05, 0])
    assert found["roughness_speedup"] == pytest.approx([0, 0, 0, 0.02])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("speed,power|1,2|3,4", "is not a terrain table"),
        ("direction,z0|0,0.1|90,0.1|180,0.1|200,0.1", "centred on 0, 90, 180, 200°"),
        ("sector,z0|1,0.1|2,0.1|2,0.1|4,0.1", "each given once"),
        ("sector,z0|" + "|".join(f"{n},0.1" for n in range(1, 12)), "has 11 numbered sectors"),
        ("sector,z0|1,0.1|2,grass|3,0.1|4,0.1", "line 3 has z0 = 'grass'"),
        ("sector,z0|1,0.1|2,-1|3,0.1|4,0.1", "line 3 has z0 = -1, outside 0 to 5"),
        ("sector,z0,so|1,0.1,0.1|2,0.1,1.2|3,0.1,0|4,0.1,0", "the unit of so is unclear"),
    ],
)
def test_a_faulty_terrain_table_is_refused(tmp_path, text, message):
    with pytest.raises(WindetlError, match=message):
        terrain(tmp_path, text)


@pytest.fixture(scope="module")
def horns_rev(shared_data, empty_warehouse, tmp_path_factory):
    warehouse = Warehouse(shutil.copy(empty_warehouse, tmp_path_factory.mktemp("horns-rev")))
    warehouse.set_settings("hr", {"lat": 55.508, "lon": 7.875, "offshore": True})
    warehouse.load("reanalysis", sorted((shared_data / "grid" / "horns_rev").glob("*.nc")), site="hr", dataset="era5")
    return warehouse


def test_horns_rev_matches_the_mast_of_the_paper(horns_rev):
    found = rows(
        horns_rev,
        """select mean, sd, fit.scale_ms, fit.shape from (
            select series, avg(speed_ms) as mean, stddev(speed_ms) as sd, fit_weibull(list(speed_ms)) as fit from wind
            where series in ('hr/standard/era5/55.5N 7.75E/100m', 'hr/standard/era5/interpolated/100m')
                and year(ts) between 1999 and 2002
            group by series
        ) order by series""",
    )
    assert found[0] == pytest.approx((5.73, 2.66, 6.46, 2.28), abs=0.006)
    assert np.array(found) == pytest.approx(np.array([(5.85, 2.72, 6.59, 2.28)] * 2), rel=0.04)


def test_horns_rev_sector_frequencies(horns_rev):
    found = rows(
        horns_rev, "select frequency_pct from sectors where series = 'hr/era5/55.5N 7.75E/100m' order by sector"
    )
    expected = [4.76, 4.05, 4.55, 6.54, 8.36, 6.49, 7.02, 10.69, 12.69, 11.59, 13.05, 10.21]
    assert [frequency for (frequency,) in found] == pytest.approx(expected, abs=0.006)
