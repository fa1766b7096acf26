"""Each fault is planted at known readings of a healthy turbine, and exactly those must be flagged."""

import shutil
from collections import defaultdict

import numpy as np
import pytest

from quality_sites import RATED_KW, breeze, stacked, true_power, turbine, weather
from support import row, rows, stamps, value, write_csv
from windetl.api import Warehouse

COUNT = 3000
HERE = slice(1000, 1012)
PLANTED = set(range(1000, 1012))


def healthy(level=None, here=HERE, seed=1):
    """A turbine whose wind is near `level` for the readings `here`, and gets there without a spike."""
    speed = weather(COUNT, 1)
    if level is not None:
        count = here.stop - here.start
        speed[here.start - 3 : here.stop + 3] = breeze(count + 6, level)
    return turbine(speed, seed)


def planted(level=None, here=HERE, **values):
    columns = healthy(level, here)
    for name, new in values.items():
        columns[name][here] = new(columns[name][here]) if callable(new) else new
    return columns


def coarse(**values):
    columns = healthy()
    columns["wind_speed"] = np.round(columns["wind_speed"])
    columns["wind_direction"] = np.round(columns["wind_direction"] / 22.5) * 22.5
    columns["temperature"] = np.round(columns["temperature"])
    for name, new in values.items():
        columns[name][1000:1400] = new
    return columns


def spiked(power):
    columns = healthy(5)
    columns["wind_speed"][1005] = 16
    if power is not None:
        columns["power_kw"][1005] = power
    return columns


def often_curtailed():
    columns = healthy()
    limited = np.arange(COUNT) // 300 % 3 != 0
    held = 900 + np.random.default_rng(3).normal(0, 3, COUNT)
    columns["power_kw"] = np.where(limited, np.minimum(columns["power_kw"], held), columns["power_kw"]).round(1)
    return columns


def cold(values):
    return values - 16


DAYS = slice(1000, 1200)
ONE = slice(1000, 1001)
CALM = {"wind_speed": 0, "power_kw": 0}
# Each group has a year to itself, so only its own members are neighbours.
GROUPS = [
    {"healthy": healthy()},
    {"stuck": planted(8, wind_speed=7.77)},
    {"brief": planted(8, slice(1000, 1005), wind_speed=7.77, power_kw=breeze(5, 520))},
    {"frozen": planted(8, wind_speed=7.77, power_kw=520)},
    {"vane": planted(8, wind_direction=123)},
    {"calm": planted(1.5, wind_direction=123, **CALM)},
    {"cold_calm": planted(1.5, temperature=cold, **CALM)},
    {"zero_with_power": planted(8, wind_speed=0)},
    {"zero_beside": planted(8, **CALM), "witness": healthy(8, seed=2)},
    {"dead": planted(1.5, DAYS, **CALM)},
    {"thermometer": planted(None, DAYS, temperature=9.5)},
    {"coarse": coarse()},
    {"coarse_stuck": coarse(wind_speed=7)},
    {"gapped": planted(8, slice(1000, 1008), wind_speed=7.77, power_kw=breeze(8, 520))},
    {"spike": spiked(None)},
    {"gust": spiked(RATED_KW)},
    {"squall": spiked(None), "squall_too": spiked(None)},
    {"iced_lone": planted(8, temperature=cold, **CALM)},
    {"iced_slow": planted(9, temperature=cold, wind_speed=lambda v: v * 0.3), "iced_witness": healthy(9, seed=2)},
    {"warm_slow": planted(9, wind_speed=lambda v: v * 0.3), "warm_witness": healthy(9, seed=2)},
    {"iced_vane": planted(8, temperature=cold, wind_direction=123)},
    {"iced_blades": planted(9, temperature=cold, power_kw=lambda p: p * 0.6)},
    {"cold": planted(None, DAYS, temperature=cold)},
    {"stopped": planted(8, power_kw=-3)},
    {"storm": planted(27, power_kw=0)},
    {"curtailed": planted(11, power_kw=breeze(12, 800))},
    {"often_curtailed": often_curtailed()},
    {"low": planted(13, ONE, power_kw=700)},
    {"high": planted(5, ONE, power_kw=1200)},
    {"fault_code": planted(8, ONE, power_kw=6500)},
    {"unrated": planted(8, slice(1000, 1010), power_kw=32767)},
    {"rated_low": healthy()},
    {"rated_tiny": healthy()},
    {"rated_in_watts": planted(8, power_kw=-3)},
    {"ranges": planted(8, ONE, wind_speed=75, wind_direction=400, temperature=-200)},
]
RATINGS = {"unrated": None, "rated_low": 1400, "rated_tiny": 200, "rated_in_watts": 2_000_000}


