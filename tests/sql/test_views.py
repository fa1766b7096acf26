"""Given rows against expected rows, for the aggregates, the farm, pairing, interpolation and calibration."""

from datetime import date, datetime

import numpy as np
import pytest

from support import row, rows, stamps, value, write_csv


def load_turbine(warehouse, tmp_path, name, times, speeds, powers=100.0, **options):
    path = write_csv(tmp_path / f"{name}.csv", time=times, wind_speed=speeds, power_kw=powers)
    warehouse.load("scada", path, site="s", turbine=name, **options)


def load_model(warehouse, tmp_path, name, times, speeds, directions=180.0, site="s", **options):
    path = write_csv(tmp_path / f"{name}.csv", time=times, ws_100m=speeds, wd_100m=directions)
    warehouse.load("reanalysis", path, site=site, dataset="m", **options)


def test_a_month_counts_only_with_enough_data(warehouse, tmp_path):
    times = stamps(31 * 24 + 1, 60)
    load_turbine(warehouse, tmp_path, "a", times, [7 + i % 2 for i in range(len(times))], 500.0, rated_kw=2000)
    assert rows(
        warehouse,
        "select month, n, coverage, complete, mean_speed_ms, energy_mwh, capacity_factor from monthly "
        "where series = 's/a' order by month",
    ) == [
        (date(2020, 1, 1), 744, 1, True, 7.5, 372, 0.25),
        (date(2020, 2, 1), 1, pytest.approx(1 / 696), False, 7, 0.5, 0.25),
    ]
    assert row(warehouse, "select year, coverage, complete from annual where series = 's/a'") == (
        2020,
        pytest.approx(745 / 8784),
        False,
    )


def test_monthly_values_cover_their_months(warehouse, tmp_path):
    load_model(warehouse, tmp_path, "n", [date(2021, m, 1) for m in range(1, 13)], range(1, 13))
    assert rows(warehouse, "select distinct coverage from monthly") == [(1,)]
    assert row(warehouse, "select coverage, mean_speed_ms from annual") == (1, 6.5)
    assert rows(warehouse, "select * from daily") == []


def test_the_farm_fills_missing_power_but_not_energy_or_stops(warehouse, tmp_path):
    load_turbine(warehouse, tmp_path, "a", stamps(3), [6, 7, 8], [300, 400, 500], rated_kw=1000)
    load_turbine(warehouse, tmp_path, "b", stamps(3), [8, None, 9], [900, None, 0], rated_kw=3000)
    assert rows(
        warehouse,
        "select speed_ms, power_kw, measured_power_kw, normal_power_kw from wind where series = 's farm' order by ts",
    ) == [(7, 1200, 1200, 1200), (7, 1600, 400, 1600), (8.5, 500, 500, 2000)]
    assert value(warehouse, "select energy_mwh from monthly where series = 's farm'") == pytest.approx(2.1 / 6)


def test_a_farm_with_mixed_steps_takes_the_longest(warehouse, tmp_path):
    load_turbine(warehouse, tmp_path, "a", stamps(12), np.linspace(6, 7.1, 12), [100, 300] * 6, rated_kw=1000)
    load_turbine(warehouse, tmp_path, "b", stamps(2, 60), [6, 7], [400, 600], rated_kw=1000)
    found = rows(warehouse, "select power_kw from wind where series = 's farm' order by ts")
    assert [power for (power,) in found] == pytest.approx([600, 800])


def test_an_instant_is_paired_with_the_window_centred_on_it(warehouse, tmp_path):
    load_turbine(warehouse, tmp_path, "a", stamps(18), [5 + i / 10 for i in range(18)])
    load_model(warehouse, tmp_path, "n", stamps(4, 60), [1, 2, 3, 4])
    # 00:00 and 03:00 have half a window each, so they do not count.
    assert rows(
        warehouse,
        "select ts, target_speed_ms, reference_speed_ms from paired where target = 's/a' and is_validation order by ts",
    ) == [(datetime(2020, 1, 1, 0, 30), pytest.approx(5.55), 2), (datetime(2020, 1, 1, 1, 30), pytest.approx(6.15), 3)]


def test_windows_out_of_phase_are_weighted_by_overlap(warehouse, tmp_path):
    load_turbine(warehouse, tmp_path, "a", stamps(4, 60, "2020-01-01 00:15"), [4, 8, 6, 10])
    load_model(warehouse, tmp_path, "n", stamps(4, 60, "2020-01-01 00:30"), [1, 2, 3, 4])
    assert rows(
        warehouse, "select hour(ts), target_speed_ms from paired where target = 's/a' and is_validation order by ts"
    ) == [(1, 7), (2, 6.5), (3, 9)]


def test_pairing_works_before_1970(warehouse, tmp_path):
    load_turbine(warehouse, tmp_path, "a", stamps(12, 60, "1960-01-01 03:00"), [5 + i / 2 for i in range(12)])
    load_model(warehouse, tmp_path, "n", stamps(4, 360, "1960-01-01"), [1, 2, 3, 4])
    assert rows(
        warehouse,
        "select target_speed_ms, reference_speed_ms from paired where target = 's/a' and is_validation order by ts",
    ) == [(6.25, 2), (9.25, 3)]


