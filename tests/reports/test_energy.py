"""Monthly energy from wind: the views against reference values and NumPy, and the report on odd sites."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, stats

from support import row, rows, text_of, value, write_csv
from windetl.api import Warehouse
from windetl.errors import WindetlError
from windetl.fits.monthly_energy import estimate_monthly_power, fit_cubic_curve

HOURS = np.arange("2021-01", "2021-09", dtype="datetime64[h]")
MONTH = HOURS.astype("datetime64[M]").astype(int) % 12
CURVE = np.array([0, 3, 8, 13, 25]), np.array([0, 0, 700, 2000, 2000])
BIG = "<b>Big</b>"


def by_month(values):
    return np.array([values[month == MONTH].mean() for month in range(8)])


def load_turbines(warehouse, folder, site, turbines, times=HOURS):
    files = [
        write_csv(folder / f"{name}.csv", time=times.astype("datetime64[s]"), **turbines[name]) for name in turbines
    ]
    warehouse.load("scada", files, site=site)


def load_model(warehouse, folder, site, dataset, times, speeds, stamp="start"):
    file = write_csv(folder / f"{dataset}.csv", time=times.astype("datetime64[s]"), ws_50m=speeds)
    warehouse.load("reanalysis", file, site=site, dataset=dataset, stamp=stamp)


@pytest.fixture(scope="module")
def farms(tmp_path_factory, empty_warehouse):
    """Site `a` has two turbine types and four kinds of reference. `b` is the same with April's power halved."""
    folder = tmp_path_factory.mktemp("energy")
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "w.duckdb"))
    random = np.random.default_rng(4)
    wind = np.array([9, 8.2, 8.6, 7, 6.5, 5.6, 6, 7.4])[MONTH] * random.weibull(2.2, len(HOURS))
    power = np.interp(wind, *CURVE) * random.uniform(0.9, 1, len(HOURS))
    model = np.abs(0.8 * wind + random.normal(0, 0.7, len(HOURS)))
    assets = write_csv(
        folder / "assets.csv",
        turbine=["A1", "A2", "S1"],
        rated_kw=[2000, 2000, 500],
        hub_height=80,
        model=[BIG, BIG, "Small"],
    )
    curve = write_csv(folder / "curve.csv", wind_speed=CURVE[0], power_kw=CURVE[1])
    for site, share in (("a", 1), ("b", np.where(MONTH == 3, 0.5, 1))):
        warehouse.load("assets", assets, site=site)
        turbines = {
            "A1": {"wind_speed": wind, "power_kw": power * share},
            "A2": {"wind_speed": wind, "power_kw": np.where(np.arange(len(HOURS)) % 7 == 0, None, power * share)},
            "S1": {"wind_speed": wind, "power_kw": power * share / 4},
        }
        load_turbines(warehouse, folder, site, turbines)
        warehouse.load("power-curve", curve, site=site, model=BIG)
        load_model(warehouse, folder, site, "instants", HOURS, model, "instant")
    load_model(warehouse, folder, "a", "hours", HOURS, model)
    load_model(warehouse, folder, "a", "days", HOURS[::24], model.reshape(-1, 24).mean(axis=1))
    load_model(warehouse, folder, "a", "months", np.unique(HOURS.astype("datetime64[M]")), by_month(model))
    estimates, reasons = {}, {}
    for *key, kw, reason in rows(
        warehouse,
        """select site, turbine_model, coalesce(string_split(wind_source, '/')[2], wind_source), method,
            list(estimated_kw order by month), any_value(reason) from energy_estimates group by all""",
    ):
        (reasons if reason else estimates)[tuple(key)] = reason or np.array(kw)
    return SimpleNamespace(
        warehouse=warehouse, wind=wind, power=2 * power, model=model, estimates=estimates, reasons=reasons
    )


