"""What `assess` takes a file for."""

import csv
import shutil

import numpy as np
import pytest

from grid_files import write_grid
from support import stamps, write_csv
from windetl.assessing.identify import identify

WIND = (7 + 4 * np.sin(np.arange(200) / 9)).round(2)
POWER = (2000 * np.clip((WIND - 3) / 9, 0, 1) ** 2).round(1)
TEN, HOURS = stamps(200), stamps(200, 60)
PERIOD = {"start": ["2020-01-01 00:00"], "stop": "2020-01-02 00:00"}
SPEEDS = np.arange(0, 26)


def taken_for(path):
    verdict = identify(path)
    return (
        " ".join(filter(None, [verdict.kind, verdict.keys.get("dataset")]))
        if verdict.state == "taken"
        else verdict.state
    )


def test_every_real_file_is_taken_for_its_kind_under_any_name(shared_data, tmp_path):
    with (shared_data / "expected.csv").open(encoding="utf-8") as file:
        kinds = {name: row["load"] for row in csv.DictReader(file) for name in row["files"].split()}
    kinds |= dict.fromkeys(("curves/MM82_2000.pow", "curves/g132.csv", "curves/oedb.csv"), "power-curve")
    kinds |= {"mast/brightwind/iea43.json": "mast", "mast/brightwind/demo_cleaning_file.csv": "exclusions"}
    logs = ("Status_Kelmarsh_3_2020-10_excerpt.csv", "edp_logs.csv.gz", "enercon_status_data_wec.csv")
    kinds |= {f"logs/{name}": "status" for name in logs} | {"reference/horns_rev_1_monthly_kwh.csv": "meter"}
    products = {"grid/horns_rev/1997-1999.nc": "era5", "grid/era5_new_cds.nc": "era5", "grid/merra2_u.nc4": "merra2"}
    products |= {"grid/era5_msl_wind.grib": "era5", "point/era5_homer.parquet": "era5"}
    products |= {"mast/brightwind/MERRA-2_NE.csv.gz": "merra2", "grid/era5_monthly_expver.nc": "era5-monthly"}
    for name, kind in (kinds | dict.fromkeys(products, "reanalysis")).items():
        for path in (shared_data / name, shutil.copyfile(shared_data / name, tmp_path / "file")):
            verdict = identify(path)
            assert (verdict.state, verdict.kind) == ("taken", kind), name
            assert name not in products or verdict.keys["dataset"] == products[name], name


