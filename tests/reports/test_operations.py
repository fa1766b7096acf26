"""The operations report and its views, on a made-up farm whose wakes, stops and limits are known."""

import json
from datetime import UTC, date, datetime

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy.signal import lfilter

from inbox import Inbox
from support import built_once, row, rows, text_of, value
from windetl.api import Warehouse
from windetl.errors import WindetlError
from windetl.fits.wakes import fit_wakes
from windetl.rendering.period import read_period

ROTOR_M, RATED_KW = 90, 2000


def power_kw(speed):
    return RATED_KW * np.clip((speed**3 - 27) / (12.5**3 - 27), 0, 1) ** 0.85 * (speed < 25)


def layout(random, across, down, diameters):
    """Return the metres east and north of a rough grid."""
    places = np.stack(np.meshgrid(np.arange(across), np.arange(down))).reshape(2, -1)
    return (places + random.uniform(-0.2, 0.2, places.shape)) * diameters * ROTOR_M


def waked(east, north, direction):
    """Return the share of the free wind that each turbine gets at each time, by Jensen's top-hat wakes."""
    angle = np.radians(np.arange(360))[:, None, None]
    dx, dy = east[None, :] - east[:, None], north[None, :] - north[:, None]
    upwind, aside = dx * np.sin(angle) + dy * np.cos(angle), dx * np.cos(angle) - dy * np.sin(angle)
    width = ROTOR_M + 0.12 * upwind.clip(0)
    deficit = 0.5 * (ROTOR_M / width) ** 2 * ((upwind > 1) & (np.abs(aside) < width / 2))
    return 1 - np.sqrt((deficit**2).sum(axis=2))[direction.round().astype(int) % 360]


