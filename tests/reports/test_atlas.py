"""The atlas's statistics against NumPy and SciPy, and its report."""

import html
import re
import shutil

import numpy as np
import pytest
from scipy import integrate, stats

from atlas_support import by_key, write_wind
from support import row, rows, stamps, value, write_csv
from windetl.api import Warehouse
from windetl.database import wind_scan
from windetl.errors import WindetlError
from windetl.fits.distributions import fit_gengamma

TIMES = np.arange("2001-01-01", "2005-01-01", 6, dtype="datetime64[h]")
LATS, LONS = [50.0, 51.0], [3.0, 4.0]
NODE = "grid/50N 3E/100m"


@pytest.fixture(scope="module")
def wind():
    random = np.random.default_rng(1)
    season = np.cos(2 * np.pi * np.arange(len(TIMES)) / 1461)[:, None, None]
    along, across = random.normal(size=(2, len(TIMES), 2, 2))
    u, v = 3 + 3 * season + 4 * along, 0.05 * along**3 + 1.5 * along + 3 * across
    u[7], v[7] = 0, 0
    return u.astype("f4").astype(float), v.astype("f4").astype(float)


@pytest.fixture(scope="module")
def grid(wind, tmp_path_factory, empty_warehouse):
    folder = tmp_path_factory.mktemp("atlas")
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "atlas.duckdb"))
    path = write_wind(folder / "grid.nc", TIMES, LATS, LONS, *wind, land=[[0.2, 0.5], [0, 1]])
    warehouse.load("reanalysis", path, dataset="grid")
    return warehouse


@pytest.fixture(scope="module")
def figures(grid):
    tables = grid.compute("atlas", dataset="grid").tables
    return tables, by_key(tables["points"], "series", "basis")


def without_cycle(values):
    """Return the anomalies, less 29 February, which comes once."""
    keys = np.array([str(time)[5:] for time in TIMES])
    means = {key: values[keys == key].mean() for key in set(keys)}
    return (values - [means[key] for key in keys])[~np.char.startswith(keys, "02-29")]


def unexplained(speeds, cdf, start=0.0):
    edges = np.arange(0, speeds.max() + 0.5, 0.5)
    kept = edges[:-1] >= start
    observed, expected = np.histogram(speeds, edges, density=True)[0][kept], np.diff(cdf(edges))[kept] / 0.5
    return 100 * np.sum((observed - expected) ** 2) / np.sum((observed - observed.mean()) ** 2)


@pytest.mark.parametrize("basis", ["wind", "anomaly"])
def test_moments_are_numpys(figures, wind, basis):
    u, v = (component[:, 0, 0] for component in wind)
    speed = np.hypot(u, v)
    if basis == "anomaly":
        speed, u, v = map(without_cycle, (speed, u, v))
    found = figures[1][NODE, basis]
    assert found["n"] == found["n_vectors"] == len(speed)
    assert found["r_uv"] == pytest.approx(np.corrcoef(u, v)[0, 1], abs=1e-4)
    for values, columns in (
        (speed, ("mean_speed_ms", "sd_speed_ms", "speed_skewness", "speed_kurtosis")),
        (u, ("u_mean_ms", "u_sd_ms", "u_skewness", "u_kurtosis")),
        (v, ("v_mean_ms", "v_sd_ms", "v_skewness", "v_kurtosis")),
    ):
        expected = (values.mean(), values.std(ddof=1), stats.skew(values), stats.kurtosis(values))
        assert [found[column] for column in columns] == pytest.approx(expected, abs=1e-4)


def test_the_anomalies_sums_by_bin_add_up(grid, wind):
    u = without_cycle(wind[0][:, 0, 0])
    found = value(grid, f"select merged_sums(u_sums) from anomaly_bins where series = '{NODE}'")
    # The odd powers cancel, down to the rounding of the stored directions.
    assert found[::2] == pytest.approx([np.sum(u**power) for power in (0, 2, 4)], rel=1e-5)


