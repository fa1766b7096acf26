"""Statistics of annual mean wind speeds, and what a change in them does to energy."""

import math
from dataclasses import dataclass

import numpy as np

from windetl.fits.arrays import Floats

MIN_TREND_YEARS = 10
# Speeds are scaled up and down by this share: about one year's deviation, and wide enough to smooth a binned curve.
_SENSITIVITY_STEP = 0.03


@dataclass(frozen=True)
class Trend:
    """A slope per year, with `margin` half the width of its 95% confidence interval."""

    slope: float | None = None
    margin: float | None = None
    p_value: float | None = None
    lag1_r: float | None = None
    residual_sd: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Interval:
    """A 95% confidence interval, %."""

    low_pct: float
    high_pct: float


def fit_annual_trend(years: Floats, means: Floats) -> Trend:
    """Fit a line and test its slope on n (1 - r) / (1 + r) effective years, r being the residuals' lag-1 correlation.

    Windy years come in runs, which a plain t-test takes for trends. A negative r earns no extra years.
    """
    from scipy.special import stdtr, stdtrit

    known = np.isfinite(years) & np.isfinite(means)
    years, means = years[known], means[known]
    if len(np.unique(years)) < MIN_TREND_YEARS:
        return Trend(reason=f"fewer than {MIN_TREND_YEARS} whole years")
    if np.ptp(means) < 1e-9:
        return Trend(reason="every year has the same mean")
    time = years - years.mean()
    slope = float(time @ means / (time @ time))
    residuals = means - means.mean() - slope * time
    squares = float(residuals @ residuals)
    if squares < 1e-18:
        return Trend(slope, margin=0.0, p_value=0.0, residual_sd=0.0)
    lag1_r = float((residuals[1:] * residuals[:-1])[np.diff(years) == 1].sum()) / squares
    persistence = max(lag1_r, 0)
    freedom = max(len(years) * (1 - persistence) / (1 + persistence) - 2, 1)
    error = math.sqrt(squares / freedom / float(time @ time))
    p_value = 2 * stdtr(freedom, -abs(slope) / error)
    return Trend(slope, error * stdtrit(freedom, 0.975), p_value, lag1_r, math.sqrt(squares / (len(years) - 2)))


def cv_interval(cv_pct: float, n_years: int) -> Interval | None:
    """Return the chi-squared interval of a standard deviation, which serves for a CV of a few percent."""
    from scipy.special import chdtri

    if n_years < 2:
        return None
    return Interval(*(cv_pct * math.sqrt((n_years - 1) / chdtri(n_years - 1, tail)) for tail in (0.025, 0.975)))


def curve_sensitivity(speeds: Floats, counts: Floats, curve_speeds: Floats, curve_powers: Floats) -> float | None:
    """Return d ln(energy) / d ln(speed) by a central difference. The curve gives nothing outside its points."""
    if len(curve_speeds) < 2:
        return None
    factors = (1 - _SENSITIVITY_STEP, 1 + _SENSITIVITY_STEP)
    low, high = (float(counts @ np.interp(f * speeds, curve_speeds, curve_powers, left=0, right=0)) for f in factors)
    return math.log(high / low) / math.log(factors[1] / factors[0]) if min(low, high) > 0 else None
