"""Extreme wind: return levels with their 95% intervals, and the variance that a model's series lacks."""

import functools
from dataclasses import dataclass

import numpy as np

from windetl.durations import DAY_S
from windetl.fits.arrays import Floats

RETURN_YEARS = np.array([2, 5, 10, 20, 50, 100])
_STORM_GAP_S = 2 * DAY_S
_STORMS_A_YEAR = 4
_DRAWS = 50_000
_ENDS = [0.025, 0.975]
# Cycles a day: the band in which a reanalysis still has its full variance, and where its spectrum is replaced.
_SOUND_BAND, _TAIL_FROM = (0.6, 0.98), 0.8


@dataclass(frozen=True)
class ReturnLevel:
    """The speed that is exceeded once in `return_years`: `location_ms` plus a multiple of `scale_ms`."""

    return_years: int
    speed_ms: float
    low_ms: float
    high_ms: float
    n: int
    location_ms: float
    scale_ms: float


def fit_gumbel(maxima_ms: Floats) -> list[ReturnLevel]:
    """Fit Gumbel's distribution to annual maxima by probability-weighted moments.

    The interval comes from the same fit to simulated samples, and is exact if the maxima follow that distribution.
    """
    location, scale = _gumbel_moments(maxima_ms)
    return _levels(len(maxima_ms), float(location), float(scale), *_gumbel_multiples(len(maxima_ms)))


def _gumbel_moments(maxima: Floats) -> tuple[Floats, Floats]:
    ordered = np.sort(maxima)
    mean = ordered.mean(axis=-1)
    scale = (2 * (ordered * np.linspace(0, 1, ordered.shape[-1])).mean(axis=-1) - mean) / np.log(2)
    return mean - np.euler_gamma * scale, scale


@functools.cache
def _gumbel_multiples(n: int) -> tuple[Floats, Floats]:
    reduced = -np.log(-np.log1p(-1 / RETURN_YEARS))
    location, scale = _gumbel_moments(np.random.default_rng(0).gumbel(size=(_DRAWS, n)))
    return reduced, np.quantile((reduced[:, None] - location) / scale, _ENDS, axis=1)


def storm_peaks(seconds: Floats, speeds_ms: Floats, threshold_ms: float) -> Floats:
    """Return the highest speed of each storm, for times in order. Over 48 hours below the threshold end a storm."""
    above = speeds_ms > threshold_ms
    starts = np.flatnonzero(np.diff(seconds[above], prepend=-np.inf) > _STORM_GAP_S)
    return np.maximum.reduceat(speeds_ms[above], starts) if len(starts) else speeds_ms[:0]


def fit_peaks(seconds: Floats, speeds_ms: Floats, years: float) -> list[ReturnLevel] | None:
    """Fit the storms above the highest threshold, in steps of 0.1 m/s, that leaves four a year."""
    order = np.argsort(seconds)
    seconds, speeds_ms = seconds[order], speeds_ms[order]
    for threshold in np.arange(np.floor(10 * speeds_ms.max()), 10 * speeds_ms.min(), -1) / 10:
        peaks = storm_peaks(seconds, speeds_ms, threshold)
        if len(peaks) >= _STORMS_A_YEAR * years:
            return peak_levels(peaks, threshold, years)
    return None


def peak_levels(peaks_ms: Floats, threshold_ms: float, years: float) -> list[ReturnLevel]:
    """Fit an exponential excess to storms that come at random: U = threshold + mean excess × ln(rate × period).

    The interval allows for the error of both the rate and the mean excess, each of which has a gamma distribution.
    """
    n = len(peaks_ms)
    count, excess = np.random.default_rng(0).gamma([[n + 1], [n]], size=(2, _DRAWS // 5))
    ends = np.quantile(np.log(RETURN_YEARS[:, None] * count / years) * n / excess, _ENDS, axis=1)
    return _levels(n, threshold_ms, float(peaks_ms.mean()) - threshold_ms, np.log(RETURN_YEARS * n / years), ends)


def _levels(n: int, location: float, scale: float, multiples: Floats, ends: Floats) -> list[ReturnLevel]:
    speeds, lows, highs = location + scale * np.vstack([multiples, ends])
    rows = zip(RETURN_YEARS, speeds, lows, highs, strict=True)
    return [ReturnLevel(years, speed, low, high, n, location, scale) for years, speed, low, high in rows]


def spectral_factors(seconds: Floats, speeds_ms: Floats, step_s: int, to_steps_s: Floats) -> Floats:
    """Return by how much a model's annual maxima would grow if it had the variance of means over each of `to_steps_s`.

    The spectrum above 0.8 cycles a day is replaced by a slope of −5/3 (Larsén and others, 2012). With its moments m0
    and m2, the expected annual peak is mean + √(2 m0 ln(365.25 √(m2 / m0))).
    """
    order = np.argsort(seconds)
    speeds = np.interp(np.arange(seconds.min(), seconds.max() + 1, step_s), seconds[order], speeds_ms[order])
    frequency = np.fft.rfftfreq(len(speeds), step_s / DAY_S)
    variance = 2 * np.abs(np.fft.rfft(speeds - speeds.mean()) / len(speeds)) ** 2
    band, kept = (frequency >= _SOUND_BAND[0]) & (frequency < _SOUND_BAND[1]), frequency < _TAIL_FROM
    level = np.mean(variance[band] * frequency[band] ** (5 / 3)) / frequency[1]
    highest = DAY_S / 2 / to_steps_s
    m0 = variance[kept].sum() + 1.5 * level * (_TAIL_FROM ** (-2 / 3) - highest ** (-2 / 3))
    m2 = (variance * frequency**2)[kept].sum() + 0.75 * level * (highest ** (4 / 3) - _TAIL_FROM ** (4 / 3))

    def peak(m0: Floats, m2: Floats) -> Floats:
        found: Floats = speeds.mean() + np.sqrt(2 * m0 * np.log(365.25 * np.sqrt(m2 / m0)))
        return found

    return peak(m0, m2) / peak(variance.sum(), (variance * frequency**2).sum())
