"""A month's mean power from its wind, by the methods of García-Bustamante et al. (2009), Wind Energy 12.

The curve methods are their Eq. 1: the sum over speed classes of frequency × power. Whatever is learned for a month is
learned from the other months, except its own effective curve, which is the benchmark.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windetl.durations import SHORTEST_MONTH_S
from windetl.fits.arrays import Floats
from windetl.fits.distributions import fit_weibulls

MIN_MONTHS = 4
_BIN_MS = 0.5
_MIN_BINS = 6
_WEIBULL_EDGES_MS = np.linspace(0, 60, 1201)

Curve = Callable[[Floats], Floats]


class _UnsupportedError(Exception):
    """The data cannot support a method. The message is the reason."""


@dataclass(frozen=True)
class Estimate:
    """One month by one method, or why the method has none."""

    method: str
    month: date | None = None
    estimated_kw: float | None = None
    measured_kw: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class _Histograms:
    """Fine bins of speed, m/s, with their mean power, kW, and their count. `month` numbers the months from 0."""

    n_months: int
    month: NDArray[np.intp]
    speeds: Floats
    powers: Floats
    counts: Floats

    def totals(self, values: Floats | float) -> Floats:
        return np.bincount(self.month, self.counts * values, self.n_months).astype(float)

    @cached_property
    def mean_speeds(self) -> Floats:
        return self.totals(self.speeds) / self.totals(1)

    @cached_property
    def mean_powers(self) -> Floats:
        return self.totals(self.powers) / self.totals(1)

    @cached_property
    def _effective(self) -> Floats:
        """By month and 0.5 m/s bin: the mean speed, the mean power and 1, or three zeros for an empty bin."""
        bins = np.floor(self.speeds / _BIN_MS + 0.5).astype(np.intp)
        sums = np.zeros((self.n_months, bins.max(initial=0) + 1, 3))
        np.add.at(sums, (self.month, bins), (self.counts * [self.speeds, self.powers, np.ones(len(bins))]).T)
        means: Floats = sums / np.maximum(sums[..., 2:], 1)
        return means

    def points(self, months: NDArray[np.bool_]) -> tuple[Floats, Floats, Floats]:
        """Average the effective curves of these months: each bin's speed, power and number of months."""
        speeds, powers, n = self._effective[months].sum(axis=0).T
        return speeds[n > 0] / n[n > 0], powers[n > 0] / n[n > 0], n[n > 0]

    def others(self, month: int) -> NDArray[np.bool_]:
        others: NDArray[np.bool_] = np.arange(self.n_months) != month
        return others

    def learned_points(self, month: int) -> tuple[Floats, Floats, Floats]:
        points = self.points(self.others(month))
        if len(points[0]) < _MIN_BINS:
            raise _UnsupportedError("the wind covers too few speeds to learn a curve from")
        return points

    def moments(self, month: int) -> tuple[float, float]:
        """Return the mean and standard deviation of the speed in the other months."""
        n, first, second = self._power_sums[:, self.others(month)].sum(axis=1)
        if not n or second / n - (first / n) ** 2 < 1e-9:
            raise _UnsupportedError("there is no nacelle wind to scale this wind to, or one of the two is constant")
        return first / n, np.sqrt(second / n - (first / n) ** 2)

    @cached_property
    def _power_sums(self) -> Floats:
        return np.array([self.totals(self.speeds**order) for order in range(3)])

    def observed(self, month: int) -> tuple[Floats, Floats]:
        """Return the month's speeds and their frequencies."""
        rows = slice(*np.searchsorted(self.month, [month, month + 1]))
        return self.speeds[rows], self.counts[rows] / self.counts[rows].sum()

    def weibull(self, month: int) -> tuple[Floats, Floats]:
        """Return speeds and their frequencies under the month's Weibull fit. Calms keep their own share."""
        return self._weibulls[month]

    @cached_property
    def _weibulls(self) -> list[tuple[Floats, Floats]]:
        classes = np.append(0, (_WEIBULL_EDGES_MS[1:] + _WEIBULL_EDGES_MS[:-1]) / 2)
        totals = self.totals(1)
        months = [self.observed(month) for month in range(len(totals))]
        fits = fit_weibulls([(speeds, np.rint(shares * n)) for (speeds, shares), n in zip(months, totals, strict=True)])
        fitted = []
        for (speeds, frequencies), fit in zip(months, fits, strict=True):
            if fit.scale_ms is None or fit.shape is None:
                raise _UnsupportedError(f"a month has no Weibull fit: {fit.reason}")
            with np.errstate(over="ignore"):
                shares = -np.diff(np.exp(-((_WEIBULL_EDGES_MS / fit.scale_ms) ** fit.shape)))
            calm = frequencies[speeds == 0].sum()
            fitted.append((classes, np.append(calm, (1 - calm) * shares)))
        return fitted


def _through(speeds: Floats, powers: Floats) -> Curve:
    """Join points with straight lines, level beyond the ends."""
    return lambda s: np.interp(s, speeds, powers)


def _cubic(speeds: Floats, powers: Floats, weights: Floats) -> Curve:
    """Fit a cubic, and keep it within the speeds and powers of its points, outside which it runs away."""
    cubic = np.polynomial.Polynomial.fit(speeds, powers, 3, w=np.sqrt(weights))
    return lambda s: np.clip(cubic(np.clip(s, speeds.min(), speeds.max())), powers.min(), powers.max())


