"""Power from energy, and the channels that go with a series."""

import numpy as np
import pytest

from reading import read, refusal
from support import row, stamps, write_csv
from windetl.readers.series_tables import read_mast

N = 300
WIND = np.clip(8 + 3 * np.sin(np.arange(N) / 9) + np.random.default_rng(1).normal(0, 1, N), 3, 20).round(2)
POWER = np.clip(2000 * (WIND / 12) ** 3, 0, 2000).round() * 1.2
TOTAL = 5e6 + np.cumsum(POWER / 6)
PROJECT = """warehouse = "test.duckdb"
[[load]]
kind = "scada"
site = "a"
files = "T1.csv"
power_as = "energy"
"""


@pytest.fixture
def table(tmp_path):
    return lambda **columns: write_csv(tmp_path / "T1.csv", **({"time": stamps(N), "ws": WIND} | columns))


def power(result):
    return result.rows["power_kw"].to_numpy()


@pytest.mark.parametrize(
    ("name", "factor", "unit"),
    [("P_avg", 1, None), ("P_avg", 1e3, "Wh"), ("P_avg", 1e-3, "MWh"), ("Power (MW)", 1e-3, None), ("Energy", 1, None)],
)
def test_the_energy_of_each_interval(table, name, factor, unit):
    result = read(table(**{name: POWER / 6 * factor}), power_as="energy", power_unit=unit)
    assert power(result) == pytest.approx(POWER)


def test_the_option_in_the_command_and_the_api(cli, warehouse, table):
    path = table(P_avg=POWER / 6)
    cli.ok("load", "scada", path, "--site", "a", "--power-as", "energy")
    warehouse.load("scada", table(P_avg=TOTAL), site="b", power_as="counter")
    assert row(warehouse, "select sum(power_kw) from records where series = 'a/T1'") == (pytest.approx(POWER.sum()),)
    assert row(warehouse, "select sum(power_kw) from records where series = 'b/T1'") == (
        pytest.approx(POWER[1:].sum()),
    )


def test_the_option_in_a_project_file(cli, warehouse, table, tmp_path):
    table(P_avg=POWER / 6)
    (tmp_path / "p.toml").write_text(PROJECT)
    cli.ok("run", tmp_path / "p.toml")
    assert row(warehouse, "select sum(power_kw) from records where series = 'a/T1'") == (pytest.approx(POWER.sum()),)


def test_a_file_of_energy_with_a_column_a_turbine(tmp_path):
    path = write_csv(tmp_path / "power.csv", time=stamps(N), A1=POWER / 6, A2=POWER / 6)
    assert power(read(path, power_as="energy", map=("speed=none",))) == pytest.approx([*POWER, *POWER])


def test_a_mapped_energy_is_not_taken_for_power(table):
    assert power(read(table(**{"Tuotto (kWh)": POWER / 6}), map=("power=Tuotto (kWh)",))) == pytest.approx(POWER)


def changed(values, where, new):
    values = values.copy()
    values[where] = new
    return values


@pytest.mark.parametrize("rated_kw", [None, 2400])
@pytest.mark.parametrize(
    ("total", "lost"),
    [
        (TOTAL, []),
        (changed(TOTAL, slice(100, None), TOTAL[100:] - TOTAL[100] + 7), [100]),
        ((TOTAL - TOTAL[100] + 1) % 1e6, [100]),
        (changed(TOTAL, slice(100, 103), 0), [100, 101, 102, 103]),
        (changed(TOTAL, slice(100, 103), np.nan), [100, 101, 102, 103]),
        (changed(TOTAL, slice(100, 130), TOTAL[99]), range(100, 131)),
        (changed(TOTAL, slice(100, None), TOTAL[100:] + 3000), [100]),
        (changed(TOTAL, 100, 17), [100, 101]),
    ],
    ids=["steady", "reset", "roll-over", "zeros", "blanks", "frozen", "exchanged", "glitch"],
)
def test_a_counter_makes_no_false_power(table, total, lost, rated_kw):
    found = power(read(table(P_avg=total), power_as="counter", rated_kw=rated_kw))
    assert found == pytest.approx(changed(POWER, [0, *lost], np.nan), nan_ok=True)


def test_a_counter_over_gaps_stops_and_repeated_rows(table):
    stopped = changed(POWER, slice(200, 220), 0)
    kept = [*range(100), 99, *range(110, N)][::-1]
    path = table(time=np.array(stamps(N))[kept], ws=WIND[kept], P_avg=np.cumsum(stopped / 6)[kept])
    expected = changed(stopped, [0, 110], np.nan)[sorted(kept)]
    assert power(read(path, power_as="counter")) == pytest.approx(expected, nan_ok=True)


def test_a_young_counter_with_short_gaps_and_frequent_zeros(table):
    kept = [i for i in range(N) if i % 50 != 7]
    total = changed(1 + np.cumsum(POWER / 60), slice(3, None, 5), 0)
    found = power(read(table(time=np.array(stamps(N))[kept], ws=WIND[kept], P_avg=total[kept]), power_as="counter"))
    assert np.isfinite(found).sum() > N / 2
    assert found[:-2] == pytest.approx(np.where(np.isnan(found), np.nan, POWER[kept] / 10)[:-2], nan_ok=True)


