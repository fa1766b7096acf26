"""A site's sectors, sampling and comparison of climates, its report, and its .tab file."""

import shutil

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import weibull_min

from support import Cli, row, rows, stamps, value, write_csv
from windetl.api import Warehouse

# The mast runs at 30 minutes from January 2019 to March 2020, so it sees the windy season twice.
TIMES = np.array(stamps(456 * 48, 30, "2019-01-01"), dtype="datetime64[s]")
MONTHS = TIMES.astype("datetime64[M]").astype(int) % 12
# Each reading stays near the last, as real wind does, so none is flagged.
U, V = lfilter([0.25], [1, -0.97], np.random.default_rng(0).standard_normal((2, len(TIMES)))) + 0.8
SPEEDS = (np.hypot(U, V) * np.where(MONTHS < 3, 6, 3.5)).round(1) + 0.1
DIRECTIONS = (np.degrees(np.arctan2(-U, -V)) % 360).round()
SECTORS = ((DIRECTIONS + 15) % 360 // 30).astype(int)


@pytest.fixture(scope="module")
def hill(empty_warehouse, tmp_path_factory):
    """A mast, a model that is the mast sampled every 6 hours, and one of hourly means that is 10% high and turned."""
    folder = tmp_path_factory.mktemp("climate")
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder))
    mast = write_csv(folder / "mast.csv", Timestamp=TIMES, Spd50m=SPEEDS, Dir50m=DIRECTIONS)
    warehouse.load("mast", mast, site="hill", lat=55.5, lon=8.0)
    same = write_csv(folder / "same.csv", time=TIMES[::12], ws_50m=SPEEDS[::12], wd_50m=DIRECTIONS[::12])
    warehouse.load("reanalysis", same, site="hill", dataset="same", node="a")
    high = write_csv(
        folder / "high.csv",
        time=TIMES[::2],
        ws_50m=1.1 * SPEEDS.reshape(-1, 2).mean(axis=1),
        wd_50m=(DIRECTIONS[::2] + 30) % 360,
    )
    warehouse.load("reanalysis", high, site="hill", dataset="high", node="a", stamp="start")
    return warehouse


def test_sectors(hill):
    found = rows(
        hill,
        "select frequency_pct, mean_speed_ms, scale_ms, shape, is_thin from sectors "
        "where series = 'hill/Spd50m' order by sector",
    )
    assert len(found) == 12
    for sector, (frequency, mean, *_, is_thin) in enumerate(found):
        speeds = SPEEDS[sector == SECTORS]
        assert (frequency, mean, is_thin) == pytest.approx(
            (100 * len(speeds) / len(SPEEDS), speeds.mean(), len(speeds) < 500)
        )
    shape, _, scale = weibull_min.fit(SPEEDS[SECTORS == 8], floc=0)
    assert found[8][2:4] == pytest.approx((scale, shape), rel=1e-3)


def test_sampling_keeps_one_reading_of_each_interval(hill):
    found = rows(
        hill,
        "select interval_s, mean_speed_ms, sd_speed_ms from sampling_effect where series = 'hill/Spd50m' order by 1",
    )
    expected = [(1800 * every, SPEEDS[::every].mean(), SPEEDS[::every].std(ddof=1)) for every in (1, 2, 6, 12)]
    assert np.array(found) == pytest.approx(np.array(expected))


def test_the_spectrum_of_a_series_integrates_to_its_variance(hill):
    total = value(hill, "select sum(spectral_density * bandwidth_per_day) from spectra where series = 'hill/Spd50m'")
    assert total == pytest.approx(SPEEDS.var())


def test_measurements_are_sampled_against_instants_and_averaged_against_means(hill):
    same, high = rows(
        hill,
        """select reference, is_sampled, target_sd_ms, mean_error_pct, shape_error_pct, annual_bias_ms,
            rose_mismatch_pct
        from climate_comparison order by rank""",
    )
    in_2019 = SPEEDS[: 365 * 48]
    assert same == pytest.approx(
        ("hill/same/a/50m", True, SPEEDS[::12].std(ddof=1), 0, 0, in_2019[::12].mean() - in_2019.mean(), 0), abs=1e-9
    )
    hourly_sd = SPEEDS.reshape(-1, 2).mean(axis=1).std(ddof=1)
    assert high[:6] == pytest.approx(("hill/high/a/50m", False, hourly_sd, 10, 0, 0.1 * in_2019.mean()), abs=0.01)
    assert high[6] > 10


