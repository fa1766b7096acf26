"""Site conditions, against the tables of ../shared/data/reference, which brightwind and pyextremes computed."""

import shutil

import numpy as np
import polars as pl
import pytest

from support import built_once, row, rows, stamps, text_of, value, write_csv
from windetl.api import Warehouse
from windetl.errors import WindetlError
from windetl.fits import extremes

LEAD = "series = 'm/Spd80mN'"
SHADOW_FREE = [0.1194, 0.1465, 0.0934, 0.0405, 0.0581, 0.1211, 0.1965, 0.2047, 0.0979, 0.0466, 0.0678, 0.1110]


def near(expected):
    return pytest.approx(expected, rel=0.01)


@pytest.fixture(scope="module")
def mast(shared_data, tmp_path_factory, empty_warehouse):
    def build(folder):
        warehouse, files = Warehouse(shutil.copy(empty_warehouse, folder / "m.duckdb")), shared_data / "mast/brightwind"
        warehouse.set_settings("m", {"hub_height_m": 80})
        warehouse.load("exclusions", files / "demo_cleaning_file.csv", site="m")
        warehouse.load("mast", files / "demo_data.csv.gz", site="m")
        warehouse.load("reanalysis", files / "MERRA-2_NE.csv.gz", site="m", dataset="merra2")

    return Warehouse(built_once(tmp_path_factory, "conditions", build) / "m.duckdb")


@pytest.fixture(scope="module")
def reference(shared_data):
    return lambda name: pl.read_csv(shared_data / "reference" / f"{name}.csv")


def table(warehouse, sql):
    return np.array(rows(warehouse, sql), dtype=float)


@pytest.mark.parametrize("boom", "NS")
def test_turbulence_by_speed(mast, reference, boom):
    expected = reference(f"ti_by_speed_80m{boom}").filter(pl.col("n") > 1)
    found = table(
        mast,
        "select speed_bin_ms, n, mean_ti, sd_ti, p90_ti, representative_ti, needed_iref from turbulence "
        f"where series = 'm/Spd80m{boom}' and n > 1 order by 1",
    )
    columns = "bin_ms", "n", "ti_mean", "ti_sd", "ti_p90", "sigma_rep_over_bin", "iref_needed"
    assert found == near(expected[columns].to_numpy())


def test_turbulence_and_shear_by_sector(mast, reference):
    expected = reference("by_sector_Dir78mS")
    found = table(
        mast, f"select n_ti, mean_ti, p90_ti, mean_ti_15 from sector_conditions where {LEAD} order by sector_deg"
    )
    assert found == near(expected["ti_n", "ti_mean", "ti_p90", "ti15_mean"].to_numpy())
    shear = table(mast, "select shear_exponent from shear_by where split = 'sector' order by basis, sector_deg").ravel()
    assert shear[:12] == near(expected["alpha_N"].to_numpy())
    # The table takes whole 40° sectors for shadow. Those that the fit finds are narrower, and come close.
    assert shear[12:] == pytest.approx(SHADOW_FREE, abs=0.003)


def test_shear_by_sector_without_the_named_shadows(mast, tmp_path):
    named = Warehouse(shutil.copy(mast.path, tmp_path))
    named.set_settings("m", {"mast_shadow_sectors": "160-200, 340-20"})
    sectors = "from shear_by where split = 'sector' and basis = 'mast' order by sector_deg"
    found = table(named, f"select shear_exponent, n {sectors}")
    assert found[:, 0] == near(SHADOW_FREE)
    assert found[:, 1].sum() == 66607


def test_the_tables_by_month_and_hour(mast, reference):
    found = table(
        mast, f"select mean_speed_ms, mean_ti from diurnal_wind where {LEAD} order by hour_utc, calendar_month"
    )
    for column, name in enumerate(("speed_12x24_80mN", "ti_12x24_80mN")):
        assert found[:, column].reshape(24, 12) == near(reference(name)[:, 1:].to_numpy())
    shear = table(
        mast,
        "select shear_exponent from shear_by where basis = 'boom' and hour_utc is not null "
        "order by split, hour_utc, calendar_month",
    ).ravel()
    assert shear[:24] == near(reference("shear_by_hour_N")["alpha_pooled"].to_numpy())
    assert shear[24:].reshape(24, 12) == near(reference("shear_12x24_N")[:, 1:].to_numpy())


def test_gust_factors(mast):
    factors = "mean_factor, median_factor, p90_factor, peak_factor"
    assert row(mast, f"select n, {factors} from gust_factors where {LEAD} and speed_bin_ms = 15") == near(
        [1933, 1.29257, 1.28185, 1.41217, 2.3857]
    )
    whole = f"select sum(n), weighted_mean(mean_factor, n), max(highest_ms) from gust_factors where {LEAD}"
    assert row(mast, whole) == near([83150, 1.31424, 38.62])