def test_power_density_cv_and_the_cycles_share(figures, wind):
    speed = np.hypot(*wind)[:, 0, 0]
    found, anomaly = figures[1][NODE, "wind"], figures[1][NODE, "anomaly"]
    assert found["power_density_w_m2"] == pytest.approx(0.5 * 1.225 * np.mean(speed**3), rel=1e-5)
    assert found["cv_pct"] == pytest.approx(100 * speed.std(ddof=1) / speed.mean(), rel=1e-5)
    assert found["calm_pct"] == pytest.approx(100 / len(speed))
    assert (anomaly["cv_pct"], anomaly["power_density_w_m2"]) == (None, None)
    # Four years leave three degrees of freedom in each hour of the calendar.
    share = 100 * (1 - without_cycle(speed).var() * 4 / 3 / speed.var())
    assert anomaly["cycle_share_pct"] == pytest.approx(share, abs=0.01)


@pytest.mark.parametrize("basis", ["wind", "anomaly"])
def test_unexplained_variance_is_that_of_scipys_fits(figures, wind, basis):
    u, v = (component[:, 0, 0] if basis == "wind" else without_cycle(component[:, 0, 0]) for component in wind)
    speeds = np.hypot(u, v)[np.hypot(u, v) > 0]
    found = figures[1][NODE, basis]
    assert found["tail_from_ms"] == np.floor(2 * np.quantile(speeds, 0.9)) / 2
    joint = stats.multivariate_normal([u.mean(), v.mean()], np.cov(u, v, ddof=0))
    radii, angles = np.linspace(0, 40, 1601), np.linspace(0, 2 * np.pi, 90, endpoint=False)
    ring = joint.pdf(np.dstack([np.outer(radii, np.cos(angles)), np.outer(radii, np.sin(angles))])).mean(axis=1)
    cumulative = integrate.cumulative_trapezoid(2 * np.pi * radii * ring, radii, initial=0)
    families = {"rayleigh": stats.rayleigh, "weibull": stats.weibull_min, "lognormal": stats.lognorm}
    cdfs = {name: f(*f.fit(speeds, floc=0)).cdf for name, f in (families | {"gengamma": stats.gengamma}).items()}
    cdfs["binormal"] = lambda s: np.interp(s, radii, cumulative)
    for name, cdf in cdfs.items():
        assert found[f"{name}_pct"] == pytest.approx(unexplained(speeds, cdf), rel=0.01), name
        assert found[f"{name}_tail_pct"] == pytest.approx(unexplained(speeds, cdf, found["tail_from_ms"]), rel=0.01)
    best = min(cdfs, key=lambda name: unexplained(speeds, cdfs[name]))
    assert found["best_model"].lower() == best.replace("gengamma", "generalized gamma")


def test_land_and_sea_are_compared_apart(figures):
    tables, points = figures
    weibull = {r["area"]: r for r in tables["models"] if (r["basis"], r["model"]) == ("wind", "Weibull")}
    assert {area: r["n_points"] for area, r in weibull.items()} == {"all": 4, "land": 2, "sea": 2}
    on_land = [points[f"grid/{lat}N 4E/100m", "wind"]["weibull_pct"] for lat in (50, 51)]
    assert weibull["land"]["median_pct"] == pytest.approx(np.mean(on_land))
    worst = max((p for (_, basis), p in points.items() if basis == "wind"), key=lambda p: p["weibull_pct"])
    assert {(r["lat"], r["lon"]) for r in tables["histograms"] if "worst Weibull" in r["why"]} == {
        (worst["lat"], worst["lon"])
    }


@pytest.mark.parametrize("view", ["anomaly_histogram", "atlas_sums", "atlas_bins"])
def test_anomalies_stream_the_readings(grid, view):
    """Sharing one scan between the two passes would hold every reading in memory."""
    [(_, plan)] = rows(grid, f"explain select * from {view}")
    assert "common_subplan" not in plan.lower()


