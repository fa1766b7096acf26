"""Downloads, against stand-ins. For them today is 20 June 2025, so the days from 1 February may still be revised."""

import logging
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

from stand_ins import ADDRESSES, KEY, LICENCE_PAGE, Answer, closed_address, cut, refusal, weather
from support import row, rows, stamps, value, write_csv
from windetl import WindetlError
from windetl.fetching.cds_account import read_account
from windetl.fetching.fetch import Fetch
from windetl.fetching.products import PRODUCTS

SOURCES = list(PRODUCTS)
READINGS = """select s.series, r.* exclude (series_id, load_id) from readings as r join stored_series as s
    using (series_id) where s.kind = 'model' order by all"""
FAILED_JOB = refusal(400, title="The job has failed", traceback="Traceback ... MemoryError in the adaptor")


@pytest.fixture
def site(warehouse, quick, services):
    """The warehouse, with a site that lies on a node of both grids."""
    warehouse.set_settings("farm", {"lat": 48.5, "lon": 5})
    return warehouse


def fetch(warehouse, source="merra2", /, **more):
    return warehouse.fetch(source, **{"site": "farm", "first_year": 2025} | more)


def kept(warehouse):
    return sorted(path.name for path in warehouse.path.parent.glob("fetched/*/*") if path.name != ".notes.json")


def mean_speed(warehouse, height_m=50):
    return row(
        warehouse,
        f"""select count(*), avg(speed_ms) from readings join stored_series using (series_id)
        where height_m = {height_m}""",
    )


def served(days, source=weather):
    speeds = [source(48.5, 5, ts)[0] for ts in stamps(24 * days, 60, "2025-01-01")]
    return len(speeds), pytest.approx(sum(speeds) / len(speeds), abs=1e-6)


def faster(lat, lon, ts):
    speed, *others = weather(lat, lon, ts)
    return speed + (ts >= datetime(2025, 6, 1)), *others


@pytest.mark.parametrize("source", SOURCES)
def test_a_fetch_stores_what_was_served_and_a_second_asks_only_for_the_tail(site, services, cli, source):
    said = cli.ok("fetch", source, "--site", "farm", "--from", 2025).err
    assert ("non-commercial" in said) == (source == "open-meteo")
    height_m, sampling = (50, "mean") if source == "merra2" else (100, "instant")
    assert mean_speed(site, height_m) == served(166)
    assert row(
        site,
        f"""select dataset, lat, lon, sampling, last_ts, speed_ms, direction_deg, temperature_c, pressure_hpa
        from readings join stored_series using (series_id) where height_m = {height_m} and ts = '2025-03-01 07:00'""",
    ) == (
        *(source, 48.5, 5, sampling, datetime(2025, 6, 15, 23)),
        *(pytest.approx(expected, abs=1e-4) for expected in weather(48.5, 5, datetime(2025, 3, 1, 7))),
    )
    assert rows(site, "select unnest(assumed) from loads") == []
    assert kept(site) == [f"{source}_48.5N_5E_{name}.csv" for name in ("2025-01-01_2025-01-31", "recent")]

    services.asked.clear()
    assert fetch(site, source) == []
    assert services.asked == [(48.5, 5, date(2025, 2, 1), date(2025, 6, 20))]


@pytest.mark.parametrize("source", SOURCES)
def test_a_troubled_fetch_once_repeated_ends_as_a_clean_one(site, services, cli, tmp_path, source):
    site.set_settings("farm", {"lat": 48.5, "lon": 5.1})
    fetch(site, source, folder=tmp_path / "clean")
    clean = rows(site, READINGS)
    site.delete(dataset=source)
    command = "fetch", source, "--site", "farm", "--from", 2025
    too_fast = refusal(429, {"Retry-After": 7}, title="rate limit exceeded")

    def interrupt(answer):
        services.clock.interrupts_wait = True
        return answer

    services.asked.clear()
    services.faults = {"data": [too_fast, cut, interrupt], "poll": [too_fast]}
    assert cli.run(*command).code == 130
    assert 7 in services.clock.waits
    assert len(services.deleted) == (source == "era5")
    assert (len(kept(site)), value(site, "select count(*) from readings")) == (1, 0)

    services.asked.clear()
    services.faults = {"results": [FAILED_JOB]} if source == "era5" else {"data": [refusal(503)] * 5}
    assert ("MemoryError" if source == "era5" else "503") in cli.refused(*command)
    services.lag_days = 40
    cli.ok(*command)
    services.lag_days = 5
    cli.ok(*command)
    assert (48.5, 5, date(2025, 1, 1), date(2025, 1, 31)) not in services.asked
    assert rows(site, READINGS) == clean
    assert (len(kept(site)), value(site, "select count(*) from loads")) == (4, 4)


