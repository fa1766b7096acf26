"""Columns that only look like a measurement change nothing that is stored."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reading import read, refusal
from support import stamps, write_csv
from windetl.readers.model import QUANTITIES
from windetl.readers.series_tables import read_mast, read_point, read_scada

N = 96
RNG = np.random.default_rng(15)
WIND = (8 + 3 * np.sin(np.arange(N) / 7) + RNG.normal(0, 0.5, N)).round(2)
LOWER = (0.88 * WIND + RNG.normal(0, 0.2, N)).round(2)
DIRECTION = (200 + 60 * np.sin(np.arange(N) / 11)).round(1)
AIR = (10 + 4 * np.cos(np.arange(N) / 20)).round(1)
POWER = np.clip(2000 * (WIND / 12) ** 3, 0, 2000).round(1)
VOLTS = (12.5 + RNG.normal(0, 0.15, N)).round(2)
TREND = RNG.normal(0, 0.01, N).round(4)

# Each table's columns: the words of the name, and the values.
TABLES = {
    read_mast: {("WS", "80"): WIND, ("WS", "10"): LOWER, ("WD", "78"): DIRECTION, ("Air", "Temp"): AIR},
    read_scada: {("Wind", "Speed", "1"): WIND, ("Active", "Power"): POWER, ("Wind", "Dir"): DIRECTION},
    read_point: {("Speed", "60"): WIND, ("Speed", "10"): LOWER, ("Dir", "60"): DIRECTION},
}
# With words that no dictionary of windetl has among them.
STATISTICS = {"Min": 0.6, "Minimum": 0.6, "Max": 1.4, "Gust": 1.5, "SD": 0.1, "StdDev": 0.1, "Var": 0.02}
UNKNOWN = {"Laag": 0.6, "Hoog": 1.4, "Hajonta": 0.1}
STRANGERS = [
    (("V",), VOLTS),
    (("Ch", "12", "Avg", "V"), VOLTS),
    (("Batt", "V"), VOLTS),
    (("Anem", "Supply", "Volts"), VOLTS),
    (("Anem", "Heater"), VOLTS),
    (("Wind", "Speed", "Trend"), TREND),
    (("Speed", "Drift"), TREND),
    (("Wind", "Speed", "Setpoint"), np.full(N, 25.0)),
    (("Speed", "Grenze"), np.full(N, 25.0)),
    (("Speed", "Zufall"), RNG.uniform(2, 14, N).round(2)),
    (("Power", "Setpoint"), np.full(N, 2000.0)),
    (("Active", "Power", "Limit"), np.where(np.arange(N) < 50, 2000.0, 1900.0)),
    (("Power", "Vorgabe"), np.full(N, 2000.0)),
    (("Reactive", "Power"), 0.1 * POWER),
    (("Possible", "Power"), 1.05 * POWER),
    (("smd", "wd"), RNG.uniform(0, 9, N).round(1)),
    (("Logger", "Temp"), AIR + 12),
]
SPELLINGS = [
    "_".join,
    " ".join,
    "".join,
    "-".join,
    lambda words: "_".join(words).lower(),
    lambda words: "_".join(words).upper(),
]


def stored(path, reader):
    result = read(path, reader)
    rows = result.rows.select("ts", *(name for name in QUANTITIES if name in result.rows.columns), "series_index")
    parts = rows.partition_by("series_index", include_key=False)
    return {(spec.asset, spec.height_m): part.rows() for spec, part in zip(result.series, parts, strict=True)}


@pytest.mark.parametrize("reader", TABLES, ids=lambda reader: reader.__name__)
@settings(max_examples=40)
@given(seed=st.integers(0, 2**32))
def test_decoys_change_nothing(tmp_path_factory, reader, seed):
    choose = random.Random(seed)
    spell, mean = choose.choice(SPELLINGS), choose.choice([(), ("Avg",), ("Mean",)])
    clean = {spell(words + mean): values for words, values in TABLES[reader].items()}
    decoys = [
        ((*words, word), (factor * values).round(3))
        for words, values in TABLES[reader].items()
        for word, factor in (STATISTICS | UNKNOWN).items()
    ]
    chosen = choose.sample(decoys, choose.randint(1, 12)) + choose.sample(STRANGERS, choose.randint(1, 8))
    mixed = [("time", stamps(N)), *clean.items(), *((choose.choice(SPELLINGS)(w), values) for w, values in chosen)]
    choose.shuffle(mixed)
    path = tmp_path_factory.getbasetemp() / "decoys.csv"
    expected = stored(write_csv(path, time=stamps(N), **clean), reader)
    assert WIND.tolist() in [[row[1] for row in rows] for rows in expected.values()]
    assert stored(write_csv(path, **dict(mixed)), reader) == expected, list(dict(mixed))


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("WS_80_laag", 0.6 * WIND, "always below WS_80"),
        ("WS_80_hoog", 1.4 * WIND, "always above WS_80"),
        ("Anem heater", VOLTS, "hardly varies"),
        ("Speed drift", TREND, "often negative"),
        ("Speed zufall", RNG.uniform(2, 14, N), "follows no other"),
    ],
)
def test_what_is_left_out_is_said_and_can_be_mapped(tmp_path, name, values, reason):
    path = write_csv(tmp_path / "m.csv", time=stamps(N), WS_80=WIND, **{name: values})
    result = read(path, read_mast)
    assert result.assets == ["WS_80"]
    assert f"{name} is left out: it {'is ' * reason.startswith(('always', 'often'))}{reason}" in result.assumed
    assert read(path, read_mast, map=("speed=WS_80", f"speed={name}"), speed_unit="m/s").assets == ["WS_80", name]


def test_real_anemometers_with_strange_names_are_kept(tmp_path):
    speeds = {
        "WS_80": WIND,
        "WS_80_boom": 0.98 * WIND,
        "WS_80_corrected": 1.1 * WIND,
        "WS_40_spare": LOWER,
        "WS_20": 0.3,
    }
    assert read(write_csv(tmp_path / "m.csv", time=stamps(N), **speeds), read_mast).assets == list(speeds)


def test_an_anemometer_that_starts_iced_is_judged_on_the_whole_file(tmp_path):
    wind = np.tile(WIND, 30)
    iced = np.where(np.arange(len(wind)) < 600, 0.3, wind)
    path = write_csv(tmp_path / "m.csv", time=stamps(len(wind)), WS_80=wind, Speed_boom=iced)
    assert read(path, read_mast).assets == ["WS_80", "Speed_boom"]


def test_of_three_unknown_statistics_the_middle_one_is_the_mean(tmp_path):
    path = write_csv(tmp_path / "m.csv", time=stamps(N), WS80m_laag=0.6 * WIND, WS80m_gem=WIND, WS80m_hoog=1.4 * WIND)
    assert read(path, read_mast).assets == ["WS80m_gem"]


@pytest.mark.parametrize(
    ("name", "top", "is_kept"),
    [("dv1", 1, False), ("smd_wd", 80, False), ("wd", 80, True), ("Wind direction", 9, True)],
)
def test_a_doubtful_direction_must_span_the_compass(tmp_path, name, top, is_kept):
    path = write_csv(tmp_path / "m.csv", time=stamps(N), ws=WIND, **{name: np.linspace(0, top, N)})
    assert ("direction_deg" in read(path, read_mast).rows.columns) == is_kept


def test_a_lone_v_is_wind_only_if_it_varies(tmp_path):
    assert read(write_csv(tmp_path / "m.csv", time=stamps(N), V=WIND), read_mast)["speed_ms"] == WIND.tolist()
    assert "V is left out: it hardly varies" in refusal(
        write_csv(tmp_path / "m.csv", time=stamps(N), V=VOLTS), read_mast
    )


def test_ten_min_is_a_period_unless_a_sibling_makes_it_a_minimum(tmp_path):
    assert read(write_csv(tmp_path / "m.csv", time=stamps(N), WS_10_min=WIND), read_mast).assets == ["WS_10_min"]
    path = write_csv(tmp_path / "m.csv", time=stamps(N), WS_10_min=0.6 * WIND, WS_10=WIND)
    assert read(path, read_mast).assets == ["WS_10"]


def test_of_strange_powers_the_one_that_follows_the_wind_is_taken(tmp_path):
    path = write_csv(tmp_path / "t.csv", time=stamps(N), ws=WIND, Power_Vorgabe=2000, Power_Ist_Wert=POWER)
    assert read(path)["power_kw"] == POWER.tolist()
