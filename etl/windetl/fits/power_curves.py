"""Power curves from measured speeds (m/s) and powers (kW)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windetl.fits.arrays import Floats


@dataclass(frozen=True)
class BinnedCurve:
    """The mean of each 0.5 m/s bin, centred on multiples of 0.5 m/s (IEC 61400-12-1)."""

    bin_ms: Floats
    n: NDArray[np.int64]
    mean_speed_ms: Floats
    mean_power_kw: Floats


@dataclass(frozen=True)
class PiecewiseCurve:
    """Kiss, Varga and Jánosi (2009), Eq. 3: a0 (s - cut_in)^p up to the crossover, then a1 / (1 + exp(-(s - b)^c))."""

    cut_in_ms: float | None = None
    crossover_ms: float | None = None
    a0: float | None = None
    p: float | None = None
    a1: float | None = None
    b: float | None = None
    c: float | None = None
    rmse_kw: float | None = None
    reason: str | None = None


def fit_binned_curve(speeds: Floats, powers: Floats) -> BinnedCurve | None:
    """Average in bins, keeping those with three readings: the standard's 30 minutes of 10-minute data."""
    if len(speeds) != len(powers):
        return None
    keep = np.isfinite(speeds) & np.isfinite(powers)
    centres, index, n = np.unique(np.floor(2 * speeds[keep] + 0.5) / 2, return_inverse=True, return_counts=True)
    full = n >= 3
    speed, power = (np.bincount(index, values[keep]) / n for values in (speeds, powers))
    return BinnedCurve(centres[full], n[full], speed[full], power[full])


def fit_piecewise_curve(speeds: Floats, powers: Floats, counts: Floats | None = None) -> PiecewiseCurve:
    """Fit by least squares on the means of 0.1 m/s bins.

    The two branches need not meet, so the error is not smooth in the crossover: each candidate, 0.5 m/s apart, gets
    its own two fits. Bins are weighted by the root of their count, so that the rare high winds still fix the plateau.
    """
    if len(speeds) != len(powers):
        return PiecewiseCurve(reason="the lists differ in length")
    counts = np.ones(len(speeds)) if counts is None else counts
    keep = np.isfinite(speeds) & np.isfinite(powers)
    _, index = np.unique(np.floor(speeds[keep] * 10 + 1e-9), return_inverse=True)
    n = np.bincount(index, counts[keep])
    speed, power = (np.bincount(index, (values * counts)[keep]) / n for values in (speeds, powers))
    if len(speed) < 12 or power.max() <= 0:
        return PiecewiseCurve(reason="too few speeds with power")
    top = float(np.quantile(power, 0.95))
    plateau = speed[power >= 0.95 * top]
    if top <= 0 or np.ptp(plateau) < 1.5:
        return PiecewiseCurve(reason="the record does not reach full power")

    share, weight = power / top, n**0.25
    low, high = (float(speed[np.argmax((share >= level) & (speed > 2))]) for level in (0.45, 0.9))
    crossovers = np.arange(np.floor(2 * low) / 2, high + 0.25, 0.5)
    candidates = [_fit_branches(speed, share, weight, x) for x in crossovers if 4 <= np.sum(speed <= x) <= len(n) - 4]
    if not candidates:
        return PiecewiseCurve(reason="too few speeds with power")
    error, crossover, (cut_in, a0, p), (a1, b, c) = min(candidates, key=lambda fit: np.sum((fit[0] * weight) ** 2))
    rmse = top * float(np.sqrt(np.average(error**2, weights=n)))
    return PiecewiseCurve(cut_in, crossover, a0 * top, p, a1 * top, b, c, rmse)


def _fit_branches(
    speed: Floats, share: Floats, weight: Floats, crossover: float
) -> tuple[Floats, float, Floats, Floats]:
    """Return the error of each bin, the crossover, and the constants of the lower and the upper branch."""
    from scipy.optimize import least_squares

    below = speed <= crossover

    def lower(x: Floats) -> Floats:
        error: Floats = x[1] * np.maximum(speed[below] - x[0], 0) ** x[2] - share[below]
        return error

    def upper(x: Floats) -> Floats:
        error: Floats = x[0] / (1 + np.exp(-((speed[~below] - x[1]) ** x[2]))) - share[~below]
        return error

    rise = least_squares(
        lambda x: lower(x) * weight[below],
        [crossover / 4, 0.7 / (0.75 * crossover) ** 2, 2],
        bounds=([0, 0, 0.5], [crossover, 10, 6]),
        x_scale=[1, 0.01, 1],
    ).x
    level = least_squares(
        lambda x: upper(x) * weight[~below], [1, crossover - 0.5, 1], bounds=([0.5, 0, 0.1], [2, crossover - 1e-3, 5])
    ).x
    return np.concatenate([lower(rise), upper(level)]), crossover, rise, level