def test_moist_air_density(mast):
    assert row(mast, "select moist_air_density(1013.25, 15, 0), moist_air_density(1013.25, 15, 50)") == pytest.approx(
        [1.225012, 1.221231], abs=1e-6
    )
    found = row(mast, "select n, density_kg_m3, hub_density_kg_m3 from site_density where source = 'measured'")
    assert found == pytest.approx([95626, 1.180507, 1.171540], abs=2e-4)


def test_the_shadowed_sectors(mast, reference):
    found = dict(rows(mast, "select sensor, sectors from tower_shadow"))
    assert found == {
        "Spd80mN": None, "Spd80mS": None, "Spd60mN": "170° to 195°", "Spd60mS": "340° to 10°",
        "Spd40mN": "170° to 195°", "Spd40mS": "340° to 10°",
    }  # fmt: skip
    medians = reference("sector_ratio_60m_40m_S_over_N")["median_60m", "median_40m"].to_numpy()
    expected = medians / np.median(medians, axis=0)
    ratios = table(mast, "select ratio from boom_ratios where height_m < 80 order by direction_deg, height_m desc")
    assert ratios.reshape(72, 2) == near(expected)


def test_veer_turns_clockwise_across_north(warehouse, tmp_path):
    random = np.random.default_rng(0)
    speed, direction = random.uniform(6, 9, 500), random.uniform(-20, 20, 500)
    columns = {"Spd80m": speed, "Spd40m": 0.9 * speed, "Dir80m": (direction + 7) % 360, "Dir40m": direction % 360}
    warehouse.load("mast", write_csv(tmp_path / "m.csv", Timestamp=stamps(500), **columns), site="s")
    assert row(warehouse, "select low_m, high_m, veer_deg from veer_by where split = 'month'") == pytest.approx(
        [40, 80, 7]
    )


def test_the_channels_follow_their_sensor_s_exclusions(warehouse, tmp_path):
    speed = np.linspace(5, 9, 12)
    columns = {"Spd80m": speed, "Spd80mStd": speed / 10, "Spd80mMax": speed + 2, "RH2m": speed + 70}
    warehouse.load("mast", write_csv(tmp_path / "m.csv", Timestamp=stamps(12), **columns), site="s")
    periods = {"Start": ["2020-01-01 00:00", "2020-01-01 01:00"], "Stop": ["2020-01-01 00:30", "2020-01-01 01:20"]}
    warehouse.load("exclusions", write_csv(tmp_path / "x.csv", Sensor=["Spd", "RH2m"], **periods), site="s")
    counts = "select count(speed_sd_ms), count(speed_max_ms), count(humidity_pct) from "
    assert (row(warehouse, counts + "records"), row(warehouse, counts + "clean_readings")) == ((12, 12, 12), (9, 9, 10))


def test_merra2_s_fifty_year_wind(mast):
    fifty = "select n, location_ms, scale_ms, speed_ms, low_ms, high_ms from extreme_wind where return_years = 50"
    gumbel, peaks = rows(mast, fifty + " order by method")
    assert gumbel == near([17, 24.9094, 1.8945, 32.302, 29.6, 37.3])
    # The table's thresholds of 19 and 21 m/s lie on either side of this one.
    assert peaks[3] == pytest.approx((34.630 + 35.032) / 2, rel=0.01)
    assert value(mast, f"select reason from extreme_records where {LEAD}") == "it has 1 whole year, and 10 are needed"


def test_horns_rev_s_fifty_year_wind(reference):
    maxima = reference("annual_maxima").filter(series="horns_rev")["max_ms"].to_numpy()
    level = extremes.fit_gumbel(maxima)[4]
    assert (level.return_years, level.speed_ms, level.low_ms, level.high_ms) == near([50, 40.198, 35.0, 51.2])


def test_peaks_and_the_spectral_correction_of_merra2(mast):
    where = "series like 'm/merra2%' and year(ts) < 2017"
    seconds, speeds = table(mast, f"select epoch(ts), speed_ms from wind where {where} order by ts").T
    for threshold, n, fifty in ((19, 120, 34.630), (21, 57, 35.032), (22, 44, 33.753)):
        level = extremes.peak_levels(extremes.storm_peaks(seconds, speeds, threshold), threshold, 17)[4]
        assert (level.n, level.speed_ms) == pytest.approx((n, fifty), abs=0.002)
    factors = extremes.spectral_factors(seconds, speeds, 3600, np.array([600, 3600]))
    assert factors == pytest.approx([1.148, 1.078], abs=0.002)


