"""The numbers of Kiss, Varga and Jánosi (2009), and the recovery of known parameters."""

import numpy as np
import pytest
from scipy import stats

from support import row, rows, value
from windetl.fits.distributions import fit_gengamma, fit_weibull
from windetl.fits.power_curves import fit_binned_curve, fit_piecewise_curve

pytestmark = pytest.mark.fast

# Table II: beta, q, k, mode.
TABLE_II = [
    (0.306, 1.404, 1.411, 2.306),
    (0.669, 1.990, 1.172, 2.216),
    (0.704, 2.145, 1.184, 2.219),
    (0.468, 1.734, 1.352, 2.106),
    (0.758, 2.423, 1.084, 2.712),
    (0.312, 1.952, 1.391, 2.947),
    (0.790, 3.195, 0.975, 4.302),
    (0.347, 2.241, 1.182, 4.207),
]
T1 = "2.5, 10.0, 25.0, 5.983, 2.14, 622.0, 9.16, 1.05"


def test_modes_of_table_ii(warehouse):
    modes = row(warehouse, "select " + ", ".join(f"gengamma_mode({b}, {q}, {k})" for b, q, k, _ in TABLE_II))
    assert modes == pytest.approx([mode for *_, mode in TABLE_II], abs=0.003)


def test_density_gives_the_mean_and_spread_of_table_ii(warehouse):
    total, mean, square = row(
        warehouse,
        """select sum(p), sum(p * s), sum(p * s * s) from (
            select range / 100 as s, gengamma_density(s, 0.306, 1.404, 1.411) / 100 as p from range(1, 4000))""",
    )
    assert (total, mean, (square - mean**2) ** 0.5) == pytest.approx((1, 3.19, 1.75), abs=0.01)


def test_equation_3(warehouse):
    found = rows(warehouse, f"select piecewise_power(unnest([2, 5, 10, 10.000001, 12, 26]::double[]), {T1})")
    assert [power for (power,) in found] == pytest.approx([0, 42.51, 446.2, 433.5, 592.28, 0], abs=0.05)


def test_profiles(warehouse):
    found = row(
        warehouse,
        """select shear_exponent(1.529, 10, 65), roughness_length(1.529, 10, 65),
            shear_exponent(2.02, 10, 65), roughness_length(2.02, 10, 65), roughness_length(1 / 1.529, 65, 10)""",
    )
    assert found == pytest.approx((0.227, 0.29, 0.376, 1.60, 0.29), abs=0.005)


def test_profiles_that_do_not_exist_are_absent(warehouse):
    found = row(
        warehouse,
        "select shear_exponent(1.1, 80, 80), shear_exponent(0, 10, 80), roughness_length(0.9, 10, 80), "
        "roughness_length(1, 10, 80), shear_exponent(1.1, null, 80)",
    )
    assert found == (None,) * 5


def test_distances(warehouse):
    found = row(
        warehouse,
        "select distance_km(48, 17, 47, 17), distance_km(48, 17, 47, 18), distance_km(48, 17, 48, 18), "
        "distance_km(0, 179.5, 0, -179.5), distance_km(10, 20, -10, -160)",
    )
    assert found == pytest.approx((111.2, 134.3, 74.6, 111.2, np.pi * 6371), abs=0.6)


@pytest.mark.parametrize(("scale", "shape"), [(8.0, 2.0), (3.0, 1.1), (12.0, 3.5)])
def test_weibull_recovers_its_parameters(scale, shape):
    fit = fit_weibull(scale * np.random.default_rng(1).weibull(shape, 100_000))
    assert (fit.scale_ms, fit.shape) == pytest.approx((scale, shape), rel=0.01)
    assert fit.unexplained_pct < 0.2


@pytest.mark.parametrize(("beta", "q", "k"), [(0.306, 1.404, 1.411), (0.0216, 1.434, 2.094)])
def test_gengamma_recovers_its_parameters(beta, q, k):
    speeds = stats.gengamma((q + 1) / k, k, scale=beta ** (-1 / k)).rvs(400_000, random_state=2)
    fit = fit_gengamma(speeds)
    assert (fit.q, fit.k) == pytest.approx((q, k), rel=0.02)
    assert fit.beta == pytest.approx(beta, rel=0.06)
    assert fit.mode_ms == pytest.approx((q / (k * beta)) ** (1 / k), rel=0.005)


def test_piecewise_curve_recovers_the_constants_of_t1():
    random = np.random.default_rng(3)
    speeds = 7.5 * random.weibull(2, 100_000)
    speeds = speeds[speeds < 25]
    upper = 622 / (1 + np.exp(-(np.maximum(speeds - 9.16, 0) ** 1.05)))
    powers = np.where(speeds <= 10, 5.983 * np.maximum(speeds - 2.5, 0) ** 2.14, upper)
    fit = fit_piecewise_curve(speeds, powers + random.normal(0, 10, len(speeds)))
    assert (fit.cut_in_ms, fit.crossover_ms, fit.p, fit.a1, fit.b, fit.c) == pytest.approx(
        (2.5, 10, 2.14, 622, 9.16, 1.05), rel=0.01
    )
    assert fit.a0 == pytest.approx(5.983, rel=0.03)


def test_piecewise_curve_needs_a_plateau():
    speeds = np.linspace(0, 8, 500)
    assert fit_piecewise_curve(speeds, speeds**3).reason == "the record does not reach full power"


def test_binned_curve_centres_its_bins_and_drops_thin_ones():
    speeds = np.array([4.75, 5.0, 5.24, 5.25, 5.5, 5.6, 9.0, np.nan])
    fit = fit_binned_curve(speeds, np.array([10.0, 20, 30, 40, 50, 60, 70, 80]))
    assert (fit.bin_ms.tolist(), fit.n.tolist(), fit.mean_power_kw.tolist()) == ([5, 5.5], [3, 3], [20, 50])


def test_users_can_call_the_fits(warehouse):
    # The quantiles of a Weibull distribution with A = 8 and k = 2, with a calm and a NULL among them.
    speeds = "(select 8 * sqrt(-ln((range + 0.5) / 5000)) as s from range(5000) union all values (0), (null))"
    fit = value(warehouse, f"select fit_weibull(list(s)) from {speeds}")
    assert (fit["scale_ms"], fit["shape"]) == pytest.approx((8, 2), rel=0.001)
    curve = value(warehouse, f"select fit_binned_curve(list(s), list(10 * s)) from {speeds}")
    assert curve["mean_power_kw"] == pytest.approx([10 * speed for speed in curve["mean_speed_ms"]])


@pytest.mark.parametrize("speeds", ["[]", "[1, 2]", "list_resize([5.0], 100, 5.0)"])
def test_a_fit_without_support_gives_a_reason(warehouse, speeds):
    for fit in row(warehouse, f"select fit_weibull({speeds}), fit_gengamma({speeds})"):
        assert fit.pop("reason")
        assert set(fit.values()) == {None}