def test_no_awkward_file_is_taken_for_another_kind(shared_data):
    with (shared_data / "cases" / "expected.csv").open(encoding="utf-8") as file:
        kinds = {name: row["load"] for row in csv.DictReader(file) for name in row["file"].split()}
    verdicts = {name: identify(shared_data / "cases" / name) for name in kinds}
    assert [name for name, v in verdicts.items() if v.state == "taken" and v.kind != kinds[name]] == []
    assert [path.name for path in (shared_data / "reference").glob("[!h]*") if identify(path).state == "taken"] == []


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        ("a", {"time": TEN, "wind_speed": WIND, "power": POWER}, "scada"),
        ("forecast", {"time": TEN, "wind_speed": WIND, "power": POWER}, "doubtful"),
        ("a", {"time": TEN, "turbine": "A", "power_kw": POWER}, "scada"),
        ("a", {"time": TEN, "turbine": "A", "wind_speed": WIND, "Pwirk_x": POWER}, "doubtful"),
        ("a", {"time": HOURS, "era5_ws100": WIND, "power_kw": POWER}, "doubtful"),
        ("a", {"time": TEN, "ws_80m": WIND, "ws_60m": WIND - 1}, "mast"),
        ("mast_T1", {"time": TEN, "ws_80m": WIND, "ws_60m": WIND - 1}, "doubtful"),
        ("mast_long_term", {"time": TEN, "ws_80m": WIND, "ws_80m_std": WIND / 9}, "doubtful"),
        ("a", {"time": TEN, "ws_80m": WIND, "power_w": 20 + np.arange(200) % 7}, "doubtful"),
        ("a", {"time": TEN, "wind_speed": WIND}, "doubtful"),
        ("a", {"time": HOURS, "ws_100m": WIND}, "doubtful"),
        ("ERA5_2020", {"time": HOURS, "ws_100m": WIND}, "reanalysis era5"),
        ("mast_vs_era5", {"time": HOURS, "ws_100m": WIND}, "doubtful"),
        ("era5", {"time": TEN, "ws_100m": WIND}, "doubtful"),
        ("a", {"time": HOURS, "ws_80m": WIND, "era5_ws_100m": WIND}, "doubtful"),
        ("a", {"time": HOURS, "u100": WIND, "v100": WIND - 7}, "reanalysis era5"),
        ("merra2", {"time": HOURS, "u100": WIND, "v100": WIND - 7}, "doubtful"),
        ("a", {"time": stamps(200, 60, "2020-01-01 00:30"), "u_50": WIND, "v_50": WIND - 7}, "reanalysis merra2"),
        ("a", {"time": TEN, "net_energy_kwh": POWER}, "meter"),
        ("T01", {"time": TEN, "energy_kwh": POWER}, "scada"),
        ("budget", {"month": ["2020-01", "2020-02"], "energy_mwh": 900}, "doubtful"),
        ("a", {"month": ["2020-01", "2020-02", "2020-03"], "energy_mwh": 900, "wind_speed": 7}, "meter"),
        ("a", {"turbine": "T1", **PERIOD, "code": 710, "message": "Gearbox", "wind_speed": 7, "power": 0}, "status"),
        ("exclusions", {"turbine": "T1", **PERIOD, "code": 710, "message": "Gearbox"}, "doubtful"),
        ("a", {"time": TEN, "wind_speed": WIND, "power": POWER, "status_code": 0}, "scada"),
        ("a", {"sensor": "Spd80", **PERIOD}, "exclusions"),
        ("a", {"turbine": "T1", **PERIOD, "reason": "gearbox"}, "doubtful"),
        ("a", {"turbine": ["A", "B"], "lat": 50, "lon": 5, "commissioned": "2015-03-01", "power": 2000}, "assets"),
        ("a", {"name": ["M1", "M2"], "lat": 50, "lon": 5, "height": 60}, "doubtful"),
        ("a", {"speed": SPEEDS, "kw": 2000 * np.clip((SPEEDS - 3) / 9, 0, 1) ** 2}, "power-curve"),
        ("a", {"speed": SPEEDS, "hours": 900 * SPEEDS / 7 * np.exp(-((SPEEDS / 8) ** 2))}, "foreign"),
        ("a", {"speed": SPEEDS, "share": 100 * (1 - np.exp(-((SPEEDS / 8) ** 2.5)))}, "doubtful"),
        ("a", {"direction": [0, 90, 180, 270], "z0": 0.1}, "terrain"),
        ("a", {"item": ["Cable", "Crane"], "cost": 1200}, "foreign"),
    ],
)
def test_a_table_is_taken_only_where_it_is_plain(tmp_path, name, columns, expected):
    assert taken_for(write_csv(tmp_path / f"{name}.csv", **columns)) == expected


@pytest.mark.parametrize(
    ("content", "state"),
    [
        (b"", "foreign"),
        (b"%PDF-1.7 time,wind_speed", "foreign"),
        (b"\xff\xd8\xff\xe0" + bytes(range(256)), "foreign"),
        (bytes(range(256)) * 9, "foreign"),
        (b'{"a": 1}', "foreign"),
        (b"Dear Sir,\nplease find the data attached.\n", "foreign"),
        (b"Wind speed, and power\nare in the files, as agreed, at last\nfrom May, June, July", "foreign"),
        (
            b"time,wind_speed,power,pitch\n" + b"2020-01-01 00:00,5.1\n" * 9,
            "unreadable",
        ),
        (b"PK\3\4" + bytes(90), "unreadable"),
        (b"7z\xbc\xaf" + bytes(90), "unreadable"),
    ],
)
def test_what_is_no_table_is_passed_over(tmp_path, content, state):
    (tmp_path / "scada.csv").write_bytes(content)
    assert identify(tmp_path / "scada.csv").state == state


def test_a_grid_is_named_by_its_file_where_it_does_not_say(tmp_path):
    wind = np.ones((30, 2, 2))
    for name, expected in (("MERRA2_2020.nc", "reanalysis merra2"), ("a.nc", "reanalysis model")):
        write_grid(tmp_path / name, np.arange(30), [50, 51], [5, 6], u10=wind, v10=wind)
        assert taken_for(tmp_path / name) == expected