@pytest.mark.parametrize("years", [10, 20, 40])
def test_the_intervals_cover_the_true_fifty_year_wind(years):
    random, covered = np.random.default_rng(years), []
    for _ in range(1000):
        # Twenty storms a year, with an exponential excess over 15 m/s, have Gumbel's annual maxima.
        days = np.sort(random.choice(np.arange(0, 365 * years, 3), random.poisson(20 * years), replace=False))
        peaks = 15 + random.exponential(2.5, len(days))
        gumbel = extremes.fit_gumbel(np.maximum.reduceat(peaks, np.searchsorted(days, 365 * np.arange(years))))[4]
        storms = extremes.fit_peaks(86400.0 * days, peaks, years)[4]
        truth = 15 + 2.5 * np.log(20 * 50)
        covered.append([level.low_ms <= truth <= level.high_ms for level in (gumbel, storms)])
    print("covered", np.mean(covered, axis=0))
    assert np.mean(covered, axis=0) == pytest.approx([0.95, 0.95], abs=0.02)


def test_the_mast_s_report_is_complete(mast, tmp_path):
    result = mast.compute("conditions", site="m")
    text = text_of(mast.write(result, tmp_path / "r.html"))
    assert "The wind indicates class II at the 80 m hub" in text
    # The bin of 17 m/s needs 0.1455, and category A has 0.16.
    assert "category A. From 8.5 to 17 m/s, Spd80mN needs a reference intensity of 0.145" in text
    assert "a margin of 10.0%" in text
    assert "There is no" not in text
    assert "is not known" not in text
    assert [
        name for name, found in result.tables.items() if not found and name not in ("requires", "refuses", "farm_size")
    ] == []
    [scaling] = result.tables["scaling"]
    assert scaling["storm_ratio"] == pytest.approx(1, abs=0.03)


def test_a_farm_and_a_lidar_are_told_what_they_lack(lhb_utc, warehouse, shared_data, tmp_path):
    farm = text_of(lhb_utc.report("conditions", tmp_path / "farm.html", site="lhb"))
    for words in (
        "no turbulence category: nacelle",
        "These figures rest on nacelle",
        "The shear is not known",
        "no gust",
    ):
        assert words in farm
    warehouse.load("mast", shared_data / "mast" / "zephir.csv", site="z")
    lidar = text_of(warehouse.report("conditions", tmp_path / "lidar.html", site="z"))
    for words in (
        "no class: that needs a long reanalysis",
        "no turbulence category: a lidar",
        "span less than two days",
    ):
        assert words in lidar


def test_higher_measured_storms_raise_the_class_and_are_told(mast, tmp_path):
    changed = Warehouse(shutil.copy(mast.path, tmp_path / "w.duckdb"))
    stormier = """update readings set speed_ms = 1.3 * speed_ms
        where series_id in (select series_id from stored_series where kind = 'mast') and ts in (
            select arg_max(ts, speed_ms) from wind where series = 'm/Spd80mN' group by date_trunc('month', ts))"""
    with changed.query(stormier, write=True):
        pass
    changed.set_settings("m", {"spike_ms": 30})
    fifty = "select fifty_year_ms from site_conditions"
    assert value(changed, fifty) / value(mast, fifty) == pytest.approx(1.3, abs=0.02)
    assert "% higher than merra2" in value(changed, "select message from check_storm_mismatch")
    assert rows(mast, "from check_storm_mismatch") == []


@pytest.mark.parametrize(
    ("change", "reasons"),
    [
        ("s.kind = 'model' and year(ts) < 2010", ("it has 7 whole years", None)),
        ("s.kind = 'mast' and ts >= '2016-05-01'", ("under 6 complete months", "days of turbulence readings")),
    ],
)
def test_too_short_a_record_gives_no_figure(mast, tmp_path, change, reasons):
    changed = Warehouse(shutil.copy(mast.path, tmp_path / "w.duckdb"))
    delete = f"delete from readings using stored_series as s where readings.series_id = s.series_id and {change}"
    with changed.query(delete, write=True):
        pass
    found = row(changed, "select turbine_class, fifty_year_ms, class_reason, category_reason from site_conditions")
    assert found[:2] == (None, None)
    assert [words in given if words else given is None for words, given in zip(reasons, found[2:], strict=True)] == [
        True
    ] * 2


def test_shadow_sectors_that_cannot_be_read_are_refused(warehouse):
    with pytest.raises(WindetlError, match="mast_shadow_sectors cannot be '160 to 200'"):
        warehouse.set_settings("m", {"mast_shadow_sectors": "160 to 200"})