def test_the_row_after_a_short_gap_has_no_power(table):
    kept = [i for i in range(N) if i != 40]
    found = power(read(table(time=np.array(stamps(N))[kept], ws=WIND[kept], P_avg=TOTAL[kept]), power_as="counter"))
    assert found == pytest.approx(changed(POWER, [0, 41], np.nan)[kept], nan_ok=True)


def test_a_counter_that_is_read_at_the_start_of_its_interval(table):
    result = read(table(P_avg=TOTAL - POWER / 6), power_as="counter")
    assert power(result) == pytest.approx(changed(POWER, -1, np.nan), nan_ok=True)


@pytest.mark.parametrize(
    ("column", "options", "advice", "followed"),
    [
        (TOTAL, {"power_as": "energy"}, "--power-as counter", {"power_as": "counter"}),
        (POWER / 6, {"power_as": "counter"}, "--power-as energy", {"power_as": "energy"}),
        (POWER / 6, {"power_unit": "kWh"}, "--power-as energy", {"power_as": "energy"}),
        (POWER / 6e-3, {"power_as": "energy"}, "--power-unit", {"power_unit": "Wh"}),
        (TOTAL * 1e3, {"power_as": "counter"}, "--power-unit", {"power_unit": "Wh"}),
    ],
)
def test_the_wrong_choice_is_refused_with_the_right_one(table, column, options, advice, followed):
    path = table(P_avg=column)
    assert advice in refusal(path, **options)
    assert power(read(path, **options | followed))[1:] == pytest.approx(POWER[1:])


LIMIT = np.where(np.arange(N) < 150, 2400.0, 1000.0)


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        ("Power setpoint (kW)", 1),
        ("wtc_PowerRef_endvalue", 1),
        ("ActivePowerLimit", 1e3),
        ("P_set (MW)", 1e-3),
        ("P_SP", 1),
    ],
)
def test_a_set_point(table, name, factor):
    result = read(table(**{name: LIMIT * factor}, P_avg=np.minimum(POWER, LIMIT)))
    assert (result["setpoint_kw"], result["power_kw"]) == (
        pytest.approx(LIMIT),
        pytest.approx(np.minimum(POWER, LIMIT)),
    )
    assert "has no power column" in refusal(table(**{name: LIMIT * factor}))


@pytest.mark.parametrize(
    "column", [{"Power setpoint": 100}, {"Power limit (%)": 100}, {"Reactive power setpoint": 2400}]
)
def test_what_is_no_limit_in_kw(table, column):
    assert "setpoint_kw" not in read(table(P_avg=POWER, **column)).rows.columns


@pytest.mark.parametrize("name", ["Ba_avg", "Blade angle (pitch position) A (°)", "Blds_PitchAngle_Avg", "Pab1"])
def test_pitch(table, name):
    others = {"Pitch motor current": 3, "Pitch angle max": 9, "Pitch set point": 4, "Pitch rate": 1}
    assert set(read(table(P_avg=POWER, **others, **{name: 2.5}))["pitch_deg"]) == {2.5}


def test_each_turbine_of_a_wide_table_has_its_own_channels(tmp_path):
    columns = {"ws": WIND, "power": POWER, "ws_sd": 1, "pitch": 1, "power_limit": 2400}
    wide = {
        f"T{n}_{name}": values * (n if np.isscalar(values) else 1) for n in (1, 2) for name, values in columns.items()
    }
    rows = read(write_csv(tmp_path / "w.csv", time=stamps(N), **wide)).rows
    found = rows.select("series_index", "speed_sd_ms", "pitch_deg", "setpoint_kw").unique().sort("series_index")
    assert found.rows() == [(0, 1, 1, 2400), (1, 2, 2, 4800)]


def test_each_anemometer_has_its_own_deviation_and_maximum_in_its_unit(tmp_path):
    columns = {"Spd80mN (mph)": 20, "Spd80mS": 9, "Spd40m": 8, "Spd80mSStd": 1.5, "Spd80mNStd": 2, "Spd80mNMax": 30}
    columns |= {"Spd40mMax (km/h)": 36, "Dir78m": 200, "Dir78mStd": 5, "RH75m": 0.8, "RH35m": 70, "Logger humidity": 20}
    rows = read(write_csv(tmp_path / "m.csv", time=stamps(1), **columns), read_mast).rows
    assert rows.select("speed_sd_ms", "speed_max_ms", "humidity_pct").rows() == [
        pytest.approx((0.89408, 13.4112, 80)),
        (1.5, None, 80),
        (None, 10, 70),
    ]


def test_a_maximum_below_its_mean_is_left_out(table):
    result = read(table(ws_max=0.5 * WIND), read_mast)
    assert "speed_max_ms" not in result.rows.columns
    assert "ws_max is left out" in result.assumed


def test_channels_can_be_mapped_or_waived(table):
    path = table(p=POWER, a=1.5, b=30, c=55, d=2, e=2400, pitch=7)
    roles = "speed_sd=a", "speed_max_ms=b", "humidity=c", "pitch=d", "setpoint_kw=e"
    channels = "speed_sd_ms", "speed_max_ms", "humidity_pct", "pitch_deg", "setpoint_kw"
    assert read(path, map=roles).rows.select(channels).row(0) == (1.5, 30, 55, 2, 2400)
    assert "pitch_deg" not in read(path, map=("pitch=none",)).rows.columns
