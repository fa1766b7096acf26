"""The measure-correlate-predict methods. Each is trained on chosen months and predicts every window."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from windetl.fits.arrays import Floats, Mask
from windetl.fits.long_term.campaign import Campaign
from windetl.fits.long_term.references import N_SECTORS, Predictors

BLEND = "blend"
LINES = ("ratio", "least squares", "orthogonal regression", "variance ratio")
MIN_SECTOR_WINDOWS = 72
_MIN_BIN_WINDOWS = 5
_RUN_S = 3 * 3600

Curve = tuple[Floats, Floats]
# Gives the speed, and the gross power where the site has any.
Model = Callable[[Predictors], tuple[Floats, Floats | None]]


class Method(Protocol):
    """A way to predict the site from references."""

    name: str
    sources: list[int]

    def fit(self, months: Mask) -> Model:
        """Learn from the chosen months of the campaign, and from nothing else that was measured."""


def learn_curve(speed_ms: Floats, power_kw: Floats) -> Curve:
    """Return the mean speed and power of each 0.5 m/s bin that holds enough."""
    bins = np.clip(2 * speed_ms, 0, 80).astype(np.intp)
    counts = np.bincount(bins)
    full = counts >= min(_MIN_BIN_WINDOWS, counts.max())
    return np.bincount(bins, speed_ms)[full] / counts[full], np.bincount(bins, power_kw)[full] / counts[full]


class Lines:
    """The sums that all straight-line methods share: of one reference against the site, by month and sector."""

    def __init__(self, campaign: Campaign, predictors: Predictors, source: int) -> None:
        self.campaign, self.source = campaign, source
        reference = predictors.sources[source]
        self.has_sectors = reference.sector is not None
        known = np.isfinite(campaign.speed_ms)
        cell = (campaign.month * N_SECTORS + (0 if reference.sector is None else reference.sector))[known]
        x, y = reference.speed_ms[known].astype(np.float64), campaign.speed_ms[known]
        size = len(campaign.months) * N_SECTORS
        sums = [np.bincount(cell, values, size) for values in (np.ones(len(x)), x, y, x * x, y * y, x * y)]
        self._sums = np.reshape(sums, (6, -1, N_SECTORS))
        self.normalised_ms = campaign.speed_ms * predictors.density_factor([source])
        self._curves: dict[bytes, Curve] = {}

    def coefficients(self, line: str, months: Mask, *, by_sector: bool) -> tuple[Floats, Floats, Floats, Mask]:
        """Return each sector's slope, intercept and windows, and whether it is thin and takes the overall line."""
        sums = self._sums[:, months].sum(axis=1)
        total = sums.sum(axis=1, keepdims=True)
        slope, intercept = _line(line, np.hstack([sums, total]))
        overall = (slope[-1], intercept[-1]) if np.isfinite(slope[-1]) else (0, total[2, 0] / total[0, 0])
        thin = (sums[0] < MIN_SECTOR_WINDOWS) | ~np.isfinite(slope[:-1]) | (not by_sector)
        return np.where(thin, overall[0], slope[:-1]), np.where(thin, overall[1], intercept[:-1]), sums[0], thin

    def measured_curve(self, months: Mask) -> Curve | None:
        """Return the power of normal operation against the site's own wind."""
        gross = self.campaign.gross_kw
        if gross is None:
            return None
        if (key := months.tobytes()) not in self._curves:
            rows = months[self.campaign.month] & np.isfinite(self.normalised_ms + gross)
            self._curves[key] = learn_curve(self.normalised_ms[rows], gross[rows])
        return self._curves[key]


def _line(line: str, sums: Floats) -> tuple[Floats, Floats]:
    """Return slopes and intercepts: NaN where the two winds do not rise together."""
    with np.errstate(all="ignore"):
        x, y, xx, yy, xy = sums[1:] / sums[0]
        xx, yy, xy = xx - x * x, yy - y * y, xy - x * y
        slope = {
            "ratio": y / x,
            "least squares": xy / xx,
            "orthogonal regression": (yy - xx + np.hypot(yy - xx, 2 * xy)) / (2 * xy),
            "variance ratio": np.sqrt(yy / xx),
        }[line]
        slope = np.where(xy > 1e-9, slope, np.nan)
        return slope, np.zeros_like(slope) if line == "ratio" else y - slope * x


class Line:
    """A straight line from one reference to the site's wind, which then goes through the measured power curve."""

    def __init__(self, lines: Lines, line: str, *, by_sector: bool) -> None:
        self.lines, self.line, self.by_sector = lines, line, by_sector
        self.name = f"{line} by sector" if by_sector else line
        self.sources = [lines.source]

    def fit(self, months: Mask) -> Model:
        """Learn the line and the curve."""
        slope, intercept, _, _ = self.lines.coefficients(self.line, months, by_sector=self.by_sector)
        curve = self.lines.measured_curve(months)

        def predict(predictors: Predictors) -> tuple[Floats, Floats | None]:
            source = predictors.sources[self.lines.source]
            sector = source.sector if self.by_sector and source.sector is not None else 0
            speed = np.maximum(intercept[sector] + slope[sector] * source.speed_ms, 0)
            return speed, None if curve is None else np.interp(speed * predictors.density_factor(self.sources), *curve)

        return predict