@pytest.mark.parametrize("readings", [1, 15_000])
def test_batches_give_each_series_its_own_figures(warehouse, wind, tmp_path, monkeypatch, readings):
    """Another dataset's series lie between those of the atlas, whose name needs quoting."""
    name = 'it\'s a "grid"'
    for dataset, row_of_nodes in ((name, 0), ("other", 0), (name, 1)):
        u, v = (component[:, [row_of_nodes]] * (2 if dataset == "other" else 1) for component in wind)
        path = write_wind(tmp_path / f"{len(dataset)}{row_of_nodes}.nc", TIMES, [LATS[row_of_nodes]], LONS, u, v)
        warehouse.load("reanalysis", path, dataset=dataset)
    monkeypatch.setattr(wind_scan, "MIN_READINGS", readings)
    points = warehouse.compute("atlas", dataset=name).tables["points"]
    assert len(points) == 8
    for point in points:
        u, v = (component[:, LATS.index(point["lat"]), LONS.index(point["lon"])] for component in wind)
        if point["basis"] == "anomaly":
            u, v = without_cycle(u), without_cycle(v)
        lengths = np.hypot(u, v)
        assert (point["series"].startswith(name), point["n"]) == (True, len(u))
        assert (point["u_sd_ms"], point["v_kurtosis"], point["rayleigh_scale_ms"]) == pytest.approx(
            (u.std(ddof=1), stats.kurtosis(v), np.sqrt(np.mean(lengths[lengths > 0] ** 2))), abs=2e-4
        )


def page_text(warehouse, path, **subject):
    page = warehouse.report("atlas", path, **subject).read_text(encoding="utf-8")
    text = " ".join(html.unescape(re.sub(r"(?s)<(style|pre)>.*?</\1>|<[^>]+>", " ", page)).split())
    assert not re.search(r"\b(nan|None|inf)\b", text)
    return page, text


def test_a_few_points_get_tables_and_a_capacity_factor(grid, wind, tmp_path):
    warehouse = Warehouse(shutil.copy(grid.path, tmp_path / "own.duckdb"))
    speeds, powers = np.arange(26), np.clip(np.arange(26) ** 3 - 27, 0, 1500)
    warehouse.load("power-curve", write_csv(tmp_path / "T1.csv", wind_speed=speeds, power_kw=powers), site="new")
    [scaling] = warehouse.compute("atlas", dataset="grid", site="new").tables["scaling"]
    assert "no scaling factor is set" in scaling["reason"]

    warehouse.set_settings("new", {"atlas_scaling_factor": 1.6})
    expected = np.interp(1.6 * np.hypot(*wind), speeds, powers, right=0).mean(axis=0) / 1500
    found = warehouse.compute("atlas", dataset="grid", site="new").tables["capacity_factors"]
    assert [r["capacity_factor_pct"] for r in found] == pytest.approx(100 * expected[::-1].ravel(), abs=0.05)
    page, text = page_text(warehouse, tmp_path / "atlas.html", dataset="grid", site="new")
    assert f"capacity factor of {100 * np.median(expected):.1f}%" in text
    assert "Moments of the speed anomalies" in text
    assert "In the high-speed tail the" in text
    assert page.count("<img") == 2

    warehouse.set_settings("new", {"atlas_height_m": 10})
    [scaling] = warehouse.compute("atlas", dataset="grid", site="new").tables["scaling"]
    assert scaling["reason"] == "the height is set to 10 m, and the dataset has no wind there."


def test_a_calibrated_site_gives_its_factor_and_its_own_curve(warehouse, tmp_path):
    times = np.arange("2020-01-01", "2020-03-01", 1, dtype="datetime64[h]")
    speed = 7 * np.random.default_rng(2).weibull(2, len(times))
    scale = np.array([[1, 1, 0.5], [1, 1, 1.3]])
    u = speed[:, None, None] * scale
    warehouse.load("reanalysis", write_wind(tmp_path / "g.nc", times, LATS, [3, 4, 5], u, 0 * u), dataset="grid")

    def power(wind):
        return np.where(wind < 25, np.clip(200 * (wind - 3), 0, 2000), 0)

    scada = write_csv(
        tmp_path / "T1.csv", time=stamps(len(times), 60), wind_speed=1.2 * speed, power_kw=power(1.2 * speed)
    )
    warehouse.load("scada", scada, site="farm", rated_kw=2000, lat=50.5, lon=3.5, stamp="middle")
    tables = warehouse.compute("atlas", dataset="grid", site="farm").tables
    [scaling] = tables["scaling"]
    assert (scaling["factor"], scaling["is_learned"]) == (pytest.approx(1.2, abs=1e-3), True)
    found = [r["capacity_factor_pct"] for r in tables["capacity_factors"]]
    assert found == pytest.approx(power(1.2 * u).mean(axis=0)[::-1].ravel() / 20, abs=0.2)
    assert {r["series"].split("/")[0] for r in tables["points"]} == {"grid"}