def test_la_haute_borne_errors_match_an_independent_calculation(lhb_utc):
    found = rows(
        lhb_utc,
        """select coalesce(string_split(wind_source, '/')[2], wind_source), method, mape_pct, n_months, reason
        from energy_skill where site = 'lhb' and turbine_model = 'MM82'""",
    )
    errors = {(source, method): error for source, method, error, n_months, _ in found if n_months == 24}
    expected = {
        ("nacelle", "average_curve"): 4.6,
        ("nacelle", "monthly_linear"): 9.5,
        ("era5", "monthly_linear"): 11.9,
        ("merra2", "monthly_linear"): 8.6,
        ("era5", "mean_scaling"): 13.8,
        ("merra2", "mean_scaling"): 7.0,
        ("era5", "variance_ratio"): 13.7,
        ("merra2", "variance_ratio"): 6.5,
    }
    assert {key: errors[key] for key in expected} == pytest.approx(expected, abs=1)
    absent = {(method, error, reason.split(":")[0]) for _, method, error, _, reason in found if reason}
    assert absent == {
        (method, None, "no manufacturer's curve is loaded for this type")
        for method in ("manufacturer_curve", "manufacturer_curve_weibull", "interpolation")
    }


def test_a_months_power_does_not_reach_its_own_estimates(farms):
    """The instants' windows straddle the ends of the months, which is one way for power to leak."""
    checked = 0
    for (site, *key), changed in farms.estimates.items():
        if site == "b":
            original, method = farms.estimates["a", *key], key[-1]
            if method.startswith("effective"):
                assert changed[3] == pytest.approx(original[3] / 2)
                continue
            checked += 1
            assert changed[3] == pytest.approx(original[3], rel=1e-9), key
            if not method.startswith(("manufacturer", "interpolation")):
                assert changed[4] < 0.99 * original[4], key
    assert checked == 8 + 10 + 5 + 7


def effective_curves(speeds, powers, months):
    """These months' effective curves, as rows of bin, speed and power."""
    bins = np.floor(2 * speeds + 0.5)
    cells = [(bins == b) & (month == MONTH) for month in months for b in np.unique(bins)]
    return np.array([(bins[c][0], speeds[c].mean(), powers[c].mean()) for c in cells if c.any()])


def average_curve(speeds, powers, months):
    points = effective_curves(speeds, powers, months)
    return np.array([points[points[:, 0] == b, 1:].mean(axis=0) for b in np.unique(points[:, 0])]).T


@pytest.mark.parametrize("month", [0, 5])
def test_each_method_against_numpy_on_the_hours(farms, month):
    wind, model, power = farms.wind, farms.model, farms.power
    own, rest, others = month == MONTH, month != MONTH, np.delete(np.arange(8), month)
    average = average_curve(wind, power, others)
    _, speeds, powers = effective_curves(wind, power, others).T
    cubic = np.clip(np.polyval(np.polyfit(speeds, powers, 3), wind[own]), average[1].min(), average[1].max())
    shape, _, scale = stats.weibull_min.fit(wind[own], floc=0)
    grid = np.linspace(0, 40, 4001)
    density = stats.weibull_min.pdf(grid, shape, scale=scale)
    ratio = wind[rest].mean() / model[rest].mean()
    stretched = wind[rest].mean() + (model[own] - model[rest].mean()) * wind[rest].std() / model[rest].std()
    line = np.polyfit(np.delete(by_month(wind), month), np.delete(by_month(power), month), 1)
    expected = {
        ("nacelle", "effective_curve"): np.interp(wind[own], *average_curve(wind, power, [month])).mean(),
        ("nacelle", "manufacturer_curve"): 2 * np.interp(wind[own], *CURVE, right=0).mean(),
        ("nacelle", "manufacturer_curve_weibull"): 2
        * integrate.trapezoid(density * np.interp(grid, *CURVE, right=0), grid),
        ("nacelle", "average_curve"): np.interp(wind[own], *average).mean(),
        ("nacelle", "average_curve_weibull"): integrate.trapezoid(density * np.interp(grid, *average), grid),
        ("nacelle", "cubic_fit"): cubic.mean(),
        ("nacelle", "interpolation"): 2 * np.interp(wind[own].mean(), *CURVE),
        ("nacelle", "monthly_linear"): np.polyval(line, wind[own].mean()),
        ("hours", "average_curve"): np.interp(model[own], *average_curve(model, power, others)).mean(),
        ("hours", "manufacturer_curve"): 2 * np.interp(ratio * model[own], *CURVE, right=0).mean(),
        ("hours", "mean_scaling"): np.interp(ratio * model[own], *average).mean(),
        ("hours", "variance_ratio"): np.interp(stretched, *average).mean(),
    }
    assert {key: farms.estimates["a", BIG, *key][month] for key in expected} == pytest.approx(expected, rel=0.002)


