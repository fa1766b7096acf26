"""`windetl assess`: the project file that it writes, and what a data room does to it."""

import shutil
import tomllib
import zipfile

import numpy as np
import pytest
import xlsxwriter

import windetl
from example_site import example_folder
from grid_files import write_grid
from support import row, rows, stamps, value, write_csv
from windetl import WindetlError
from windetl.api import Warehouse
from windetl.assessing.reports import allowed_reports
from windetl.operation import read_project
from windetl.rendering.kinds import all_reports

WIND = (7 + 4 * np.sin(np.arange(200) / 9)).round(2)
POWER = (2000 * np.clip((WIND - 3) / 9, 0, 1) ** 2).round(1)


@pytest.fixture
def no_reports(monkeypatch):
    monkeypatch.setattr("windetl.assessing.assess.allowed_reports", lambda *arguments: ([], {}))
    monkeypatch.setattr("windetl.operation.index._judge", lambda *arguments: {"months": [], "findings": []})


class Room:
    """A data room, assessed into a folder within it."""

    def __init__(self, warehouse):
        self.warehouse, self.folder = warehouse, warehouse.path.parent / "room [1]"
        self.project = self.folder / "out" / "windetl.toml"
        self.folder.mkdir()

    def csv(self, name, **columns):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        return write_csv(self.folder / name, **columns)

    def turbine(self, name, scale=1, time=None):
        time = time or stamps(200)
        return self.csv(name, time=time, wind_speed=(scale * WIND)[: len(time)], power_kw=POWER[: len(time)])

    def assess(self, **options):
        options = {"site": "s", "out": self.project.parent, "warehouse": self.warehouse.path} | options
        self.done = windetl.assess(self.folder, **options)
        self.files = {file["file"]: file for file in self.done.files}
        return {name: file["kind"] if file["state"] == "taken" else file["state"] for name, file in self.files.items()}

    def edit(self, old, new):
        text = self.project.read_text(encoding="utf-8")
        assert old in text
        self.project.write_text(text.replace(old, new), encoding="utf-8")

    def series(self):
        return [name for (name,) in rows(self.warehouse, "select series from series order by 1")]


@pytest.fixture
def room(warehouse, quick, no_reports):
    return Room(warehouse)


def figures(warehouse, site):
    queries = (
        "select p50_mwh, p90_mwh from long_term_yield where site = '{}' order by horizon_years",
        "select mean_speed_ms, sigma_pct from long_term_wind where site = '{}'",
    )
    return np.array(rows(warehouse, " union all ".join(f"({query.format(site)})" for query in queries)))


def test_la_haute_borne_gives_the_figures_of_the_separate_commands(lhb_files, lhb, no_reports, warehouse, tmp_path):
    (tmp_path / "notes.txt").write_text("Call me about the files.\n")
    files = [*lhb_files.glob("*haute?borne*.csv"), tmp_path / "notes.txt"]
    done = windetl.assess(files, site="lhb", out=tmp_path / "out", warehouse=warehouse.path)
    assert sorted(file["dataset"] or file["kind"] or "" for file in done.files) == [
        "",
        "assets",
        "era5",
        "merra2",
        "scada",
    ]
    stored = """select count(*), bit_xor(hash(series, ts, speed_ms, power_kw, direction_deg, flag_bits)) from records
        where series in (select series from series where kind in ('turbine', 'model'))"""
    assert row(warehouse, stored) == row(lhb, stored)
    # Sums in parallel have no fixed order, so the same readings give fits that differ in their last digits.
    assert figures(warehouse, "lhb") == pytest.approx(figures(lhb, "lhb"), rel=1e-6)


def test_a_masts_folder_gives_the_figures_of_the_separate_commands(shared_data, no_reports, warehouse, tmp_path):
    folder = shared_data / "mast" / "brightwind"
    windetl.assess(folder, site="a", out=tmp_path / "out", warehouse=warehouse.path)
    warehouse.load("exclusions", folder / "demo_cleaning_file.csv", site="b")
    warehouse.load("mast", [folder / "iea43.json", folder / "demo_data.csv.gz"], site="b")
    warehouse.load("reanalysis", folder / "MERRA-2_*", site="b", dataset="merra2")
    [one, other] = rows(warehouse, "select mean_speed_ms, sigma_pct from long_term_wind")
    assert one == pytest.approx(other, rel=1e-6)