def test_nothing_is_loaded_until_every_node_has_its_years(site, services):
    site.set_settings("farm", {"lon": 5.1})
    services.faults = {"data": [None, refusal(422, detail=[{"msg": "no such standard"}])]}
    with pytest.raises(WindetlError, match=r"422: no such standard\. What has come is kept"):
        fetch(site)
    assert value(site, "select count(*) from loads") == 0
    services.faults = {"data": [None, refusal(422, messages=["not today"])]}
    with pytest.raises(WindetlError, match=r"not today\. All but the last months is loaded"):
        fetch(site)
    assert value(site, "select count(*) from loads") == 2


def test_a_refetch_takes_no_reading_away(site, services):
    fetch(site)
    whole = rows(site, READINGS)

    def holed(lat, lon, ts):
        speed, direction, temperature, pressure = weather(lat, lon, ts)
        return None if ts.day == 3 else (speed, direction, None if ts.day == 9 else temperature, pressure)

    def without_temperature(lat, lon, ts):
        return *weather(lat, lon, ts)[:2], None, weather(lat, lon, ts)[3]

    for services.weather, services.lag_days in ((weather, 30), (holed, 5), (weather, 400), (without_temperature, 5)):
        fetch(site)
        assert rows(site, READINGS) == whole


def test_revised_values_win_and_the_earlier_ones_can_be_restored(site, services, capsys):
    fetch(site)
    services.weather = faster
    fetch(site)
    assert mean_speed(site) == served(166, faster)
    assert "revised 720 values" in capsys.readouterr().err
    assert rows(site, "select load_id, reason from windetl_store.set_aside") == [(2, "the service revised its values")]
    # A shorter reply leaves the longer load in place, and the service may then go back to that.
    services.weather, services.lag_days = weather, 10
    fetch(site)
    services.weather, services.lag_days = faster, 5
    fetch(site)
    assert mean_speed(site) == served(166, faster)
    site.restore(2)


def test_daily_fetches_do_not_pile_up(site, services):
    services.clock.day = date(2025, 6, 29)
    for _ in range(4):
        fetch(site)
        services.clock.day += timedelta(days=1)
    assert mean_speed(site) == served(178)
    names = ["2025-01-01_2025-01-31", "2025-02-01_2025-02-28", "recent"]
    assert kept(site) == [f"merra2_48.5N_5E_{name}.csv" for name in names]
    assert row(site, "select count(*), (select count(*) from windetl_store.set_aside) from loads") == (3, 0)
    assert value(site, "select count(*) from overlapped_readings") <= value(site, "select count(*) from readings")


def test_an_old_tail_does_not_undo_final_values(site, services):
    fetch(site)
    services.clock.day, services.lag_days, services.weather = date(2025, 11, 20), 143, faster
    fetch(site)
    fetch(site)
    assert mean_speed(site) == served(181, faster)


def test_days_that_were_empty_are_asked_for_again(site, services, capsys):
    services.weather = lambda lat, lon, ts: None if ts.day in (10, 12) else weather(lat, lon, ts)
    fetch(site)
    assert "lacks values on 2 days" in capsys.readouterr().err
    services.weather, services.asked = weather, []
    fetch(site)
    assert services.asked[0][2:] == (date(2025, 1, 10), date(2025, 1, 12))
    assert mean_speed(site) == served(166)