class Blend:
    """A ridge regression of the site's wind on every term of its sources, with a power curve learned on the result.

    A curve learned on predicted wind keeps the mean power unbiased, although that wind is smoother than the real one.
    One Gauss-Newton step then moves the weights from fitting the anemometer to fitting the power, which takes in wakes.
    """

    name = BLEND

    def __init__(
        self, campaign: Campaign, predictors: Predictors, sources: list[int], *, seasonal: bool = True
    ) -> None:
        self.campaign, self.sources = campaign, sources
        self._used = np.isin(predictors.owner, [-1, *sources]) & (seasonal | ~predictors.is_seasonal)
        self._terms = predictors.terms[self._used]
        self._ridge = np.diag(predictors.ridge[self._used])
        self._factor = predictors.density_factor(sources)
        # Neighbouring hours say much the same, so the step in power is taken on runs of them, at a third of the cost.
        self._runs = np.arange(0, len(campaign.month), max(1, _RUN_S // campaign.step_s))
        self._run_length = np.diff(self._runs, append=len(campaign.month))
        self._run_terms = np.add.reduceat(self._terms, self._runs, axis=1) / self._run_length.astype(np.float32)
        known = np.isfinite(campaign.speed_ms)
        months = [known & (campaign.month == month) for month in range(len(campaign.months))]
        parts = [(self._terms[:, rows].astype(np.float64), campaign.speed_ms[rows]) for rows in months]
        self._normal = np.array([x @ x.T for x, _ in parts])
        self._moment = np.array([x @ y for x, y in parts])

    def fit(self, months: Mask) -> Model:
        """Learn the weights and the curve."""
        for_speed = np.linalg.solve(self._normal[months].sum(axis=0) + self._ridge, self._moment[months].sum(axis=0))
        for_power, curve = self._fit_power(for_speed, months)
        weights = np.zeros((2, len(self._used)), np.float32)
        weights[:, self._used] = for_speed, for_power

        def predict(predictors: Predictors) -> tuple[Floats, Floats | None]:
            speed, driver = (row @ predictors.terms for row in weights)
            power = None if curve is None else np.interp(driver * predictors.density_factor(self.sources), *curve)
            return np.maximum(speed, 0).astype(np.float64), power

        return predict

    def _fit_power(self, weights: Floats, months: Mask) -> tuple[Floats, Curve | None]:
        gross = self.campaign.gross_kw
        if gross is None:
            return weights, None
        rows = months[self.campaign.month] & np.isfinite(gross)
        driver = weights.astype(np.float32) @ self._terms * self._factor
        curve = learn_curve(driver[rows], gross[rows])
        slope = np.interp(driver, curve[0], (np.interp(curve[0] + 1, *curve) - np.interp(curve[0] - 1, *curve)) / 2)
        typical = np.sqrt(np.mean(slope[rows] ** 2))
        if typical > 0:
            gain, residual = (
                (np.add.reduceat(np.where(rows, x, 0), self._runs) / typical / self._run_length**0.5).astype(np.float32)
                for x in (slope, gross - np.interp(driver, *curve))
            )
            jacobian = self._run_terms * gain
            weights = weights + np.linalg.solve(jacobian @ jacobian.T + self._ridge, jacobian @ residual)
            driver = weights.astype(np.float32) @ self._terms * self._factor
            curve = learn_curve(driver[rows], gross[rows])
        return weights, curve


@dataclass(frozen=True)
class Trained:
    """A model, scaled to give the gross energy of its training months, with its predictions of the campaign."""

    model: Model
    speed_ms: Floats
    unscaled_kw: Floats | None
    scale: float = 1.0
    net_share: float = 1.0

    @property
    def gross_kw(self) -> Floats | None:
        """The power of normal operation in each window of the campaign."""
        return None if self.unscaled_kw is None else self.scale * self.unscaled_kw

    def predict(self, predictors: Predictors) -> tuple[Floats, Floats | None]:
        """Return the speed and the gross power of any windows."""
        speed, power = self.model(predictors)
        return speed, None if power is None else self.scale * power


def train(method: Method, campaign: Campaign, predictors: Predictors, months: Mask) -> Trained:
    """Fit a method, and learn from the same months what share of the gross energy is left after stops."""
    model = method.fit(months)
    speed, power = model(predictors)
    gross, net = campaign.gross_kw, campaign.net_kw
    if power is None or gross is None or net is None:
        return Trained(model, speed, None)
    chosen = months[campaign.month]
    rows = chosen & np.isfinite(gross)
    scale = ratio(gross[rows].sum(), power[rows].sum())
    # Where the whole farm stood still with nothing to tell its potential, the model supplies it.
    unknown = chosen & np.isfinite(net) & ~rows
    net_share = ratio(net[rows | unknown].sum(), gross[rows].sum() + scale * power[unknown].sum())
    return Trained(model, speed, power, scale, net_share)


def ratio(top: float, bottom: float) -> float:
    """Return top over bottom, or 1 where there is nothing to compare with."""
    return float(top / bottom) if bottom > 0 else 1.0