def timed(columns, year, name=""):
    times = stamps(COUNT + 500, start=f"{year}-01-01")
    return {"time": times[:1004] + times[1504:] if name == "gapped" else times[:COUNT]} | columns


@pytest.fixture(scope="module")
def farm(tmp_path_factory, empty_warehouse):
    folder = tmp_path_factory.mktemp("flags")
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "flags.duckdb"))
    turbines = {name: timed(c, 1985 + i, name) for i, group in enumerate(GROUPS) for name, c in group.items()}
    warehouse.load("scada", write_csv(folder / "scada.csv", **stacked(turbines)), site="s")
    ratings = ", ".join(f"(0, 's', '{name}', {RATINGS.get(name, RATED_KW) or 'null'})" for name in turbines)
    with warehouse.query(f"insert into stored_assets (load_id, site, asset, rated_kw) values {ratings}", write=True):
        pass
    return warehouse


def flags_of(warehouse):
    """Return `{turbine: {flag: reading numbers}}`."""
    found = defaultdict(lambda: defaultdict(set))
    for name, number, names in rows(
        warehouse,
        """select asset, row_number() over (partition by asset order by ts) - 1, flags
        from records join series using (series) qualify flags is not null""",
    ):
        for flag in names.split(","):
            found[name][flag].add(number)
    return found


@pytest.fixture(scope="module")
def flagged(farm):
    return flags_of(farm)


@pytest.mark.parametrize(
    "name",
    "healthy brief calm cold_calm witness coarse gapped gust iced_witness cold storm rated_low rated_tiny".split(),  # noqa: SIM905
)
def test_sound_readings_are_left_alone(flagged, name):
    assert flagged[name] == {}


@pytest.mark.parametrize(
    ("name", "flags", "readings"),
    [
        ("stuck", "speed_stuck", PLANTED),
        ("frozen", "speed_stuck power_stuck", PLANTED),
        ("vane", "direction_stuck", PLANTED),
        ("zero_with_power", "speed_stuck no_wind", PLANTED),
        ("zero_beside", "speed_stuck no_power", PLANTED),
        ("dead", "speed_stuck", set(range(1000, 1200))),
        ("thermometer", "temperature_stuck", set(range(1000, 1200))),
        ("spike", "spike", {1005}),
        ("iced_lone", "icing", PLANTED),
        ("iced_slow", "icing", PLANTED),
        ("warm_slow", "off_curve", PLANTED),
        ("iced_vane", "direction_stuck icing_direction", PLANTED),
        ("iced_blades", "icing_power", PLANTED),
        ("stopped", "no_power", PLANTED),
        ("rated_in_watts", "no_power", PLANTED),
        ("curtailed", "curtailed", PLANTED),
        ("low", "off_curve", {1000}),
        ("high", "off_curve", {1000}),
        ("fault_code", "power_range", {1000}),
        ("unrated", "power_range", set(range(1000, 1010))),
        ("ranges", "speed_range direction_range temperature_range", {1000}),
    ],
)
def test_a_fault_is_flagged_where_it_is_and_nowhere_else(flagged, name, flags, readings):
    assert flagged[name] == dict.fromkeys(flags.split(), readings)


def test_a_coarse_logger_can_still_be_found_stuck(flagged):
    assert set(range(1000, 1400)) <= flagged["coarse_stuck"]["speed_stuck"] <= set(range(990, 1410))


def test_a_jump_that_a_neighbour_shares_is_no_spike(flagged):
    assert "spike" not in flagged["squall"]


def test_curtailment_is_found_and_kept_out_of_the_curve_where_it_is_the_commoner_state(farm, flagged):
    lost = healthy()["power_kw"] - often_curtailed()["power_kw"]
    spells = np.split(np.arange(COUNT), np.flatnonzero(np.diff(lost > 0)) + 1)
    plain = {i for spell in spells if len(spell) >= 6 and lost[spell].mean() > 500 for i in spell}
    found = flagged["often_curtailed"]["curtailed"]
    assert len(plain) > 200
    assert plain <= found
    assert np.mean(lost[sorted(found)] > 0) > 0.97
    windy = "select avg(normal_power_kw) from wind where series = 's/often_curtailed' and speed_ms > 12.5"
    assert value(farm, windy) == pytest.approx(RATED_KW, rel=0.005)