def test_the_warehouse_and_the_folder_each_save_a_download(site, services, tmp_path):
    fetch(site)
    site.set_settings("neighbour", {"lat": 48.5, "lon": 5})
    fetch(site, site="neighbour")
    assert value(site, "select count(*) from loads where site = 'neighbour'") == 2
    site.delete(site="neighbour")
    shutil.copytree(tmp_path / "fetched", tmp_path / "damaged")
    shutil.rmtree(tmp_path / "fetched")
    fetch(site)
    assert [first.month for *_, first, _ in services.asked] == [1, 2, 2, 2]

    january = next(tmp_path.glob("damaged/merra2/*01-31.csv"))
    january.write_bytes(january.read_bytes()[:-3])
    site.delete(dataset="merra2")
    fetch(site, folder=tmp_path / "damaged")
    assert services.asked[4][2:] == (date(2025, 1, 1), date(2025, 1, 31))


def test_power_halves_a_span_that_is_too_long_and_is_paced(site, services):
    services.longest_days = 25
    fetch(site)
    assert mean_speed(site) == served(166)
    assert services.clock.waits == [2] * (len(services.calls) - 1)


@pytest.mark.parametrize(
    ("source", "fault", "message"),
    [
        ("merra2", lambda a: replace(a, body=b"<html>Sign in to the network</html>\n"), "is not its table"),
        ("merra2", lambda a: replace(a, body=a.body.replace(b"in UTC", b"in LST")), "local solar time"),
        ("merra2", lambda a: replace(a, body=a.body.replace(b"48.5", b"38.5")), "another place, 38.5, 5"),
        ("merra2", lambda a: replace(a, body=a.body.replace(b"\n2025,", b"\n2024,")), "other days"),
        ("merra2", lambda a: replace(a, body=a.body[: a.body.index(b"\n2025,1,20") - 2]), "cut short"),
        ("merra2", refusal(429, {"Retry-After": 7200}), "429: Too Many Requests. Try again later"),
        ("open-meteo", cut, "cut short"),
        ("open-meteo", lambda a: replace(a, body=a.body[:-5]), "cut short"),
        ("open-meteo", refusal(429, reason="Daily API request limit exceeded"), "Daily API request limit"),
        ("era5", lambda a: replace(a, body=a.body[:-1]), "cut short"),
        ("era5", lambda a: replace(a, body=a.body.replace(b"2025-01-09", b"2025-01-19")), "damaged archive"),
    ],
)
def test_a_bad_reply_is_not_kept(site, services, source, fault, message):
    services.faults = {"data": [fault] * 5}
    with pytest.raises(WindetlError, match=message):
        fetch(site, source)
    assert kept(site) == []
    assert services.clock.seconds() < 60


def test_open_meteo_waits_out_its_minute_and_warns_of_a_cell_off_the_grid(site, services, capsys):
    services.faults = {"data": [refusal(429, reason="Minutely API request limit exceeded.")]}
    services.cell = 0.04218, 0.05243
    fetch(site, "open-meteo")
    assert max(services.clock.waits) > 60
    assert "Warning: this is not plain ERA5" in capsys.readouterr().err
    assert value(site, "select count(*) from check_load_warning") == 1


@pytest.mark.parametrize("source", SOURCES)
def test_offline_is_one_message_within_a_minute(site, services, cli, monkeypatch, source):
    for name in ADDRESSES:
        monkeypatch.setenv(name, closed_address())
    services.clock.day = date(2025, 3, 1)
    said = cli.refused("fetch", source, "--site", "farm", "--from", 2025)
    assert said.count("cannot be reached at 127.0.0.1") == said.count("Error") == 1
    assert services.clock.seconds() < 10


@pytest.mark.parametrize(
    ("faults", "message"),
    [
        (
            {"submit": [refusal(403, title="required licences not accepted", detail=f"See {LICENCE_PAGE}")]},
            LICENCE_PAGE,
        ),
        ({"submit": [refusal(403, title="cost limits exceeded")]}, "too large"),
        ({"results": [refusal(400, title="The job has failed", traceback=f"token={KEY}")]}, "token=(the key)"),
        ({"results": [refusal(404, title="results expired")] * 3}, "results expired"),
    ],
)
def test_the_stores_refusals_are_explained(site, services, cli, faults, message):
    services.faults = faults
    said = cli.refused("fetch", "era5", "--site", "farm", "--from", 2025)
    assert message in said.splitlines()[-1]
    assert KEY not in said


