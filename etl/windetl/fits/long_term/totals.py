"""The methods for a farm whose energy is known, but not its wind. They too predict every window."""

from dataclasses import replace
from typing import Any

import numpy as np

from windetl.durations import DAY_S
from windetl.fits.arrays import Floats, Integers, Mask
from windetl.fits.long_term.campaign import Campaign
from windetl.fits.long_term.methods import BLEND, Blend, Method, Model
from windetl.fits.long_term.references import Predictors, typical_load, typical_speed

# A total over more than this cannot be placed in a month.
LONGEST_PERIOD_S = 35 * DAY_S
# What is believed before the totals are seen: a usual mean wind, and one standard deviation of each parameter.
_USUAL_MS = 7.0
_LEVEL_SD, _SPEED_SD, _SHARE_SD = 1.0, 0.2, 0.4
_TERM_SD_MS, _SEASON_SD_MS = 0.1, 0.04
# How a site's wind strays from the best prediction: from hour to hour, with that memory, and from month to month.
_HOURLY_SD_MS, _MEMORY_H, _MONTHLY_SD_MS = 1.2, 6, 0.08
_ROUNDS = 5
# Errors are taken as Student's t with so many degrees of freedom, so that an odd period hardly bends the fit.
_FREEDOM = 4


def spread_totals(measured: dict[str, Any], step_s: int) -> Campaign:
    """Return the windows of periods in order of time, each with the mean power of its period."""
    usable = measured["length_s"] <= LONGEST_PERIOD_S
    middle, length = measured["centre_s"][usable], measured["length_s"][usable]
    first, after = (-((step_s // 2 - edge) // step_s) for edge in (middle - length // 2, middle + length // 2))
    counts = after - first
    period = np.repeat(np.arange(len(middle)), counts)
    windows = first[period] + np.arange(len(period)) - (np.cumsum(counts) - counts)[period]
    # Periods of different loads may share an hour at their ends.
    is_new = np.diff(np.maximum.accumulate(windows), prepend=windows[:1] - 1) > 0
    windows, period = windows[is_new], period[is_new]
    values = (measured[name][usable][period] for name in ("exposure", "measured_kw", "gross_kw", "net_kw"))
    period_s = middle[period] if (counts > 1).any() else None
    unknown = np.full(len(period), np.nan)
    exposure, measured_kw, gross_kw, net_kw = values
    return Campaign(step_s, windows * step_s + step_s // 2, unknown, exposure, measured_kw, gross_kw, net_kw, period_s)


def implied_speed(campaign: Campaign) -> Floats:
    """Return the wind at which a typical turbine would give the campaign's power. It stands in for an anemometer."""
    assert campaign.gross_kw is not None
    known = campaign.gross_kw[np.isfinite(campaign.gross_kw)]
    top = np.percentile(known, 99.5) if len(known) else 0
    return typical_speed(campaign.gross_kw / top) if top > 0 else campaign.speed_ms


def blend_of(campaign: Campaign, predictors: Predictors, sources: list[int], *, seasonal: bool = True) -> Method:
    """Return the blend that suits what was measured: wind, power in each window, or totals."""
    if campaign.period_s is not None:
        return TotalsBlend(campaign, predictors, sources, seasonal=seasonal)
    known = campaign if campaign.has_wind else replace(campaign, speed_ms=implied_speed(campaign))
    return Blend(known, predictors, sources, seasonal=seasonal)


class TotalsBlend:
    """The blend's terms through a typical power curve, window by window, with weights that are fitted to the totals.

    There are more weights than totals, so each has a prior: the references' mean wind, as it is. The fit is the mode of
    the posterior, by Gauss-Newton steps.
    """

    name = BLEND

    def __init__(
        self, campaign: Campaign, predictors: Predictors, sources: list[int], *, seasonal: bool = True
    ) -> None:
        assert campaign.period_s is not None
        assert campaign.gross_kw is not None
        self.sources = sources
        self._used = np.isin(predictors.owner, [-1, *sources]) & (seasonal | ~predictors.is_seasonal)
        self._means = np.array([predictors.sources[i].speed_ms.mean() for i in sources])
        self._starts = np.flatnonzero(np.diff(campaign.period_s, prepend=campaign.period_s[0] - 1))
        self._windows = np.diff(self._starts, append=len(campaign.period_s))
        self._month, self._power = campaign.month[self._starts], campaign.gross_kw[self._starts]
        base, own = self._leads(predictors)
        self._base, self._terms = base, np.vstack([base, own, predictors.terms[self._used]])
        self._factor = predictors.density_factor(sources).astype(np.float32)
        hours = self._windows * campaign.step_s / 3600
        self._noise_ms = np.sqrt(_HOURLY_SD_MS**2 * np.minimum(_MEMORY_H / hours, 1) + _MONTHLY_SD_MS**2 * 730 / hours)
        term_sd = np.where(predictors.is_seasonal[self._used], _SEASON_SD_MS, _TERM_SD_MS)
        self._precision = np.concatenate([[_LEVEL_SD, _SPEED_SD], np.full(len(sources), _SHARE_SD), term_sd]) ** -2.0

    def _leads(self, predictors: Predictors) -> tuple[Floats, Floats]:
        """Return the mean of the leading series, each scaled to a usual wind, and how each differs from that."""
        leads = np.array([predictors.sources[i].speed_ms for i in self.sources])
        leads *= (_USUAL_MS / self._means[:, None]).astype(np.float32)
        return leads.mean(axis=0), leads - leads.mean(axis=0)

    def _by_period(self, values: Floats) -> Floats:
        means: Floats = np.add.reduceat(values, self._starts, axis=-1) / self._windows
        return means

    def fit(self, months: Mask) -> Model:
        """Learn the farm's full power, as its logarithm, and the weights."""
        chosen = months[self._month] & np.isfinite(self._power)
        power, found = self._power[chosen], np.zeros(len(self._precision))
        running = power > 0
        ratios = power[running] / self._by_period(typical_load(self._base)[0])[chosen][running]
        usual_kw = float(np.median(ratios)) if running.any() else 0.0
        for _ in range(_ROUNDS * (usual_kw > 0)):
            load, slope = typical_load((self._base + found[1:].astype(np.float32) @ self._terms) * self._factor)
            slope *= self._factor
            mean_load, steepness = self._by_period(load)[chosen], self._by_period(slope)[chosen]
            noise = self._noise_ms[chosen] * (steepness + steepness.mean()) / 2
            residual = (power / (usual_kw * np.exp(found[0])) - mean_load) / noise
            jacobian = np.vstack([mean_load, self._by_period(self._terms * slope)[:, chosen]]) / noise
            weighted = jacobian * ((_FREEDOM + 1) / (_FREEDOM + residual**2))
            normal = weighted @ jacobian.T + np.diag(self._precision)
            found += np.linalg.solve(normal, weighted @ residual - self._precision * found)
        scale, shares = 1 + found[1], found[2 : 2 + len(self.sources)].astype(np.float32)
        weights = np.zeros(len(self._used), np.float32)
        weights[self._used] = found[2 + len(self.sources) :]

        def predict(predictors: Predictors) -> tuple[Floats, Floats]:
            base, own = self._leads(predictors)
            driver = scale * base + shares @ own + weights @ predictors.terms
            load, _ = typical_load(driver * predictors.density_factor(self.sources))
            return base.astype(np.float64), usual_kw * np.exp(found[0]) * load

        return predict


class MonthlyLine:
    """A straight line from a reference's monthly mean wind, normalised for density, to the month's mean power."""

    def __init__(self, campaign: Campaign, predictors: Predictors, source: int, dataset: str) -> None:
        assert campaign.gross_kw is not None
        self.name, self.sources = f"monthly regression on {dataset}", [source]
        known = np.isfinite(campaign.gross_kw)
        self._counts = campaign.by_month(known)
        sums = campaign.by_month(known * self._wind(predictors)), campaign.by_month(campaign.gross_kw)
        self._speed, self._power = (values / np.maximum(self._counts, 1) for values in sums)

    def _wind(self, predictors: Predictors) -> Floats:
        return predictors.sources[self.sources[0]].speed_ms * predictors.density_factor(self.sources)

    def fit(self, months: Mask) -> Model:
        """Learn the line. The mean of its windows is the line at the month's mean, so it can be applied to each."""
        weights = self._counts * months
        x, y = (np.average(values, weights=weights) for values in (self._speed, self._power))
        spread = np.sum(weights * (self._speed - x) ** 2)
        slope = max(np.sum(weights * (self._speed - x) * (self._power - y)) / spread, 0) if spread > 0 else 0

        def predict(predictors: Predictors) -> tuple[Floats, Floats]:
            speed = self._wind(predictors).astype(np.float64)
            return speed, y + slope * (speed - x)

        return predict


def whole_periods(campaign: Campaign, covered: Mask) -> Integers:
    """Return the windows that the references cover. A total counts only where they cover nearly all of it."""
    if campaign.period_s is None:
        return np.flatnonzero(covered)
    _, period, counts = np.unique(campaign.period_s, return_inverse=True, return_counts=True)
    return np.flatnonzero(covered & (np.bincount(period, covered) >= 0.95 * counts)[period])