def test_scores_and_linearity(farms):
    measured, estimated = by_month(farms.power), farms.estimates["a", BIG, "nacelle", "monthly_linear"]
    errors, hours = estimated - measured, np.bincount(MONTH)
    where = f"site = 'a' and turbine_model = '{BIG}' and wind_source = 'nacelle'"
    assert row(
        farms.warehouse,
        f"select r, brier, mape_pct, mae_mwh from energy_skill where {where} and method = 'monthly_linear'",
    ) == pytest.approx(
        (
            np.corrcoef(estimated, measured)[0, 1],
            1 - np.mean(errors**2) / measured.var(),
            100 * np.mean(np.abs(errors) / measured),
            np.mean(np.abs(errors) * hours) / 1000,
        )
    )
    speeds = by_month(farms.wind)
    assert row(farms.warehouse, f"select r, cube_r, kw_per_ms from energy_linearity where {where}") == pytest.approx(
        (
            np.corrcoef(speeds, measured)[0, 1],
            np.corrcoef(speeds, by_month(farms.wind**3))[0, 1],
            np.polyfit(speeds, measured, 1)[0],
        ),
        rel=1e-4,
    )


def test_each_type_has_its_own_power_and_curve(farms):
    big, small = (farms.estimates["a", model, "nacelle", "average_curve"] for model in (BIG, "Small"))
    assert small == pytest.approx(big / 8)
    assert "no manufacturer's curve" in farms.reasons["a", "Small", "nacelle", "manufacturer_curve"]


def test_coarse_wind_keeps_only_the_methods_that_suit_it(farms):
    hourly = farms.estimates["a", BIG, "hours", "monthly_linear"]
    for source in ("days", "months"):
        assert farms.estimates["a", BIG, source, "monthly_linear"] == pytest.approx(hourly)
    assert farms.estimates["a", BIG, "days", "average_curve"].mean() == pytest.approx(
        by_month(farms.power).mean(), rel=0.02
    )
    assert "averaged over more than an hour" in farms.reasons["a", BIG, "days", "manufacturer_curve"]
    assert "no Weibull fit" in farms.reasons["a", BIG, "days", "average_curve_weibull"]
    assert "no distribution" in farms.reasons["a", BIG, "months", "average_curve"]


def test_the_draw_of_350_hours_is_seeded(farms, tmp_path):
    warehouse = Warehouse(shutil.copy(farms.warehouse.path, tmp_path / "copy.duckdb"))
    query = f"""select n, mean_speed_ms from energy_months
        where site = 'b' and turbine_model = '{BIG}' and wind_source = 'nacelle' order by month"""
    warehouse.set_settings("b", {"energy_sample_hours": 350})
    first, again = np.array(rows(warehouse, query)), np.array(rows(warehouse, query))
    warehouse.set_settings("b", {"energy_sample_seed": 2})
    assert list(first[:, 0]) == [350] * 8
    assert first == pytest.approx(again)
    assert first[:, 1] == pytest.approx(by_month(farms.wind), rel=0.06)
    assert first != pytest.approx(np.array(rows(warehouse, query)))


def test_the_report_of_two_types_sees_the_other_site(farms, tmp_path):
    page = farms.warehouse.report("energy", tmp_path / "a.html", site="a")
    measured = by_month(farms.power)
    r = np.corrcoef(measured, measured * np.where(np.arange(8) == 3, 0.5, 1))[0, 1]
    assert value(farms.warehouse, "select r from production_correlation where site = 'a'") == pytest.approx(r)
    text = text_of(page)
    for words in ("3 turbines of 2 types", "Only 8 months count", f"Skill of the methods: {BIG}", f"8{r:.3f}"):
        assert words in text
    assert BIG not in page.read_text(encoding="utf-8")


