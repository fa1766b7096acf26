"""The yield's statistics, on synthetic sites whose truth is known."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from scipy import stats

from windetl.fits.long_term.assessment import fit_yield
from windetl.fits.long_term.campaign import curve_power
from windetl.fits.long_term.grid import Grid
from windetl.fits.long_term.uncertainty import trend_pct
from yield_synthetic import make_site, measured, options, reference


@pytest.fixture(scope="module")
def site():
    return make_site(1, 2010, 2020)


def fit(site, start="2019-01-01", stop="2020-01-01", references=None, **changes):
    references = references or [reference(site, site.year > 0)]
    return fit_yield(options(site, **changes), measured(site, site.between(start, stop)), references)


def sigma_pct(result, horizon):
    return np.linalg.norm([t.sigma_pct for t in result.energy_budget if t.horizon_years in (None, horizon)])


def test_p50_is_unbiased_and_p90_is_exceeded_nine_times_in_ten():
    errors, sigmas = [], []
    for seed in range(120):
        site = make_site(seed, 2000, 2039)
        meter = 1 + 0.01 * np.random.default_rng(1000 + seed).standard_normal()
        campaign = site.between(f"{2019 - seed % 2}-01-01", "2020-01-01")
        result = fit_yield(options(site), measured(site, campaign, meter), [reference(site, site.year < 2020)])
        p50 = result.gross_mwh * result.net_share
        errors.append([site.mean_mwh(2020, 2019 + horizon) / p50 - 1 for horizon in (1, 10, 20)])
        sigmas.append([sigma_pct(result, horizon) / 100 for horizon in (1, 10, 20)])
    errors, z = np.array(errors), np.array(errors) / sigmas
    exceeded = (z > stats.norm.ppf(0.1)).mean(axis=0)
    print(f"bias {errors.mean(axis=0)}, P90 exceeded {exceeded}, spread over stated σ {z.std(axis=0)}")
    assert (abs(errors.mean(axis=0)) < 2.5 * stats.sem(errors)).all()
    low, high = np.array(stats.binom.interval(0.99, len(z), 0.9)) / len(z)
    assert ((exceeded >= low) & (exceeded <= high)).all()


def test_a_month_has_no_say_in_its_own_estimate(site):
    data, everything = measured(site, site.between("2019-01-01", "2020-01-01")), [reference(site, site.year > 0)]
    before = fit_yield(options(site), data, everything)
    june = data["centre_s"].astype("M8[s]").astype("M8[M]") == np.datetime64("2019-06")
    changed = data | {n: np.where(june, 3 * data[n], data[n]) for n in ("gross_kw", "net_kw", "measured_kw")}
    changed["speed_ms"] = np.where(june, 1.2 * data["speed_ms"], data["speed_ms"])
    after = fit_yield(options(site), changed, everything)
    old, new = before.held_out[5], after.held_out[5]
    assert new.measured_kw == pytest.approx(3 * old.measured_kw)
    assert (new.method, new.estimated_kw, new.estimated_ms) == (old.method, old.estimated_kw, old.estimated_ms)
    assert after.performance[5].expected_mwh == before.performance[5].expected_mwh
    assert after.held_out[6].estimated_kw > 1.05 * before.held_out[6].estimated_kw


def test_the_lines_match_their_textbook_forms(site):
    rows = site.between("2019-01-01", "2020-01-01")
    lines = {(line.method, line.sector): (line.slope, line.intercept) for line in fit(site).lines}
    west = rows & (site.direction_deg >= 255) & (site.direction_deg < 285)
    for sector, chosen in ((None, rows), (10, west)):
        x, y = site.reference_ms[chosen], site.speed_ms[chosen]
        axis = np.linalg.eigh(np.cov(x, y))[1][:, -1]
        assert lines["ratio", sector] == pytest.approx((y.mean() / x.mean(), 0), abs=1e-5)
        assert lines["least squares", sector] == pytest.approx(np.polyfit(x, y, 1), abs=1e-5)
        for name, slope in (("orthogonal regression", axis[1] / axis[0]), ("variance ratio", y.std() / x.std())):
            assert lines[name, sector] == pytest.approx((slope, y.mean() - slope * x.mean()), abs=1e-5)


def test_a_thin_sector_takes_the_overall_line(site):
    lines = [line for line in fit(site).lines if line.method == "least squares"]
    thin = [line for line in lines if line.n < 72]
    assert 0 < len(thin) < 12
    assert thin == [line for line in lines if line.is_thin]
    assert {(line.slope, line.intercept) for line in thin} == {(lines[0].slope, lines[0].intercept)}


def test_a_line_wins_where_it_is_the_truth(site):
    result = fit(replace(site, speed_ms=1.1 * site.reference_ms), has_power=False)
    assert result.method != "blend"
    assert result.mean_speed_ms == pytest.approx(1.1 * site.reference_ms.mean(), rel=1e-3)
    assert result.energy_budget == []


def test_one_season_widens_the_uncertainty_and_two_months_give_no_figure(site):
    year, summer = fit(site), fit(site, "2019-06-01", "2019-09-01")
    assert sigma_pct(summer, 20) > 1.4 * sigma_pct(year, 20)
    assert "Seasons not measured" in {t.component for t in summer.energy_budget} - {
        t.component for t in year.energy_budget
    }
    for stop, words in (("2019-07-15", "shares only 44 days"), ("2019-08-03", "needs 3 months")):
        result = fit(site, "2019-06-01", stop)
        assert words in result.reason
        assert (result.gross_mwh, result.hindcast) == (None, [])


def test_a_short_reanalysis_gives_a_hindcast_but_no_long_term(site):
    result = fit(site, references=[reference(site, site.year >= 2019)])
    assert (len(result.hindcast), len(result.performance), result.gross_mwh) == (24, 12, None)
    assert "holds 2 of the 3 whole years" in result.reason


def test_an_unrelated_model_is_left_out(site):
    stranger = reference(make_site(2, 2010, 2030), slice(None), "climate")
    result = fit(site, references=[reference(site, site.year > 0), stranger])
    assert [(use.dataset, use.is_usable) for use in result.datasets] == [("era5", True), ("climate", False)]
    assert result.gross_mwh == fit(site).gross_mwh
    assert "does not follow" in fit(site, references=[stranger]).reason


def test_a_dataset_that_ends_early_neither_shortens_the_record_nor_the_hindcast(site):
    late = reference(site, site.between("2011-01-01", "2020-11-10"))
    early = reference(site, site.between("2010-01-01", "2019-05-01"), "merra2")
    result = fit(site, references=[late, early])
    assert [(use.dataset, use.in_blend) for use in result.datasets] == [("era5", True), ("merra2", False)]
    assert (result.measured_days, result.first_year, result.last_year) == (365, 2011, 2019)
    assert [(m.month, m.reference) for m in (result.hindcast[0], result.hindcast[-1])] == [
        (date(2010, 1, 1), "merra2"),
        (date(2020, 10, 1), "era5"),
    ]
    assert len(result.hindcast) == 130


def test_a_month_of_standstill_is_a_loss_and_not_a_calm(site):
    rows = site.between("2019-01-01", "2020-01-01")
    data, march = measured(site, rows), site.month[rows] == np.datetime64("2019-03")
    data["gross_kw"][march], data["net_kw"][march], data["measured_kw"][march] = np.nan, 0, 0
    result = fit_yield(options(site), data, [reference(site, site.year > 0)])
    assert result.net_share == pytest.approx(data["net_kw"].sum() / site.gross_kw[rows].sum(), abs=0.01)
    assert result.gross_mwh == pytest.approx(fit(site).gross_mwh, rel=0.01)
    assert result.performance[2].expected_mwh == pytest.approx(6 * site.gross_kw[rows][march].sum() / 1000, rel=0.15)


def test_a_clock_in_local_time_is_found():
    site = make_site(3, 2017, 2019, step_h=1)
    data = measured(site, site.between("2019-02-01", "2019-06-01"))
    result = fit_yield(
        options(site), data | {"centre_s": data["centre_s"] - 6 * 3600}, [reference(site, site.year > 0)]
    )
    assert result.datasets[0].lag_min == -360


def test_the_order_of_the_lists_does_not_matter(site):
    data, model = measured(site, site.year == 2019), reference(site, site.year > 0)
    backwards = [{n: v[::-1] if isinstance(v, np.ndarray) else v for n, v in part.items()} for part in (data, model)]
    assert fit_yield(options(site), backwards[0], [backwards[1]]).hindcast == fit(site).hindcast


def test_resampling_averages_finer_series_and_leaves_gaps_uncovered():
    hours = Grid(1800 + 3600 * np.arange(5), 3600)
    instants = 3600 * np.array([0, 1, 2])
    assert hours.resample(instants, 3600, np.array([2.0, 4, 8]))[:2].tolist() == [3, 6]
    assert hours.covered(instants, 3600, 0.8).tolist() == [True, True, True, False, False]
    tens = 300 + 600 * np.arange(10)
    assert hours.resample(tens, 600, np.arange(10.0))[0] == 2.5
    assert hours.covered(tens, 600, 0.8).tolist() == [True, False, False, False, False]


def test_a_curve_takes_density_and_cuts_out_on_the_true_speed():
    curve = {
        "density_kg_m3": 1.225,
        "speed_ms": np.array([3.0, 13, 25, 26]),
        "power_kw": np.array([0.0, 1000, 1000, 0]),
    }
    power = curve_power(np.array([2, 8, 24.9, 25.1, np.nan]), np.zeros(5), 1.225 * 1.03**3, curve)
    assert power == pytest.approx([0, 524, 1000, 0, np.nan], nan_ok=True)


def test_a_trend_counts_where_the_t_test_says_so():
    years, found = np.arange(2000, 2015), 0
    for seed in range(40):
        speeds = 7 - 0.02 * (years - 2007) + 0.15 * np.random.default_rng(seed).standard_normal(len(years))
        line = stats.linregress(years, speeds)
        found += line.pvalue < 0.05
        expected = pytest.approx(1000 * line.slope / speeds.mean()) if line.pvalue < 0.05 else None
        assert trend_pct(years, speeds) == expected
    assert 5 < found < 35