def test_a_data_room_is_sorted_and_run_repeats_it(room, cli):
    room.turbine("scada/2020/T01.csv")
    room.turbine("scada/2020/T02.csv", 1.1)
    shutil.copy(room.folder / "scada/2020/T01.csv", room.folder / "scada/2020/T01 (2).csv")
    room.csv('wind "é"/era5.csv', time=stamps(200, 60), ws_100m=WIND)
    room.csv("hourly.csv", time=stamps(200, 60), ws_100m=WIND + 1)
    (room.folder / "photo.jpg").write_bytes(b"\xff\xd8\xff\xe0")
    with zipfile.ZipFile(room.folder / "docs.zip", "w") as archive:
        archive.writestr("../../../../turbines.csv", "turbine,lat,lon\nT01,50,5\nT02,50,5.01\n")
        archive.writestr("lease.pdf", "%PDF-1.7")
    assert room.assess() == {
        "docs.zip": "archive",
        "docs.zip/../../../../turbines.csv": "assets",
        "docs.zip/lease.pdf": "foreign",
        "hourly.csv": "doubtful",
        "photo.jpg": "foreign",
        "scada/2020/T01 (2).csv": "copy",
        "scada/2020/T01.csv": "scada",
        "scada/2020/T02.csv": "scada",
        'wind "é"/era5.csv': "reanalysis",
    }
    assert room.series() == ["s/T01", "s/T02", "s/era5/era5/100m"]
    assert [
        path.is_relative_to(room.project.parent / "unpacked") for path in room.folder.parent.rglob("turbines.csv")
    ] == [True]
    assert "0 loaded, 0 unloaded, 0 written, 0 failed" in cli.ok("run", room.project).err
    assert row(room.warehouse, "select severity, message from check_files_passed_over") == (
        "note",
        "The figures lack 1 file whose content is in doubt: hourly.csv.",
    )

    line = room.files["hourly.csv"]["line"]
    room.edit("".join(f"# {part}\n" for part in line.split("\n")), f"{line}\n")
    cli.ok("run", room.project)
    assert "s/model/hourly/100m" in room.series()
    assert rows(room.warehouse, "from check_files_passed_over") == []


def test_a_second_time_it_adds_what_is_new_and_keeps_every_edit(room):
    room.turbine("T01.csv")
    era5 = room.csv("era5.csv", time=stamps(200, 60), ws_100m=WIND)
    room.csv("hourly.csv", time=stamps(200, 60), ws_100m=WIND + 1)
    room.assess()
    room.edit('kind = "scada"', 'kind = "scada"\ntz = "Europe/Paris"  # mine')
    room.edit('[[load]]\nkind = "reanalysis"\nfiles = "../era5.csv"\nsite = "s"\ndataset = "era5"\n', "")
    edited = room.project.read_text(encoding="utf-8")
    assert room.assess() == {"T01.csv": "listed", "era5.csv": "removed", "hourly.csv": "doubtful"}
    assert room.project.read_text(encoding="utf-8") == edited

    room.turbine("T02.csv", 1.1)
    shutil.copy(era5, room.folder / "era5 again.csv")
    assert room.assess(lat=50, lon=5)["T02.csv"] == "scada"
    assert room.project.read_text(encoding="utf-8").replace("lat = 50.0\nlon = 5.0\n", "").startswith(edited)
    assert room.series() == ["s/T01", "s/T02"]
    assert value(room.warehouse, "select hour(first_ts) from series where asset = 'T01'") == 23
    with pytest.raises(WindetlError, match=r"has lat = 50\.0, and is not overwritten"):
        room.assess(lat=51, lon=5)
    with pytest.raises(WindetlError, match="is not the project of other"):
        room.assess(site="other")


def test_its_own_outputs_are_no_data_even_in_the_same_folder(room):
    room.project = room.folder / "windetl.toml"
    room.turbine("T01.csv")
    room.assess()
    room.project.write_text(room.project.read_text() + '[[export]]\noutput = "tables"\nonly = "records"\n')
    room.assess()
    assert (room.folder / "tables" / "records.parquet").exists()
    assert room.assess() == {"T01.csv": "listed"}
    assert room.assess(out=room.folder.parent / "other", site="t") == {"T01.csv": "scada"}


