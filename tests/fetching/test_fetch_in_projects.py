"""`[[fetch]]` in a project, and the credit in its reports."""

import html
from datetime import date, timedelta

import pytest

from stand_ins import closed_address, weather
from support import rows, stamps, text_of, value, write_csv
from windetl import WindetlError
from windetl.operation.passes import run_pass
from windetl.operation.project import read_project


def project(warehouse, text):
    path = warehouse.path.with_name("farm.toml")
    path.write_text(f'warehouse = "{warehouse.path.name}"\n{text}')
    return path


def table(source, more=""):
    return f'[[fetch]]\nsource = "{source}"\nsite = "farm"\nfrom = 2025\n{more}\n'


PLACED = "[site.farm]\nlat = 48.5\nlon = 5\n"


def test_the_first_pass_fetches_for_a_position_that_it_loads_and_a_failure_stops_nothing(
    warehouse, services, cli, tmp_path, monkeypatch
):
    warehouse.path.unlink()
    times = stamps(24 * 40, 60, "2025-02-01")
    speeds = [weather(48.5, 5, ts)[0] * 1.1 + i % 5 / 10 for i, ts in enumerate(times)]
    write_csv(tmp_path / "mast.csv", time=times, latitude=48.5, longitude=5.1, ws_80m=speeds)
    load = '[[load]]\nkind = "mast"\nfiles = "mast.csv"\nsite = "farm"\n'
    report = '[[report]]\nkind = "quality"\nsite = "farm"\noutput = "out/quality.html"\n'
    path = project(warehouse, table("era5") + table("merra2") + load + report)
    monkeypatch.setattr("windetl.operation.index._judge", lambda *arguments: {"months": [], "findings": []})
    assert cli.ok("run", path, "--dry-run").out.count("once the site has a position") == 2
    assert (services.calls, list(tmp_path.glob("fetched"))) == ([], [])

    monkeypatch.setenv("CDSAPI_URL", closed_address())
    assert cli.run("run", path).code == 1
    assert "[[fetch]] 1: The Climate Data Store cannot be reached" in text_of(tmp_path / "out" / "index.html")
    assert rows(warehouse, "select len(loaded), len(problems), written from passes") == [(5, 1, ["out/quality.html"])]
    assert value(warehouse, "select count(*) from series where kind = 'interpolated'") == 2
    page = " ".join(html.unescape((tmp_path / "out" / "quality.html").read_text(encoding="utf-8")).split())
    assert "NASA's Langley Research Center, through its hourly service v2.9.2." in page
    assert "4 files of 7,968 rows, downloaded on" in page


def test_a_pass_asks_once_a_day(warehouse, quick, services):
    path = project(warehouse, PLACED + table("merra2"))
    assert len(run_pass(read_project(path)).loaded) == 2
    services.asked.clear()
    assert run_pass(read_project(path)).loaded == services.asked == []
    assert [row["action"] for row in run_pass(read_project(path), dry_run=True).plan] == ["keep"]
    run_pass(read_project(path), force=True)
    services.clock.day += timedelta(days=1)
    assert [row["reason"] for row in run_pass(read_project(path), dry_run=True).plan] == ["1 request to NASA POWER"]
    assert run_pass(read_project(path)).loaded == ["fetched/merra2/merra2_48.5N_5E_recent.csv"]
    assert len(services.asked) == 2


def test_todays_answer_does_not_hide_a_lack_of_readings(warehouse, quick, services, tmp_path):
    path = project(warehouse, PLACED + table("merra2"))
    services.lag_days = 400
    for _ in range(2):
        assert "has no values from 2025-01-01" in run_pass(read_project(path)).problems[0]
    assert len(services.asked) == 2
    services.lag_days, services.clock.day = 140, date(2025, 6, 21)
    loaded = run_pass(read_project(path)).loaded
    warehouse.delete(dataset="merra2")
    (tmp_path / loaded[0]).unlink()
    assert sorted(run_pass(read_project(path)).loaded) == sorted(loaded)


def test_a_load_keeps_its_dataset_and_does_not_take_the_fetched_files(warehouse, quick, services, tmp_path):
    (tmp_path / "in").mkdir()
    load = '[[load]]\nkind = "reanalysis"\nfiles = "in"\nsite = "farm"\ndataset = "merra2"\n'
    path = project(warehouse, PLACED + table("merra2", 'folder = "in"') + load)
    assert [run_pass(read_project(path)).problems for _ in range(2)] == [[], []]
    assert rows(warehouse, "select dataset from loads") == [("merra2-power",)] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("era"), "There is no source 'era'. Did you mean era5?"),
        (table("era5", 'to = "2025"'), "to must be a whole number"),
        (table("era5", "to = 2020"), "The first year, 2025, is after the last"),
        (table("era5", 'key = "x"'), "there is no key 'key'"),
        ('[[fetch]]\nsource = "era5"', "needs the key site"),
    ],
)
def test_a_mistake_is_refused_with_its_table(warehouse, text, message):
    with pytest.raises(WindetlError) as refused:
        read_project(project(warehouse, text))
    assert f"[[fetch]] 1: {message}" in str(refused.value)
