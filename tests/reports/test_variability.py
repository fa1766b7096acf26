"""Interannual variability: the views against reference values and NumPy, and the report on odd sites."""

import shutil

import duckdb
import numpy as np
import pytest
from scipy import signal, stats

from support import row, rows, text_of, value, write_csv
from windetl.api import Warehouse
from windetl.errors import WindetlError
from windetl.fits.variability import curve_sensitivity, cv_interval, fit_annual_trend

DAYS = np.arange("2000", "2012", dtype="datetime64[D]")
YEAR = DAYS.astype("datetime64[Y]").astype(int) + 1970
MONTH = DAYS.astype("datetime64[M]").astype(int) % 12 + 1
LEVELS = np.array([7.0, 7.4, 6.7, 7.2, 6.9, 7.5, 6.6, 7.1, 7.3, 6.8, 7.0, 7.2])
MODEL = LEVELS[YEAR - 2000] + 2 * np.cos(MONTH * np.pi / 6) + np.random.default_rng(1).uniform(-1, 1, len(DAYS))
MAST = 1.1 * MODEL + np.random.default_rng(2).uniform(-1, 1, len(DAYS))
# The mast lacks January 2003 and half of 2005, and ends in October 2008: 83% of that year.
HAS_MAST = (
    (YEAR >= 2001)
    & ((YEAR < 2008) | ((YEAR == 2008) & (MONTH <= 10)))
    & ~((YEAR == 2003) & (MONTH == 1))
    & ~((YEAR == 2005) & (MONTH > 6))
)


def load(warehouse, folder, kind, site, times, speeds):
    file = write_csv(folder / f"{kind}.csv", time=times.astype("datetime64[s]"), ws_50m=speeds)
    warehouse.load(kind, file, site=site, dataset="<i>m</i>" if kind == "reanalysis" else None, stamp="start")


@pytest.fixture(scope="module")
def sites(tmp_path_factory, empty_warehouse):
    folder = tmp_path_factory.mktemp("variability")
    warehouse = Warehouse(shutil.copy(empty_warehouse, folder / "w.duckdb"))
    for site in ("both", "model"):
        load(warehouse, folder, "reanalysis", site, DAYS, MODEL)
    for site in ("both", "mast"):
        load(warehouse, folder, "mast", site, DAYS[HAS_MAST], MAST[HAS_MAST])
    hours = np.arange("2020-01", "2020-06", dtype="datetime64[h]")
    u, v = signal.lfilter([1.3], [1, -0.95], np.random.default_rng(3).normal(size=(2, len(hours))))
    load(warehouse, folder, "mast", "season", hours, np.hypot(u, v))
    curve = write_csv(folder / "curve.csv", wind_speed=[0, 3, 8, 13, 25], power_kw=[0, 0, 700, 2000, 2000])
    for site in ("season", "model"):
        warehouse.load("power-curve", curve, site=site)
    warehouse.set_settings("season", {"hub_height_m": 100})
    return warehouse


def of_site(site, kind):
    return f"series in (select series from series where site = '{site}' and kind = '{kind}')"


def test_la_haute_borne_matches_an_independent_calculation(lhb):
    found = rows(
        lhb,
        """select s.dataset, v.window_years, v.n_years, v.cv_pct, v.min_dev_pct, v.max_dev_pct, t.slope_ms_per_year
        from variability as v join series as s using (series) join variability_trend as t using (series)
        where s.kind = 'model' and s.height_m >= 50 order by 1, 2""",
    )
    era5, merra2 = found[:15], found[15:]
    assert [r[1:3] for r in found] == [(n, years) for years in (21, 22) for n in range(1, 16)]
    assert [r[3] for r in era5[:3]] == pytest.approx([3.603, 2.828, 2.492], abs=0.002)
    assert [r[3] for r in merra2[:3]] == pytest.approx([4.085, 3.517, 3.246], abs=0.002)
    assert era5[0][4:6] == pytest.approx((-5.99, 6.04), abs=0.005)
    assert (era5[0][6], merra2[0][6]) == pytest.approx((-0.016, -0.026), abs=0.0005)