def test_a_grid_gets_maps_and_says_what_is_absent(warehouse, tmp_path):
    times = np.arange("2020-01-01", "2020-01-06", 6, dtype="datetime64[h]")
    u, v = np.random.default_rng(3).normal(0, 5, (2, len(times), 4, 5))
    path = write_wind(tmp_path / "g.nc", times, [50, 51, 52, 53], [178, 179, 180, 181, 182], u, v)
    warehouse.load("reanalysis", path, dataset="<b>$x$")
    page, text = page_text(warehouse, tmp_path / "atlas.html", dataset="<b>$x$")
    assert f"The mean wind at 100 m is {np.hypot(u, v).mean():.2f} m/s" in text
    assert "holds only 20 values a point" in text
    assert "No distribution is fitted: fewer than 30 speeds above zero." in text
    assert "There are no anomalies: the seasonal and daily cycle needs three years of records." in text
    assert (page.count("<img"), "<b>" in page) == (3, False)


def test_what_the_data_cannot_support_is_absent(warehouse, tmp_path):
    days = stamps(1200, 1440)
    speeds = 8 * np.random.default_rng(4).weibull(2, len(days))
    warehouse.load("reanalysis", write_csv(tmp_path / "a.csv", time=days, ws_100m=speeds), dataset="a", node="n")
    warehouse.load("reanalysis", write_csv(tmp_path / "b.csv", time=days[:50], ws_100m=7.3), dataset="b", node="n")
    found = rows(
        warehouse, "select sd_speed_ms, speed_skewness, u_mean_ms, r_uv from wind_moments order by series, basis"
    )
    assert [[x is not None for x in r] for r in found[:2]] == [[True, True, False, False]] * 2
    assert found[2:] == [(None,) * 4, (pytest.approx(0, abs=1e-6), None, None, None)]
    assert [r for (r,) in rows(warehouse, "select reason from distribution_fits order by series, basis")] == [
        "the anomaly vector needs a direction",
        None,
        "the seasonal and daily cycle needs three years of records",
        "the speed hardly varies",
    ]
    warehouse.load(
        "reanalysis",
        write_csv(tmp_path / "c.csv", time=days[:50], ws_100m=np.linspace(70, 80, 50)),
        dataset="c",
        node="n",
        speed_unit="m/s",
    )
    with pytest.raises(WindetlError, match="none of its wind speeds is valid"):
        warehouse.compute("atlas", dataset="c")


def test_users_can_call_the_fits_on_lists(grid, wind):
    u, v = (component[:, 0, 0] for component in wind)
    speeds = np.hypot(u, v)[np.hypot(u, v) > 0]
    rayleigh, lognormal, binormal = row(
        grid,
        f"""select fit_rayleigh(list(speed_ms order by ts)), fit_lognormal(list(speed_ms order by ts)),
            fit_binormal(list(u_ms order by ts), list(v_ms order by ts))
        from wind_vectors inner join series using (series_id) where series = '{NODE}'""",
    )
    assert rayleigh["scale_ms"] == pytest.approx(stats.rayleigh.fit(speeds, floc=0)[1] * np.sqrt(2), rel=1e-5)
    assert lognormal["sigma"] == pytest.approx(stats.lognorm.fit(speeds, floc=0)[0], rel=1e-4)
    assert (binormal["u_sd_ms"], binormal["r_uv"]) == pytest.approx((u.std(), np.corrcoef(u, v)[0, 1]), abs=1e-4)
    # With equal spreads and no correlation the speed has Rice's distribution, however narrow.
    for mean, sd, speed in ((0, 3, 4), (8, 0.3, 8.2)):
        density = value(grid, f"select binormal_density({speed}, {0.6 * mean}, {0.8 * mean}, {sd}, {sd}, 0)")
        assert density == pytest.approx(stats.rice.pdf(speed, mean / sd, scale=sd), rel=1e-6)


def test_a_generalized_gamma_without_a_maximum_is_absent():
    # A density that rises as s² and stops dead is the limit of infinite k.
    fit = fit_gengamma(10 * np.cbrt(np.linspace(0.01, 1, 100)))
    assert (fit.k, "no maximum" in fit.reason) == (None, True)