def test_la_haute_borne_report(lhb_utc, tmp_path):
    text = text_of(lhb_utc.report("energy", tmp_path / "r.html", site="lhb"))
    assert "The best method is the average curve" in text
    assert "No manufacturer's curve is loaded" in text
    assert "no other farm" in text


def test_an_unrated_turbine_with_an_idle_month_and_a_gap(farms, warehouse, tmp_path):
    kept = (MONTH != 5) | (np.arange(len(HOURS)) % 2 == 0)
    turbine = {"wind_speed": farms.wind[kept], "power_kw": np.where(MONTH == 2, 0, farms.power)[kept]}
    load_turbines(warehouse, tmp_path, "s", {"T": turbine}, HOURS[kept])
    assert rows(
        warehouse,
        "select month(month), error_pct is null from energy_estimates where method = 'average_curve' order by 1",
    ) == [(month, month == 3) for month in (1, 2, 3, 4, 5, 7, 8)]
    text = text_of(warehouse.report("energy", tmp_path / "r.html", site="s"))
    assert "under 1% of full power in 1 month" in text
    assert "explains less than half" in text
    assert "Months with too little data are left out" in text


def test_turbines_without_anemometers_are_estimated_from_a_mast(farms, warehouse, tmp_path):
    load_turbines(warehouse, tmp_path, "s", {"T": {"wind_speed": [None] * len(HOURS), "power_kw": farms.power / 2}})
    mast = write_csv(tmp_path / "mast.csv", time=HOURS.astype("datetime64[s]"), ws_80m=farms.wind, ws_40m=farms.model)
    warehouse.load("mast", mast, site="s")
    warehouse.load("power-curve", write_csv(tmp_path / "c.csv", wind_speed=CURVE[0], power_kw=CURVE[1]), site="s")
    warehouse.set_settings("s", {"hub_height_m": 80})
    text = text_of(warehouse.report("energy", tmp_path / "r.html", site="s"))
    bias = 100 * (np.interp(farms.wind, *CURVE, right=0).sum() / (farms.power / 2).sum() - 1)
    for words in ("From mast ws_80m, a month's energy", f"gives {bias:.1f}% more energy", "no nacelle wind to scale"):
        assert words in text


def test_refusals(farms, warehouse, tmp_path):
    load_model(warehouse, tmp_path, "calm", "m", HOURS[:100], farms.model[:100])
    for site, kept in (("short", slice(200)), ("sparse", (MONTH < 3) | (np.arange(len(HOURS)) % 3 == 0))):
        turbine = {"wind_speed": farms.wind[kept], "power_kw": farms.power[kept]}
        load_turbines(warehouse, tmp_path, site, {"T": turbine}, HOURS[kept])
    for site, reason in (("calm", "no measured power"), ("short", "too short"), ("sparse", "fewer than 4 complete")):
        with pytest.raises(WindetlError, match=reason):
            warehouse.report("energy", tmp_path / "r.html", site=site)


def test_a_constant_wind_gives_reasons_and_no_figures():
    months = np.arange("2021-01", "2021-07", dtype="datetime64[M]").astype("datetime64[D]")
    source = {"step_s": 3600, "is_at_hub": False, "is_averaged": False, "is_nacelle": False}
    estimates = estimate_monthly_power(months, np.tile([5.0, 100, 700, 0, 0], (6, 1)), *CURVE, source)
    assert {e.method for e in estimates if e.reason is None} == {"effective_curve"}
    assert len({e.method for e in estimates}) == 12


def test_the_cubic_recovers_a_cubic():
    speeds = np.arange(1.0, 12)
    assert fit_cubic_curve(speeds, 2 * speeds**3 + 5, speeds) == pytest.approx(2 * speeds**3 + 5)
    assert fit_cubic_curve(speeds[:3], speeds[:3], speeds[:3]) is None