def test_the_published_uncertainties_in_any_client(empty_warehouse):
    with duckdb.connect(empty_warehouse, read_only=True) as plain:
        found = plain.sql("select aep_uncertainty_pct(n, 10, 4, 2, 2, 8) from unnest([1, 2, 5, 10, 0, -1]) as t(n)")
        *figures, none, negative = (figure for (figure,) in found.fetchall())
    assert figures == pytest.approx([12.26, 10.88, 9.96, 9.63], abs=0.005)
    assert none is negative is None


def test_moving_means_against_numpy(sites):
    means = np.array([MODEL[year == YEAR].mean() for year in range(2000, 2012)])
    moving = [100 * (np.convolve(means, np.ones(n) / n, "valid") / means.mean() - 1) for n in range(1, 12)]
    found = rows(
        sites,
        f"""select cv_pct, min_dev_pct, max_dev_pct from variability
        where {of_site("model", "model")} order by window_years""",
    )
    assert np.array(found) == pytest.approx(np.array([(m.std(ddof=1), m.min(), m.max()) for m in moving]))


def test_only_whole_years_count_and_runs_do_not_bridge_a_gap(sites):
    mast = of_site("mast", "mast")
    years = rows(sites, f"select year, n_filled_months, mean_speed_ms from variability_years where {mast} order by 1")
    assert [y[:2] for y in years] == [(2001, 0), (2002, 0), (2003, 1), (2004, 0), (2006, 0), (2007, 0)]
    filled = np.where(HAS_MAST, MAST, MAST[HAS_MAST & (MONTH == 1)].mean())
    assert years[2][2] == pytest.approx(filled[YEAR == 2003].mean())
    assert rows(sites, f"select window_years, n_windows from variability where {mast} order by 1") == [
        (1, 6),
        (2, 4),
        (3, 2),
    ]


def test_settings_choose_the_years_and_the_uncertainties(sites, tmp_path):
    warehouse = Warehouse(shutil.copy(sites.path, tmp_path / "copy.duckdb"))
    chosen = {"variability_first_year": 2003, "variability_last_year": 2004, "campaign_cv_pct": 4}
    warehouse.set_settings("model", chosen)
    assert rows(
        warehouse, f"select n_years, first_year, cv_pct, reason from variability where {of_site('model', 'model')}"
    ) == [(2, 2003, None, "fewer than three whole years")]
    assert row(
        warehouse,
        "select total_pct, next_year_gain_pct from campaign_uncertainty where site = 'model' and measured_years = 1",
    ) == pytest.approx((12.26, 12.26 - 10.88), abs=0.01)


def test_agreement_uses_only_the_months_that_both_have(sites):
    months = DAYS.astype("datetime64[M]")
    mast, model = (np.array([v[months == m].mean() for m in np.unique(months[HAS_MAST])]) for v in (MAST, MODEL))
    assert row(sites, "select n_months, monthly_r from synchronised_correlation") == pytest.approx(
        (len(mast), np.corrcoef(mast, model)[0, 1])
    )
    years = [2001, 2002, 2003, 2004, 2006, 2007, 2008]
    means = np.array([[v[HAS_MAST & (year == YEAR)].mean() for v in (MAST, MODEL)] for year in years])
    found = rows(
        sites,
        "select target_dev_pct, reference_dev_pct from synchronised_deviations where window_years = 1 order by year",
    )
    assert np.array(found) == pytest.approx(100 * (means / means.mean(axis=0) - 1))


def test_sensitivity_is_that_of_the_hub_height_wind_and_needs_hourly_wind(sites):
    speeds = np.array(value(sites, f"select list(speed_ms) from wind where {of_site('season', 'mast')}")) * 2**0.14
    low, high = (np.interp(f * speeds, [3, 8, 13, 25], [0, 700, 2000, 2000], right=0).sum() for f in (0.99, 1.01))
    [(site, sensitivity)] = rows(sites, "select site, sensitivity from campaign_sensitivity")
    assert (site, sensitivity) == ("season", pytest.approx(np.log(high / low) / 0.02, abs=0.02))