def test_the_report_names_the_missing_roughness_then_uses_it(hill, tmp_path):
    page = hill.report("climate", tmp_path / "own.html", site="hill").read_text()
    for text in ("at their own heights", "Set <code>z0</code> or", "same 50 m look most like", "wind at height"):
        assert text in page
    rough = Warehouse(shutil.copy(hill.path, tmp_path))
    rough.set_settings("hill", {"z0": 0.3})
    page = rough.report("climate", tmp_path / "standard.html", site="hill").read_text()
    mean = value(rough, "select avg(standard_wind(speed_ms, 50, 0.3, 55.5)) from wind where series = 'hill/Spd50m'")
    assert f"The standard wind of Spd50m averages {mean:.2f} m/s" in page
    assert "Warning." not in page


def test_a_few_readings_without_direction_or_position_still_give_a_report(warehouse, tmp_path):
    warehouse.load("mast", write_csv(tmp_path / "m.csv", Timestamp=stamps(12), Spd50m=SPEEDS[:12]), site="bare")
    warehouse.set_settings("bare", {"z0": 0.1})
    page = warehouse.report("climate", tmp_path / "bare.html", site="bare").read_text()
    for text in ("Set <code>lat</code>", "not a climate", "no valid directions", "no spectrum", "no model to compare"):
        assert text in page


def read_tab(path):
    """Return the title, the place, each sector's share and the mean speed."""
    title, place, layout, frequencies, *lines = path.read_text().splitlines()
    assert layout.split() == ["12", "1.00", "0.00"]
    table = np.array([line.split() for line in lines], dtype=float)
    shares = np.array(frequencies.split(), dtype=float) / 100
    assert shares.sum() == pytest.approx(1, abs=1e-4)
    assert table[:, 1:].sum(axis=0)[shares > 0] == pytest.approx(1000, abs=0.02)
    return title, [float(part) for part in place.split()], shares, (table[:, 0] - 0.5) @ table[:, 1:] @ shares / 1000


def test_a_tab_file_holds_the_seasonally_balanced_climate(hill, tmp_path, capsys):
    outcome = Cli(hill.path, capsys).ok("tab", "hill/Spd50m", "-o", tmp_path / "hill.tab")
    title, place, shares, mean = read_tab(tmp_path / "hill.tab")
    weights = (np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]) / np.bincount(MONTHS))[MONTHS]
    balanced = np.average(SPEEDS, weights=weights)
    assert SPEEDS.mean() > 1.05 * balanced
    assert mean == pytest.approx(balanced, rel=0.002)
    assert shares == pytest.approx(np.bincount(SECTORS, weights) / weights.sum(), abs=1e-5)
    assert place == [55.5, 8, 50]
    assert title.startswith("hill/Spd50m, seasonally balanced")
    assert "Warning" not in outcome.err


def test_a_tab_file_keeps_speeds_without_direction_and_says_what_is_missing(warehouse, cli, tmp_path):
    speeds = np.resize([4.0, 5, 7, 8, 6, 5, 6], 600)
    directions = [*DIRECTIONS[:300], *[None] * 300]
    mast = write_csv(tmp_path / "m.csv", Timestamp=stamps(600), Spd50m=speeds, Dir50m=directions)
    warehouse.load("mast", mast, site="short")
    message = cli.ok("tab", "short/Spd50m", "-o", tmp_path / "short.tab").err
    title, _, _, mean = read_tab(tmp_path / "short.tab")
    assert mean == pytest.approx(speeds.mean(), rel=1e-4)
    assert "not fully seasonally balanced" in title
    for text in ("too few data in Jan, Feb", "50.0% of the speeds have no direction", "position is unknown"):
        assert text in message
    assert "Did you mean 'short/Spd50m'?" in cli.refused("tab", "spd50", "-o", tmp_path / "none.tab")
    assert row(warehouse, "select count(*), sum(frequency_pct) from sectors") == pytest.approx((12, 100))
