"""Power spectra."""

import numpy as np
import pytest

from windetl.fits.spectra import power_spectrum

pytestmark = pytest.mark.fast


def planted(days, step_s=3600):
    """Return times and speeds with a daily cycle of variance 0.5, an annual one of 2, and white noise of 1."""
    seconds = np.arange(0, days * 86400, step_s, dtype=float)
    cycles = np.sin(2 * np.pi * seconds / 86400) + 2 * np.cos(2 * np.pi * seconds / (365.2425 * 86400))
    return seconds, 10 + cycles + np.random.default_rng(1).standard_normal(len(seconds))


def variance(bands, density="spectral_density"):
    return sum(getattr(band, density) * band.bandwidth_per_day for band in bands)


@pytest.mark.parametrize("size", [24, 25, 1000, 1001])
def test_a_spectrum_integrates_to_the_variance(size):
    speeds = np.random.default_rng(size).weibull(2, size) * 8
    spectrum = power_spectrum(np.arange(size) * 600.0, speeds, 600)
    assert variance(spectrum.bands) == pytest.approx(speeds.var(), rel=1e-9)
    assert spectrum.seasonal_pct is None


def test_planted_cycles_are_found_and_the_seasonal_one_is_removed():
    spectrum = power_spectrum(*planted(1461), 3600)
    daily, annual = ([band for band in spectrum.bands if band.peak == name] for name in ("daily", "annual"))
    assert (daily[0].cycles_per_day, annual[0].cycles_per_day) == pytest.approx((1, 1 / 365.25))
    assert (variance(daily), variance(annual)) == pytest.approx((0.5, 2), rel=0.03)
    assert variance(annual, "deseasoned_density") < 1e-4
    assert variance(spectrum.bands, "deseasoned_density") == pytest.approx(1.5, rel=0.02)
    assert spectrum.seasonal_pct == pytest.approx(100 * 2 / 3.5, abs=1)
    # White noise of variance 1 is spread evenly over 12 cycles a day.
    assert spectrum.bands[-2].spectral_density == pytest.approx(1 / 12, rel=0.05)


def test_an_unnamed_cycle_is_the_highest_band():
    seconds = np.arange(4800) * 3600.0
    speeds = 8 + np.sin(2 * np.pi * seconds / (5 * 86400)) + np.random.default_rng(2).standard_normal(4800)
    top = max(power_spectrum(seconds, speeds, 3600).bands, key=lambda band: band.spectral_density)
    assert abs(top.cycles_per_day - 0.2) <= top.bandwidth_per_day / 2


def test_gaps_are_interpolated_and_counted_in_any_order():
    seconds, speeds = planted(100)
    kept = np.random.default_rng(3).permutation(np.r_[0:1000, 1240:2400])
    spectrum = power_spectrum(seconds[kept], speeds[kept], 3600)
    speeds[999:1241] = np.linspace(speeds[999], speeds[1240], 242)
    assert (spectrum.gap_pct, variance(spectrum.bands)) == pytest.approx((10, speeds.var()))


@pytest.mark.parametrize(
    ("slots", "speeds", "reason"),
    [
        (np.arange(5), np.arange(5), "fewer than 24"),
        (np.arange(50), np.ones(50), "does not vary"),
        (np.r_[0:25, 975:1000], np.arange(50), "50% of its record is missing"),
    ],
)
def test_no_spectrum_without_the_data_for_one(slots, speeds, reason):
    spectrum = power_spectrum(slots * 600.0, speeds.astype(float), 600)
    assert spectrum.bands is None
    assert reason in spectrum.reason