def test_samples_fitted_together_get_the_fits_that_they_get_alone(grid):
    """Their lengths and ranges differ, and some have no fit."""
    random = np.random.default_rng(5)
    samples = [scale * random.weibull(k, n) for scale, k, n in ((8, 2, 900), (2, 1.2, 60), (5, 2, 9), (20, 4, 400))]
    samples.insert(1, 9.9 * np.cbrt(np.linspace(0.01, 1, 100)))
    lists = ", ".join(["(0, null)", *(f"({i}, {speeds.tolist()}::double[])" for i, speeds in enumerate(samples, 1))])
    together = f"""select i, compare_distributions(s, list_transform(s, lambda x: 1), [0, 0, 4, 5, 0.1], []) as fit
        from (values {lists}) as given (i, s) order by i"""
    [nothing, *fits] = (fit for _, fit in rows(grid, together))
    assert nothing is None
    assert [(fit["weibull"]["shape"] is None, fit["gengamma"]["k"] is None) for fit in fits] == [
        (False, False), (False, True), (False, False), (True, True), (False, False)
    ]  # fmt: skip
    for speeds, fit in zip(samples, fits, strict=True):
        for family, score in ((stats.weibull_min, fit["scores"][2]), (stats.gengamma, fit["scores"][4])):
            if score["log_likelihood"] is not None:
                theirs = family(*family.fit(speeds, floc=0))
                assert score["log_likelihood"] == pytest.approx(theirs.logpdf(speeds).mean(), abs=1e-6)
                assert score["unexplained_pct"] == pytest.approx(unexplained(speeds, theirs.cdf), rel=0.02)


def test_a_tail_that_few_points_have_is_no_finding(warehouse, tmp_path):
    times = TIMES[:400]
    u = np.random.default_rng(6).weibull(2, (400, 2, 2)) * 8
    u[100:, :, 0] = u[100:, 0, 1] = np.nan
    warehouse.load("reanalysis", write_wind(tmp_path / "g.nc", times, LATS, LONS, u, 0 * u), dataset="g")
    assert {r["n_tail_points"] for r in warehouse.compute("atlas", dataset="g").tables["models"]} == {1}
    assert "In the high-speed tail" not in page_text(warehouse, tmp_path / "atlas.html", dataset="g")[1]


def test_horns_rev(warehouse, shared_data):
    warehouse.load("reanalysis", shared_data / "grid" / "horns_rev", dataset="era5", bbox=(7.7, 55.4, 7.8, 55.6))
    points = by_key(warehouse.compute("atlas", dataset="era5").tables["points"], "series", "basis")
    found = points["era5/55.5N 7.75E/100m", "wind"]
    assert found["mean_speed_ms"] == pytest.approx(9.7404, abs=5e-5)
    assert found["beta"] == pytest.approx(0.002629, abs=1e-6)
    expected = {"scale_ms": 10.989, "shape": 2.287, "q": 1.203, "k": 2.427}
    expected |= {"u_skewness": -0.153, "u_kurtosis": -0.516, "r_uv": -0.092}
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize(
    ("kind", "file"), [("mast", "mast/usdoe/beresford.csv"), ("scada", "scada/marge.parquet"), ("mast", "mast/edp.csv")]
)
def test_no_fit_of_a_real_series_is_less_likely_than_scipys(warehouse, shared_data, kind, file):
    warehouse.load(kind, shared_data / file, site="real")
    with warehouse.query("from distribution_fits where basis = 'wind' order by series limit 1") as result:
        [fit] = result.to_arrow_table().to_pylist()
    speeds = np.array(rows(warehouse, f"select speed_ms from wind where series = '{fit['series']}' and speed_ms > 0"))
    speeds = speeds.ravel()
    for family, parameters in (
        (stats.rayleigh, (0, fit["rayleigh_scale_ms"] / np.sqrt(2))),
        (stats.weibull_min, (fit["shape"], 0, fit["scale_ms"])),
        (stats.lognorm, (fit["lognormal_sigma"], 0, np.exp(fit["lognormal_mu"]))),
        (stats.gengamma, ((fit["q"] + 1) / fit["k"], fit["k"], 0, fit["beta"] ** (-1 / fit["k"]))),
    ):
        theirs = family.logpdf(speeds, *family.fit(speeds, floc=0)).mean()
        assert family.logpdf(speeds, *parameters).mean() >= theirs - 1e-5, family.name