def test_dates_that_read_both_ways_follow_their_siblings_or_wait_for_the_key(room):
    day = [f"02/03/2020 {hour:02}:00" for hour in range(24)]
    room.turbine("T01.csv", time=day)
    assert room.assess() == {"T01.csv": "unreadable"}
    assert 'date_order = "dmy"' in room.files["T01.csv"]["line"]
    assert room.done.problems == ["None of the files could be taken, so nothing was assessed."]
    room.turbine("T02.csv", time=[f"03/20/2020 {hour:02}:00" for hour in range(24)])
    assert room.assess() == {"T01.csv": "scada", "T02.csv": "scada"}
    assert value(room.warehouse, "select month(first_ts) from series where asset = 'T01'") == 2


def test_a_file_that_fails_to_load_is_taken_back_and_the_reports_are_told(room):
    room.turbine("T01.csv")
    room.turbine("T02.csv", 6)
    assert room.assess() == {"T01.csv": "scada", "T02.csv": "unreadable"}
    assert (room.done.problems, "speed_unit" in room.files["T02.csv"]["line"]) == ([], True)
    assert value(room.warehouse, "select severity from check_files_passed_over") == "warning"
    text = room.project.read_text(encoding="utf-8")
    assert room.assess()["T02.csv"] == "unreadable"
    assert (room.project.read_text(encoding="utf-8"), value(room.warehouse, "select count(*) from passes")) == (text, 3)


def test_a_grid_waits_for_a_position(room):
    room.turbine("T01.csv")
    for name in ("u10", "v10"):
        write_grid(room.folder / f"{name}.nc", np.arange(30), [50, 51, 52], [5, 6, 7], **{name: np.ones((30, 3, 3))})
    assert room.assess()["u10.nc"] == "unreadable"
    assert room.assess(lat=50.5, lon=5.5) == {"T01.csv": "listed", "u10.nc": "reanalysis", "v10.nc": "reanalysis"}
    assert value(room.warehouse, "select count(*) from series where kind = 'model'") == 4


def test_the_name_of_a_copy_settles_a_doubt(room):
    shutil.copy(room.csv("a.csv", time=stamps(200, 60), ws_100m=WIND), room.folder / "era5.csv")
    assert room.assess() == {"a.csv": "doubtful", "era5.csv": "reanalysis"}
    assert room.assess() == {"a.csv": "copy", "era5.csv": "listed"}


def test_two_masts_do_not_become_one(room):
    room.csv("north.csv", time=stamps(200), ws_80m=WIND, ws_60m=WIND - 1)
    room.csv("south.csv", time=stamps(100), ws_80m=WIND[:100] + 1, ws_60m=WIND[:100])
    room.csv("part.csv", time=stamps(50), ws_80m=WIND[:50].round(1), ws_60m=(WIND[:50] - 1).round(1))
    room.csv("lidar.csv", time=stamps(50), ws_120m=WIND[:50] + 2)
    assert room.assess() == {
        "north.csv": "mast",
        "part.csv": "mast",
        "south.csv": "unreadable",
        "lidar.csv": "doubtful",
    }
    assert room.series() == ["s/ws_60m", "s/ws_80m"]
    assert value(room.warehouse, "select avg(speed_ms) from records where series = 's/ws_80m'") == pytest.approx(
        WIND.mean(), abs=0.01
    )


def test_meters_that_disagree_are_both_passed_over(room):
    room.turbine("T01.csv")
    months = [f"2020-{month:02}" for month in range(1, 13)]
    room.csv("north.csv", month=months, energy_mwh=900)
    room.csv("south.csv", month=months, energy_mwh=600)
    assert room.assess() == {"T01.csv": "scada", "north.csv": "unreadable", "south.csv": "unreadable"}
    assert value(room.warehouse, "select count(*) from loads") == 1


def test_yearly_totals_do_not_displace_the_months(room):
    room.csv("a.csv", month=[f"{year}-{month:02}" for year in (2020, 2021) for month in range(1, 13)], energy_mwh=900)
    room.csv("b.csv", year=[2020, 2021], energy_mwh=10_800)
    assert room.assess() == {"a.csv": "meter", "b.csv": "meter"}
    assert value(room.warehouse, "select count(*) from meter_periods") == 24


def test_of_two_lists_of_turbines_the_one_with_records_is_taken(room):
    room.turbine("T01.csv")
    room.csv("ours.csv", turbine=["T01"], lat=50, lon=5)
    room.csv("theirs.csv", turbine=["X1"], lat=51, lon=5)
    assert room.assess() == {"T01.csv": "scada", "ours.csv": "assets", "theirs.csv": "doubtful"}