def test_a_wrong_key_is_named_by_its_place_alone(site, services, cli, monkeypatch):
    monkeypatch.setenv("CDSAPI_KEY", "mistyped-token")
    said = cli.refused("fetch", "era5", "--site", "farm")
    assert "does not accept the key in CDSAPI_KEY" in said
    assert "mistyped" not in said
    assert len(services.calls) == 1


def test_the_key_goes_to_the_store_alone(site, services, tmp_path, caplog, capsys):
    caplog.set_level(logging.DEBUG)
    services.faults = {"poll": [lambda answer: Answer(307, headers={"Location": f"{services.download_url}/j1"})]}
    with pytest.raises(WindetlError, match="307"):
        fetch(site, "era5")
    fetch(site, "era5")
    assert [KEY in str(call) for call in services.calls if call[0] == services.download_url] == [False, False]
    assert KEY not in caplog.text + capsys.readouterr().err + repr(read_account())
    assert [path for path in tmp_path.rglob("*") if path.is_file() and KEY.encode() in path.read_bytes()] == []


def test_a_slow_job_is_taken_up_by_the_next_fetch_and_a_full_queue_is_waited_for(site, services):
    site.set_settings("other", {"lat": 40, "lon": 5})
    for name in ("farm", "other"):
        services.faults = {"poll": [lambda answer: Answer(body={"status": "accepted"})] * 60}
        with pytest.raises(WindetlError, match="after 20 minutes"):
            fetch(site, "era5", site=name)
    full = refusal(400, title="The job has been rejected", traceback="Number of queued requests for this dataset")
    services.faults = {"results": [None, full]}
    fetch(site, "era5")
    assert [first.month for *_, first, _ in services.asked] == [1, 1, 2, 2]
    assert mean_speed(site, 100) == served(166)


def test_the_key_is_read_from_where_either_client_keeps_it(tmp_path, monkeypatch):
    with pytest.raises(WindetlError, match="needs your own key"):
        read_account()
    url, file = closed_address(), tmp_path / "rc"
    for name in ("CDSAPI_URL", "ECMWF_DATASTORES_URL"):
        monkeypatch.delenv(name)
    for variable, encoding in (("ECMWF_DATASTORES_RC_FILE", "utf-8-sig"), ("CDSAPI_RC", "utf-16")):
        monkeypatch.setenv(variable, str(file))
        file.write_text(f"url: {url}/api\r\nkey: {KEY} \r\n", encoding=encoding)
        assert (read_account().key, read_account().url) == (KEY, f"{url}/api")
    for text, message in (
        (f"url: {url}\nkey: 1234:{KEY}", "retired form"),
        (f"url: {url}\nkey: <{KEY}>", "not a token"),
        (f"url: {url}/api/v2\nkey: {KEY}", "retired service"),
        (f"url: <api-url>\nkey: {KEY}", "must be an address"),
    ):
        file.write_text(text)
        with pytest.raises(WindetlError, match=message) as refused:
            read_account()
        assert KEY not in str(refused.value)
    monkeypatch.setenv("ECMWF_DATASTORES_KEY", "other")
    monkeypatch.setenv("CDSAPI_URL", url)
    assert (read_account().key, read_account().url) == ("other", url)


def own_file(path):
    times = stamps(48, 60, "2025-03-01")
    return write_csv(path, time=times, latitude=48.5, longitude=5, ws_100m=[20 + i % 3 for i in range(48)])


@pytest.mark.parametrize("owner", ["farm", None])
def test_the_users_own_dataset_is_left_alone(site, tmp_path, capsys, owner):
    site.load("reanalysis", own_file(tmp_path / "own.csv"), site=owner, dataset="era5")
    fetch(site, "era5")
    assert "this one is called era5-cds" in capsys.readouterr().err
    assert rows(site, "select distinct dataset, speed_ms > 19 from readings join stored_series using (series_id)") in (
        [("era5", True), ("era5-cds", False)],
        [("era5-cds", False), ("era5", True)],
    )