def test_correlation_and_lags_match_numpy(warehouse, tmp_path):
    random = np.random.default_rng(4)
    model = 7 + np.convolve(random.normal(0, 0.4, 260), np.ones(5), "same")
    site = 0.8 * np.roll(model, 2) + random.normal(0, 0.1, 260)
    load_turbine(warehouse, tmp_path, "a", stamps(260, 60), site, lat=48, lon=17)
    load_model(warehouse, tmp_path, "n", stamps(260, 60), model, stamp="start", lat=47, lon=17)
    found = {
        period: figures
        for period, *figures in rows(
            warehouse,
            "select period, n, r, slope, intercept, bias_ms, mad_ms, distance_km from correlation "
            "where target = 's/a' and reference like 's/m/%'",
        )
    }
    daily = [np.append(v[:240].reshape(10, 24).mean(axis=1), v[240:].mean()) for v in (model, site)]
    assert found.keys() == {"native", "day"}
    for period, (x, y) in {"native": (model, site), "day": daily}.items():
        expected = [len(x), np.corrcoef(x, y)[0, 1], *np.polyfit(x, y, 1), np.mean(x - y), np.mean(abs(x - y)), 111.195]
        assert found[period] == pytest.approx(expected, rel=1e-5)
    assert value(warehouse, "select arg_max(lag_min, r) from cross_correlation where target = 's/a'") == 120


def test_a_constant_has_no_correlation(warehouse, tmp_path):
    load_turbine(warehouse, tmp_path, "a", stamps(5, 60), [5, 6, 7, 8, 9])
    load_model(warehouse, tmp_path, "n", stamps(5, 60), [6.1] * 5, stamp="start")
    assert rows(
        warehouse,
        "select distinct r from correlation where 's/a' in (target, reference) and 's farm' not in (target, reference)",
    ) == [(None,)]


def test_nodes_are_interpolated_by_inverse_squared_distance(warehouse, tmp_path):
    load_model(warehouse, tmp_path, "near", stamps(2, 60), [5, 5], 350.0, lat=1, lon=0)
    load_model(warehouse, tmp_path, "far", stamps(2, 60), [10, None], 10.0, lat=-2, lon=0)
    assert rows(warehouse, "select series from series where kind = 'interpolated'") == []
    warehouse.set_settings("s", {"lat": 0, "lon": 0})
    # Weights 0.8 and 0.2; the vectors are 4 m/s from 350° and 2 m/s from 10°.
    assert row(warehouse, "select speed_ms, direction_deg from wind where series = 's/m/interpolated/100m'") == (
        pytest.approx((6, 360 - np.degrees(np.arctan(np.tan(np.radians(10)) / 3))))
    )


def test_a_site_inside_a_dataset_uses_its_four_surrounding_nodes(warehouse, tmp_path):
    for lat in (50, 51, 52):
        for lon in (179, -180):
            load_model(
                warehouse, tmp_path, f"{lat}_{lon}", stamps(2, 60), [lat - 45, lon % 7], site=None, lat=lat, lon=lon
            )
    warehouse.set_settings("inside", {"lat": 50.9, "lon": 179.5})
    warehouse.set_settings("on the edge", {"lat": 52, "lon": 179.5})
    warehouse.set_settings("outside", {"lat": 53, "lon": 179.5})
    assert rows(warehouse, "select site, lat, abs(lon) from site_series where kind = 'model' order by all") == [
        ("inside", 50, 179),
        ("inside", 50, 180),
        ("inside", 51, 179),
        ("inside", 51, 180),
        ("on the edge", 52, 179),
        ("on the edge", 52, 180),
    ]


def test_calibration_finds_a_planted_factor_and_its_power(warehouse, tmp_path):
    def curve(speeds):
        return np.interp(speeds, [3, 13], [0, 2000])

    model = np.minimum(6 * np.random.default_rng(5).weibull(2, 2 * 8760), 19)
    site = 1.25 * model[:8760]
    # Independent draws jump as no wind does.
    warehouse.set_settings("s", {"spike_ms": 50})
    load_turbine(warehouse, tmp_path, "a", stamps(8760, 60, "2021-01-01"), site, curve(site), rated_kw=2000, height=200)
    load_model(warehouse, tmp_path, "n", stamps(2 * 8760 + 9, 60, "2021-01-01"), [*model, *range(9)], stamp="start")
    found = rows(
        warehouse, "select factor, shear_exponent, modelled_cf, measured_cf from calibration where target = 's/a'"
    )
    measured = curve(site).mean() / 2000
    assert found == [pytest.approx((1.25, np.log(1.25) / np.log(2), measured, measured), rel=0.005)] * 4
    assert rows(
        warehouse,
        "select year, capacity_factor from modelled_years where target = 's/a' and method = 'mean' order by year",
    ) == [
        (2021, pytest.approx(measured, rel=0.005)),
        (2022, pytest.approx(curve(1.25 * model[8760:]).mean() / 2000, rel=0.005)),
    ]
    assert row(
        warehouse,
        "select sum(modelled_pct), sum(measured_pct) filter (from_pct = 0) from power_histogram "
        "where target = 's/a' and method = 'mean'",
    ) == pytest.approx((100, 100 * np.mean(curve(site) < 100)))


def test_the_binned_curve_is_normalised_for_density(warehouse, tmp_path):
    path = write_csv(
        tmp_path / "a.csv",
        time=stamps(3),
        wind_speed=[7.9, 8, 8.1],
        power_kw=[690, 700, 710],
        temperature=15,
        pressure=800,
    )
    warehouse.load("scada", path, site="s", rated_kw=2000)
    normalised = 8 * (80_000 / (287.05 * 288.15) / 1.225) ** (1 / 3)
    assert row(warehouse, "select bin_ms, mean_speed_ms, mean_power_kw from binned_curve where series = 's/a'") == (
        pytest.approx((7.5, normalised, 700))
    )