def fit_cubic_curve(speeds: Floats, powers: Floats, weights: Floats) -> Floats | None:
    """Return the weighted least-squares cubic at the speeds of its points, kW."""
    if len(np.unique(speeds)) < _MIN_BINS or not np.isfinite([speeds, powers, weights]).all():
        return None
    return _cubic(speeds, powers, weights)(speeds)


@dataclass(frozen=True)
class _Methods:
    """The methods for one turbine type and one wind. `paired` is the part of `wind` that has a `nacelle` speed."""

    wind: _Histograms
    paired: _Histograms
    nacelle: _Histograms
    curve_speeds: Floats
    curve_powers: Floats
    step_s: int
    is_at_hub: bool
    is_averaged: bool
    is_nacelle: bool

    def __iter__(self) -> Iterator[tuple[str, Callable[[int], float]]]:
        for curve in (self.effective_curve, self.manufacturer_curve, self.average_curve, self.cubic_fit):
            yield curve.__name__, partial(self._summed, curve, self.wind.observed)
            yield f"{curve.__name__}_weibull", partial(self._summed, curve, self.wind.weibull)
        yield "interpolation", self.interpolation
        yield "monthly_linear", self.monthly_linear
        if not self.is_nacelle:
            for curve in (self.mean_scaling, self.variance_ratio):
                yield curve.__name__, partial(self._summed, curve, self.wind.observed)

    def _summed(
        self, curve: Callable[[int], Curve], distribution: Callable[[int], tuple[Floats, Floats]], month: int
    ) -> float:
        if self.step_s >= SHORTEST_MONTH_S:
            raise _UnsupportedError("monthly means have no distribution of speeds")
        power = curve(month)
        speeds, frequencies = distribution(month)
        return float(frequencies @ power(speeds))

    def _ratio(self, month: int) -> float:
        return self.nacelle.moments(month)[0] / self.paired.moments(month)[0]

    def _manufacturer(self, month: int) -> Curve:
        if not len(self.curve_speeds):
            raise _UnsupportedError("no manufacturer's curve is loaded for this type")
        ratio = 1 if self.is_at_hub else self._ratio(month)
        return lambda s: np.interp(ratio * s, self.curve_speeds, self.curve_powers, left=0, right=0)

    def effective_curve(self, month: int) -> Curve:
        return _through(*self.wind.points(~self.wind.others(month))[:2])

    def manufacturer_curve(self, month: int) -> Curve:
        curve = self._manufacturer(month)
        if self.is_averaged:
            raise _UnsupportedError("wind averaged over more than an hour loses energy in a 10-minute curve")
        return curve

    def average_curve(self, month: int) -> Curve:
        return _through(*self.wind.learned_points(month)[:2])

    def cubic_fit(self, month: int) -> Curve:
        """Fit a cubic to the other months' curves.

        Weighting each bin by its months fits the whole ensemble of effective curves.
        """
        return _cubic(*self.wind.learned_points(month))

    def mean_scaling(self, month: int) -> Curve:
        ratio = self._ratio(month)
        speeds, powers, _ = self.nacelle.learned_points(month)
        return _through(speeds / ratio, powers)

    def variance_ratio(self, month: int) -> Curve:
        (mean, sd), (nacelle_mean, nacelle_sd) = self.paired.moments(month), self.nacelle.moments(month)
        speeds, powers, _ = self.nacelle.learned_points(month)
        return _through(mean + (speeds - nacelle_mean) * sd / nacelle_sd, powers)

    def interpolation(self, month: int) -> float:
        """Read the month's mean speed off the manufacturer's curve (Eq. 3)."""
        return float(self._manufacturer(month)(self.wind.mean_speeds)[month])

    def monthly_linear(self, month: int) -> float:
        """Put the month's mean speed into a line through the other months (Eq. 5)."""
        speeds, others = self.wind.mean_speeds, self.wind.others(month)
        if np.ptp(speeds[others]) < 1e-6:
            raise _UnsupportedError("the mean speed is the same in the other months")
        return float(np.polyval(np.polyfit(speeds[others], self.wind.mean_powers[others], 1), speeds[month]))


def estimate_monthly_power(
    months: NDArray[np.datetime64], bins: Floats, curve_speeds: Floats, curve_powers: Floats, source: Mapping[str, Any]
) -> list[Estimate]:
    """Estimate every month by every method. A method estimates all the months or none, so that their scores compare.

    Each row of `bins` belongs to one of `months`, in order, and holds the mean speed, the mean power, the count, the
    count with a nacelle speed, and 1 if it is a bin of nacelle speed or 0 if of the source's. The manufacturer's curve
    may be empty. `source` has `step_s`, `is_at_hub`, `is_averaged` and `is_nacelle`, as in `energy_sources`.
    """
    dates, numbers = np.unique(months, return_inverse=True)
    speeds, powers, counts, paired_counts, by_nacelle = bins.reshape(len(months), 5).T
    wind, paired, nacelle = (
        _Histograms(len(dates), numbers[rows], speeds[rows], powers[rows], n[rows])
        for rows, n in ((by_nacelle == 0, counts), (by_nacelle == 0, paired_counts), (by_nacelle == 1, counts))
    )
    estimates: list[Estimate] = []
    for name, method in _Methods(wind, paired, nacelle, curve_speeds, curve_powers, **source):
        try:
            if len(dates) < MIN_MONTHS:
                raise _UnsupportedError(f"fewer than {MIN_MONTHS} complete months have both this wind and power")
            estimates += [Estimate(name, day.item(), method(i), wind.mean_powers[i]) for i, day in enumerate(dates)]
        except _UnsupportedError as reason:
            estimates.append(Estimate(name, reason=str(reason)))
    return estimates