def test_one_reanalysis_under_two_names_is_a_finding(site, tmp_path):
    times = stamps(24 * 150, 60, "2025-01-01")
    for name, later_h in (("copy", 0), ("unlike", 30)):
        speeds = [1.05 * weather(48.5, 5, ts + timedelta(hours=later_h))[0] for ts in times]
        site.load(
            "reanalysis", write_csv(tmp_path / f"{name}.csv", time=times, ws_100m=speeds), site="farm", dataset=name
        )
    fetch(site, "era5")
    query = "select subject from check_same_reference"
    assert rows(site, query) == [("era5 and copy",)]
    site.set_settings("farm", {"yield_datasets": "era5, unlike"})
    assert rows(site, query) == []


def test_a_fetch_follows_a_rename_and_refuses_a_dataset_that_has_become_mixed(site, tmp_path):
    fetch(site, "era5")
    site.rename("reference", dataset="era5")
    assert fetch(site, "era5") == []
    site.load("reanalysis", own_file(tmp_path / "own.csv"), site="farm", dataset="reference")
    with pytest.raises(WindetlError, match=r"also own\.csv.*unload 3"):
        fetch(site, "era5")


def test_the_default_years_are_the_windows_and_the_measurements(site, services, tmp_path):
    def span(source="era5", **years):
        plan = Fetch(site.path, source, "farm", **years).plan()[1]
        return plan.first.year, plan.last

    assert span() == (2005, date(2025, 6, 20))
    assert span(last_year=2015) == (1996, date(2015, 12, 31))
    assert span("merra2", last_year=2015)[0] == 2001
    site.set_settings("farm", {"long_term_years": 4})
    assert span()[0] == 2021
    site.load("mast", write_csv(tmp_path / "m.csv", time=stamps(30, start="2018-05-01"), ws_80m=range(30)), site="farm")
    assert span()[0] == 2018
    # The window ends with the last whole year that the references share.
    own = write_csv(tmp_path / "r.csv", time=stamps(1300, 1440, "2015-01-01"), ws_50m=[4, 6, 9, 5] * 325)
    site.load("reanalysis", own, site="farm", dataset="own")
    assert span()[0] == 2014
    site.set_settings("farm", {"long_term_end_year": 2012})
    assert span()[0] == 2009
    assert services.calls == []


def test_the_nodes_are_those_around_the_site(site):
    around = PRODUCTS["merra2"].nodes_around
    assert around(48.45, 5.59) == [(48, 5), (48, 5.625), (48.5, 5), (48.5, 5.625)]
    assert around(-16.5, 179.9) == [(-16.5, 179.375), (-16.5, -180)]
    assert around(-0.1, -0.625) == [(-0.5, -0.625), (0, -0.625)]
    # A node of an earlier position is kept up while the site is interpolated from it.
    fetch(site)
    for lat, is_kept_up in ((48.4, True), (47.2, False)):
        site.set_settings("farm", {"lat": lat, "lon": 5.63})
        assert ((48.5, 5) in Fetch(site.path, "merra2", "farm").plan()[1].nodes) == is_kept_up


def test_mistakes_are_refused_before_any_request(site, services, cli, tmp_path):
    site.set_settings("nowhere", {})
    (tmp_path / "file").touch()
    for arguments, message in (
        (["merra", "--site", "farm"], "Did you mean merra2?"),
        (["era5", "--site", "frm"], "no site 'frm'"),
        (["era5", "--site", "nowhere"], "has no position"),
        (["era5", "--site", "farm", "--from", 2026], "has not begun"),
        (["era5", "--site", "farm", "--from", 99], "four digits"),
        (["era5", "--site", "farm", "--from", 2020, "--to", 2019], "after the last"),
        (["merra2", "--site", "farm", "--to", 1999], "nothing before 2001"),
        (["merra2", "--site", "farm", "--folder", tmp_path / "file"], "cannot be written"),
    ):
        assert message in cli.refused("fetch", *arguments)
    assert services.calls == []


def test_the_warehouse_is_free_during_a_download(warehouse, services):
    opened = []

    def write(answer):
        script = "import duckdb, sys; duckdb.connect(sys.argv[1]).close()"
        opened.append(subprocess.run([sys.executable, "-c", script, warehouse.path], env=os.environ).returncode)
        return Answer(422)

    warehouse.set_settings("farm", {"lat": 48.5, "lon": 5})
    services.faults = {"data": [write]}
    with pytest.raises(WindetlError):
        fetch(warehouse)
    assert opened == [0]