def measured_wakes(seed, across, down, diameters, *, has_wakes=True, hours=8760):
    """Return the fit and the true loss of a farm in hills, whose vanes are up to 40° out."""
    random = np.random.default_rng(seed)
    east, north = layout(random, across, down, diameters)
    u, v = random.normal([[3], [1]], 5, (2, hours))
    direction, n = np.degrees(np.arctan2(-u, -v)), len(east)
    hills = 0.02 * np.cos(2 * np.radians(direction)[:, None] + random.uniform(0, 7, n))
    free = np.hypot(u, v)[:, None] * (random.normal(1, 0.02, n) + hills + random.normal(0, 0.04, (hours, n)))
    power = power_kw(free * (waked(east, north, direction) if has_wakes else 1))
    sector = ((direction + random.uniform(-40, 40) + random.normal(0, 4, hours)) / 5).round() % 72
    cells = pl.DataFrame(
        {
            "turbine": np.tile(np.arange(n), hours),
            "part": np.repeat(np.arange(hours) // 730 % 6, n),
            "sector": np.repeat(sector, n),
            "own": power.ravel(),
            "farm": np.repeat(power.sum(axis=1), n),
            "hours": 1,
        }
    )
    turbines = np.column_stack([north / 111_195, east / 111_195, np.full(n, ROTOR_M), np.full(n, RATED_KW)])
    fit = fit_wakes(turbines, cells.group_by("turbine", "part", "sector").sum().to_numpy())
    return fit, 100 * (1 - power.sum() / power_kw(free).sum())


def test_the_interval_of_the_wake_loss_holds_the_true_loss():
    farms = [(2, 1, 4), (5, 1, 3.5), (3, 3, 5), (6, 4, 6), (8, 8, 7)]
    found = [measured_wakes(seed, *farm) for seed in range(4) for farm in farms]
    assert sum(fit.low_pct <= true <= fit.high_pct for fit, true in found) >= 19
    assert np.mean([abs(fit.loss_pct - true) for fit, true in found]) < 1
    assert all(fit.high_pct - fit.loss_pct < 2 + true / 2 for fit, true in found)


def test_no_wake_loss_is_given_where_none_shows_or_the_record_is_short():
    for seed in range(5):
        fit, _ = measured_wakes(seed, 3, 2, 5, has_wakes=False)
        assert (fit.loss_pct, "does not dip" in fit.reason) == (None, True)
    assert "1,000 hours" in measured_wakes(0, 3, 2, 5, hours=900)[0].reason


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Six turbines, hourly, in 2019 and 2020. In March 2020 T1 stands for five days and T2 is held at 600 kW for four.

    T3 needs 4% more wind from then on, and T4 has no data for six days of April.
    """

    def build(folder):
        random = np.random.default_rng(3)
        times = np.arange("2010", "2021", dtype="datetime64[h]").astype("datetime64[us]")
        u, v = (mean + 5 * lfilter([0.28], [1, -0.96], random.standard_normal(len(times))) for mean in (3, 1))
        model = pl.DataFrame({"time": times, "u_100": u, "v_100": v})
        times, u, v = (x[times >= np.datetime64("2019")] for x in (times, u, v))
        east, north = layout(random, 3, 2, 4.5)
        direction = np.degrees(np.arctan2(-u, -v))
        free = np.hypot(u, v)[:, None] * random.normal(1, 0.03, (len(times), 6))
        speed = free * waked(east, north, direction)
        possible = power_kw(speed) * random.normal(1, 0.01, speed.shape)

        def days(first, count):
            return (times - np.datetime64(first)) // np.timedelta64(24 * count, "h") == 0

        power = possible.copy()
        power[days("2020-03-03", 5), 0] = 0
        power[days("2020-03-12", 4), 1] = power[days("2020-03-12", 4), 1].clip(max=600)
        power[:, 2] -= (
            (power_kw(speed) - power_kw(0.96 * speed))[:, 2] * (times >= np.datetime64("2020-03")) * (speed[:, 2] < 25)
        )
        names = [f"T{number}" for number in range(1, 7)]
        scada = pl.DataFrame(
            {
                "time": np.repeat(times, 6),
                "turbine": np.tile(names, len(times)),
                "wind_speed": speed.ravel(),
                "wind_direction": np.repeat((direction + 25 + random.normal(0, 3, len(times))) % 360, 6),
                "power_kw": power.ravel(),
            }
        ).filter(~(pl.Series(np.repeat(days("2020-04-10", 6), 6)) & (pl.col("turbine") == "T4")))
        scada.write_parquet(folder / "scada.parquet")
        warehouse = Warehouse(folder / "farm.duckdb")
        places = {"turbine": names, "lat": 50 + north / 111_195, "lon": 8 + east / 71_475}
        warehouse.load("assets", pl.DataFrame(places).with_columns(rated_kw=RATED_KW, rotor_diameter=ROTOR_M), site="s")
        warehouse.load("scada", scada, site="s")
        warehouse.load("reanalysis", model, site="s", dataset="era5")
        march, normal = days("2020-03-01", 31), possible.sum() / power_kw(free).sum()
        known = {"lost": (possible - power)[march].sum(axis=0) / 1000, "produced": power[march].sum() / 1000}
        known |= {"wake_pct": 100 * (1 - normal), "possible": possible[march].sum() / 1000}
        known["lost_in_lulls"] = (possible - power)[march & (speed[:, 0] < 5), 0].sum() / 1000
        known["weak_pct"] = 100 * (power[march, 2].sum() / possible[march, 2].sum() - 1)
        (folder / "known.json").write_text(json.dumps(known, default=list))

    return built_once(tmp_path_factory, "operations", build)


@pytest.fixture(scope="module")
def farm(folder):
    return Warehouse(folder / "farm.duckdb")


@pytest.fixture(scope="module")
def known(folder):
    return json.loads((folder / "known.json").read_text())


@pytest.fixture(scope="module")
def march(farm):
    return farm.compute("operations", site="s", period="2020-03")


def test_the_split_adds_up_and_finds_each_loss(march, known):
    parts = {part["part"]: part["energy_mwh"] for part in march.tables["split"]}
    produced = parts.pop("produced")
    assert list(parts) == ["expected", "allowance", "wind", "availability", "curtailment", "performance"]
    assert sum(parts.values()) == pytest.approx(produced) == known["produced"]
    stopped, held, weak = known["lost"][:3]
    # Without a log, a stop's loss is that in good wind.
    assert -parts["availability"] == pytest.approx(stopped - known["lost_in_lulls"], rel=0.03)
    assert -parts["curtailment"] == pytest.approx(held, rel=0.1)
    # T3's usual curve is that of the whole record, of which it was weak for ten months in 24.
    assert -parts["performance"] == pytest.approx(weak * 14 / 24 + known["lost_in_lulls"], rel=0.25)
    assert parts["expected"] + parts["allowance"] + parts["wind"] == pytest.approx(known["possible"], rel=0.01)


def test_the_stop_the_weak_turbine_and_the_wakes_are_found(march, known):
    stop, worst = march.tables["stops"][0], march.tables["turbines"][0]
    assert (stop["turbine"], stop["start_ts"].date(), worst["turbine"]) == ("T1", date(2020, 3, 3), "T1")
    assert worst["time_pct"] == pytest.approx(100 * 26 / 31, abs=1)
    weak, *others = march.tables["changes"]
    assert (weak["turbine"], weak["is_low"], any(other["is_low"] for other in others)) == ("T3", True, False)
    assert [weak["others_pct"], weak["past_pct"]] == pytest.approx([known["weak_pct"]] * 2, abs=0.5)
    [wakes] = march.tables["wakes"]
    assert wakes["low_pct"] < known["wake_pct"] < wakes["high_pct"]
    assert (wakes["loss_pct"], wakes["offset_deg"]) == (pytest.approx(known["wake_pct"], abs=1), 25)


def test_the_page_opens_with_the_conclusion_and_its_sql_gives_its_rows(march, farm, known, tmp_path):
    text = text_of(farm.write(march, tmp_path / "march.html"))
    assert f"The farm produced {known['produced']:,.0f} MWh" in text
    assert "T3 gives less than expected" in text
    for name in ("totals", "stops", "changes"):
        assert_frame_equal(farm.sql(march.tables[name].sql), pl.DataFrame(march.tables[name]), check_dtypes=False)


def test_missing_data_is_neither_a_stop_nor_a_lack_of_wind(farm):
    found = row(
        farm,
        "select a.time_pct, a.coverage, p.coverage from availability as a join production_split as p using (month) "
        "where month = '2020-04-01' and turbine = 'T4'",
    )
    assert found == (100, 0.8, pytest.approx(1 - 0.2 / 6, abs=0.003))


def test_power_alone_says_what_is_absent(folder, cli, warehouse, known, tmp_path):
    powers = pl.read_parquet(folder / "scada.parquet").filter(pl.col("time").dt.year() == 2020)
    warehouse.load("scada", powers.drop("wind_speed", "wind_direction"), site="s", map="speed=none")
    cli.ok("report", "operations", "--site", "s", "--period", "2020-04", "-o", tmp_path / "r.html")
    text = text_of(tmp_path / "r.html")
    for words in (
        "so there are no power curves",
        "only a log shows curtailment",
        "it needs the position",
        "lacks 3.3%",
    ):
        assert words in text
    lost = value(warehouse, "select lost_mwh from availability where turbine = 'T1' and month = '2020-03-01'")
    # Without directions, T1 is given its usual share, although in these days it was more in the wakes.
    assert lost == pytest.approx(known["lost"][0], rel=0.25)
    assert "may be a fifth out" in text
    assert "run from January 2020 to December 2020" in cli.refused(
        "report", "operations", "--site", "s", "--month", "2021-01", "-o", tmp_path / "r.html"
    )
    assert "Leave out --period" in cli.refused(
        "report", "quality", "--site", "s", "--period", "2020", "-o", tmp_path / "r.html"
    )


@pytest.mark.parametrize(
    ("text", "months"),
    [
        ("2024-03", "2024-03"),
        ("2024-Q4", "2024-10..2024-12"),
        ("2023..2024-2", "2023-01..2024-02"),
        ("last-month", "2024-12"),
        ("last whole month", "2024-12"),
        ("last-quarter", "2024-10..2024-12"),
        ("last-year", "2024-01..2024-12"),
        ("last-18-months", "2023-07..2024-12"),
    ],
)
def test_a_period_is_whole_months(text, months):
    assert str(read_period(text, date(2025, 1, 31))) == months


@pytest.mark.parametrize("text", ["2024-13", "2024-03-15", "2024..2023", "March", "", "2020..2021..2022"])
def test_any_other_period_is_refused(text):
    with pytest.raises(WindetlError, match="whole months, such as"):
        read_period(text)


def test_a_project_reports_the_last_month_and_follows_its_table_of_codes(warehouse, monkeypatch):
    monkeypatch.setattr("windetl.operation.index._judge", lambda *arguments: {"months": [], "findings": []})
    inbox = Inbox(warehouse)
    codes = inbox.folder / "in" / "codes.csv"
    codes.write_text("code,category\n7,fault\n")
    (inbox.folder / "in" / "T1.csv").write_text("start,end,code\n2020-01-30,2020-01-31,7\n2020-02-10,2020-02-12,7\n")
    inbox.say(
        'timezone = "Europe/Paris"\n[[load]]\nkind = "status"\nfiles = "in"\nsite = "s"\ncodes = "in/codes.csv"\n'
        '[[report]]\nkind = "operations"\nsite = "s"\nperiod = "last-month"\noutput = "{period}.json"\n'
    )

    def stopped(day, month):
        outcome = inbox.run(now=datetime(2020, *day, 23, 30, tzinfo=UTC))
        assert outcome.written == [f"{month}.json"]
        [stop] = json.loads((inbox.folder / f"{month}.json").read_text())["tables"]["stops"]
        return stop["cause"], stop["duration_h"]

    assert stopped((1, 31), "2020-01") == ("Forced outage", 24)
    assert stopped((3, 5), "2020-02") == ("Forced outage", 48)
    codes.write_text("code,category\n7,maintenance\n")
    assert stopped((3, 6), "2020-02") == ("Scheduled maintenance", 48)
    assert rows(warehouse, "select count(*) from loads") == [(1,)]