def test_a_wrong_rating_is_named(farm):
    assert dict(rows(farm, "select series, rating_fault from rating_check where rating_fault is not null")) == {
        "s/rated_low": "too_low",
        "s/rated_tiny": "too_low",
        "s/rated_in_watts": "too_high",
    }
    assert value(farm, "select peak_kw from series where asset = 'unrated'") == pytest.approx(RATED_KW, rel=0.01)


@pytest.mark.parametrize(
    ("name", "lost"),
    [
        ("stuck", (12, 0, 0, 12)),
        ("vane", (0, 12, 0, 0)),
        ("stopped", (0, 0, 0, 12)),
        ("curtailed", (0, 0, 0, 12)),
        ("iced_blades", (0, 0, 0, 12)),
        ("thermometer", (0, 0, 0, 0)),
    ],
)
def test_a_flag_spoils_only_its_own_quantity(farm, name, lost):
    counts = "count(speed_ms), count(direction_deg), count(power_kw), count(normal_power_kw)"
    assert row(farm, f"select {counts} from wind where series = 's/{name}'") == tuple(COUNT - n for n in lost)


def test_thresholds_are_settable(farm, tmp_path):
    warehouse = Warehouse(shutil.copy(farm.path, tmp_path / "copy.duckdb"))
    changes = {"stuck_minutes": 180, "spike_ms": 100, "icing_c": -100, "curtailed_level_pct": 0, "off_curve_pct": 200}
    warehouse.set_settings("s", changes)
    found = flags_of(warehouse)
    assert [name for name in ("stuck", "spike", "iced_slow", "iced_blades", "curtailed", "low") if found[name]] == []
    assert found["stopped"] == {"no_power": PLANTED}


def test_flags_do_not_depend_on_the_order_of_loads(warehouse, tmp_path):
    table = stacked({"A": timed(planted(8, **CALM), 2020), "B": timed(planted(11, power_kw=breeze(12, 800)), 2020)})
    # The cut lies inside A's fault, and its witness comes last.
    parts = [
        write_csv(tmp_path / f"{i}.csv", **{name: cells[part] for name, cells in table.items()})
        for i, part in enumerate([slice(1004), slice(1004, COUNT), slice(COUNT, None)])
    ]
    for site, order in (("forward", parts), ("backward", parts[::-1])):
        for path in order:
            warehouse.load("scada", path, site=site)
    forward, backward = (
        rows(
            warehouse,
            f"select asset, ts, flags from records join series using (series) where site = '{site}' order by all",
        )
        for site in ("forward", "backward")
    )
    assert forward == backward
    assert {flags for _, _, flags in forward} == {None, "speed_stuck,no_power", "curtailed"}


def test_trimming_does_not_bias_a_scattered_curve(warehouse, tmp_path):
    rng = np.random.default_rng(5)
    speed = weather(20000, 5)
    columns = turbine(speed, 5)
    columns["power_kw"] = true_power(speed * (1 + 0.04 * rng.standard_t(4, len(speed)))).round(1)
    warehouse.load("scada", write_csv(tmp_path / "t.csv", time=stamps(len(speed)), **columns), site="s", turbine="T")
    trimmed, shift = row(
        warehouse,
        """select sum(n - n_kept), sum(n * (kept_kw - all_kw)) / sum(n * all_kw) from (
            select count(*) as n, count(normal_power_kw) as n_kept,
                avg(power_kw) as all_kw, avg(normal_power_kw) as kept_kw
            from wind where series = 's/T' group by floor(speed_ms * 2)
        )""",
    )
    assert 0 < trimmed < 0.01 * len(speed)
    assert abs(shift) < 0.002


def test_la_haute_borne_keeps_its_mean_and_its_energy(lhb_utc):
    turbines = "from wind join series using (series) where kind = 'turbine'"
    assert value(lhb_utc, f"select avg(speed_ms) {turbines}") == pytest.approx(5.4475, rel=0.0005)
    energy = rows(lhb_utc, f"select sum(power_kw) / 6e6 {turbines} group by year(ts) order by year(ts)")
    assert [gwh for (gwh,) in energy][:2] == pytest.approx([11.23, 13.40], abs=0.01)