def test_records_that_may_be_a_total_or_a_neighbours_do_not_join_the_farm(room):
    for name in ("T01.csv", "T07.csv", "export.csv"):
        room.turbine(name, 1 + len(name) / 100 + (name == "T07.csv") / 10)
    assert room.assess() == {"T01.csv": "scada", "T07.csv": "scada", "export.csv": "doubtful"}
    room.csv("turbines.csv", turbine=["T01", "T07"], lat=50, lon=5)
    room.turbine("T31.csv", 0.9)
    room.turbine("T07_2021.csv", time=stamps(200, start="2021-01-01"))
    assert room.assess().items() >= {"T31.csv": "doubtful", "T07_2021.csv": "scada"}.items()
    assert value(room.warehouse, "select severity from check_files_passed_over") == "warning"


def test_a_workbook_of_several_kinds_is_taken_sheet_by_sheet(room):
    times = [str(time) for time in stamps(200)]
    sheets = {
        "Layout": {"turbine": ["T01"], "lat": [50], "lon": [5]},
        "T01": {"time": times, "wind_speed": WIND, "power_kw": POWER},
        "Mast": {"time": times, "ws_80m": WIND},
    }
    with xlsxwriter.Workbook(room.folder / "all.xlsx") as book:
        for title, columns in sheets.items():
            sheet = book.add_worksheet(title)
            for place, (name, cells) in enumerate(columns.items()):
                sheet.write_column(0, place, [name, *cells])
    assert [*room.assess().values()] == ["archive", "assets", "mast", "scada"]
    assert room.series() == ["s/T01", "s/ws_80m"]


def test_the_network_is_used_only_when_asked(room, services, monkeypatch):
    room.turbine("T01.csv")
    room.assess(lat=48.5, lon=5)
    assert services.calls == []
    asked = []
    monkeypatch.setattr("windetl.fetching.fetch.Fetch.carry_out", lambda self: asked.append(self))
    monkeypatch.delenv("CDSAPI_KEY")
    room.assess(fetch=True)
    assert tomllib.loads(room.project.read_text())["fetch"] == [{"source": "merra2", "site": "s"}]
    monkeypatch.setenv("CDSAPI_KEY", "a-key")
    room.assess(fetch=True)
    assert [table["source"] for table in tomllib.loads(room.project.read_text())["fetch"]] == ["merra2", "era5"]
    assert len(asked) == 3
    room.assess()
    assert len(asked) == 3


def test_a_farm_is_allowed_every_report_with_the_summary_last(tmp_path_factory, tmp_path):
    (tmp_path / "p.toml").write_text(f"warehouse = '{example_folder(tmp_path_factory) / 'warehouse/windetl.duckdb'}'")
    allowed, missing = allowed_reports(read_project(tmp_path / "p.toml"), "lhb", ["quality"])
    kinds = {report.kind for report in all_reports() if report.scope == "site"}
    assert ({*allowed}, allowed[-1], missing) == (kinds - {"quality"}, "summary", {})


def test_the_command_lists_the_files_and_writes_what_the_data_allow(cli, tmp_path):
    write_csv(tmp_path / "mast.csv", time=stamps(200), ws_80m=WIND, ws_60m=WIND - 1)
    done = cli.ok("assess", tmp_path / "mast.csv", "--site", "s", "--out", tmp_path / "out")
    assert "mast.csv  mast" in done.out
    assert "No yield report: it has no reanalysis" in done.err
    assert "No variability report: none of its wind series has a complete month" in done.err
    kinds = {table["kind"] for table in tomllib.loads((tmp_path / "out" / "windetl.toml").read_text())["report"]}
    assert kinds == {path.stem[2:] for path in (tmp_path / "out").glob("s-*.html")} >= {"quality", "summary"}
    assert 'href="s-quality.html"' in (tmp_path / "out" / "s-summary.html").read_text(encoding="utf-8")
    assert rows(Warehouse(cli.db), "from passes where len(problems) > 0") == []
    assert "there is no such file" in cli.refused("assess", tmp_path / "none", "--site", "s", "--out", tmp_path / "x")
    assert "both --lat and --lon" in cli.refused(
        "assess", tmp_path, "--site", "s", "--lat", 50, "--out", tmp_path / "x"
    )
    assert not (tmp_path / "x").exists()