@pytest.mark.parametrize("exponent", [1, 2, 3])
def test_a_power_law_has_its_exponent_as_sensitivity(exponent):
    curve = np.linspace(0, 30, 3001)
    assert curve_sensitivity(np.array([4.0, 9]), np.array([3.0, 1]), curve, curve**exponent) == pytest.approx(
        exponent, abs=1e-3
    )
    assert curve_sensitivity(np.array([40.0]), np.ones(1), curve, curve) is None


def test_the_trend_of_independent_years_is_the_plain_t_test():
    years = np.arange(2000.0, 2012)
    trend, plain = fit_annual_trend(years, LEVELS), stats.linregress(years, LEVELS)
    assert trend.lag1_r < 0
    assert (trend.slope, trend.p_value, trend.margin) == pytest.approx(
        (plain.slope, plain.pvalue, 2.228139 * plain.stderr)
    )
    assert fit_annual_trend(years[:9], LEVELS[:9]).reason == "fewer than 10 whole years"


def test_runs_of_like_years_are_seldom_taken_for_a_trend():
    years, noise = np.arange(30.0), np.random.default_rng(0).normal(size=(400, 30))
    for year in range(1, 30):
        noise[:, year] += 0.5 * noise[:, year - 1]
    plain = np.mean([stats.linregress(years, means).pvalue < 0.05 for means in noise])
    assert np.mean([fit_annual_trend(years, means).p_value < 0.05 for means in noise]) < plain / 2


def test_the_interval_of_a_cv():
    """Chi-squared with 20 degrees of freedom has its 2.5% tails at 9.591 and 34.170."""
    interval = cv_interval(4, 21)
    assert (interval.low_pct, interval.high_pct) == pytest.approx(4 * np.sqrt(20 / np.array([34.170, 9.591])), rel=1e-4)


def test_la_haute_borne_report(lhb_utc, tmp_path):
    text = text_of(lhb_utc.report("variability", tmp_path / "r.html", site="lhb"))
    for words in (
        "varies by 4.1%",
        "up to 4.2% a decade",
        "In MERRA-2 50 m it falls",
        "with 2.0 years measured",
        "3.60",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("site", "phrases"),
    [
        ("both", ["12 whole years of <i>m</i> 50 m", "windy or calm in 7 of 7", "filled from other years"]),
        ("model", ["is not checked against the site", "A second full year of measuring would", "assumed to give 2%"]),
        ("mast", ["The 6 whole years of", "use the industry's 6%", "no reanalysis to compare"]),
        ("season", ["amount to 5.0 months", "own variability is unknown", "taken at 100 m, through the loaded curve"]),
    ],
)
def test_the_report_of_a_site_that_lacks_something(sites, tmp_path, site, phrases):
    page = sites.report("variability", tmp_path / "r.html", site=site)
    text = text_of(page)
    assert [words for words in phrases if words not in text] == []
    assert "<i>m" not in page.read_text(encoding="utf-8")


def test_a_long_series_leads_its_dataset_before_a_short_one_nearer_the_hub(sites, tmp_path):
    warehouse = Warehouse(shutil.copy(sites.path, tmp_path / "copy.duckdb"))
    file = write_csv(tmp_path / "high.csv", time=DAYS[:400].astype("datetime64[s]"), ws_100m=MAST[:400])
    warehouse.load("reanalysis", file, site="model", dataset="<i>m</i>", stamp="start")
    assert row(warehouse, "select reference[-3:], cv_source from campaign_basis where site = 'model'") == (
        "50m",
        "series",
    )


def test_refusals(warehouse, tmp_path):
    warehouse.set_settings("empty", {"lat": 50})
    load(warehouse, tmp_path, "mast", "week", DAYS[:7], MAST[:7])
    for site, reason in (("empty", "it has no wind"), ("week", "none of its wind series has a complete month")):
        with pytest.raises(WindetlError, match=reason):
            warehouse.report("variability", tmp_path / "r.html", site=site)
