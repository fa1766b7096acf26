"""Weibull and generalized gamma distributions of wind speed, fitted by maximum likelihood.

Each fit takes speeds in m/s, with optional counts so that a histogram's bin means can stand for the speeds. Calms and
missing values are left out: neither density can hold a point mass at zero.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windetl.fits.arrays import Floats

MIN_SPEEDS = 30
# R² is judged on bins this wide, m/s: wider than the resolution of any usual logger, and a multiple of `speed_bin`.
DENSITY_BIN_MS = 0.5
# Towards k = 0 the generalized gamma tends to a lognormal and beta overflows; no wind record needs k past these.
_K_RANGE = (0.05, 30.0)


@dataclass(frozen=True)
class Weibull:
    """Density (k/A) (s/A)^(k-1) exp(-(s/A)^k) with A = `scale_ms` and k = `shape`. `log_likelihood` is per speed."""

    scale_ms: float | None = None
    shape: float | None = None
    log_likelihood: float | None = None
    unexplained_pct: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class GeneralizedGamma:
    """Density k β^((q+1)/k) s^q exp(-β s^k) / Γ((q+1)/k): Kiss, Varga and Jánosi (2009), Eq. 2."""

    beta: float | None = None
    q: float | None = None
    k: float | None = None
    mode_ms: float | None = None
    log_likelihood: float | None = None
    unexplained_pct: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Sample:
    """Positive speeds with weights that sum to one."""

    speeds: Floats
    weights: Floats
    size: float

    @classmethod
    def of(cls, speeds: Floats, counts: Floats | None = None) -> "Sample":
        """Drop calms and missing values."""
        counts = np.ones(len(speeds)) if counts is None else counts
        keep = np.isfinite(speeds) & (speeds > 0) & (counts > 0)
        size = float(counts[keep].sum())
        return cls(speeds[keep], counts[keep] / (size or 1), size)

    @property
    def unfit_reason(self) -> str | None:
        """Why no distribution can be fitted, if so."""
        if self.size < MIN_SPEEDS:
            return f"fewer than {MIN_SPEEDS} speeds above zero"
        if np.ptp(self.speeds) < 0.05 * self.speeds.max():
            return "the speed hardly varies"
        return None

    def unexplained_pct(self, density: Callable[[Floats], Floats]) -> float:
        """Return 100 (1 - R²) of a density against the normalised histogram (Kiss and Jánosi, 2008)."""
        bins = np.floor(np.minimum(self.speeds, 1000) / DENSITY_BIN_MS + 1e-9).astype(np.int64)
        observed = np.bincount(bins, self.weights) / DENSITY_BIN_MS
        # The density's mean over each bin, from five midpoints.
        points = (np.arange(5 * len(observed)) + 0.5) * (DENSITY_BIN_MS / 5)
        expected = density(points).reshape(-1, 5).mean(axis=1)
        total = float(np.sum((observed - observed.mean()) ** 2))
        return 100 * float(np.sum((observed - expected) ** 2)) / total if total > 0 else math.nan


def gengamma_density(speeds: Floats, beta: float, q: float, k: float) -> Floats:
    """Return the generalized gamma density, s/m. Weibull is the case q = k - 1, β = A^-k."""
    a = (q + 1) / k
    density: Floats = np.exp(math.log(k) + a * math.log(beta) - math.lgamma(a) + q * np.log(speeds) - beta * speeds**k)
    return density


def fit_weibull(speeds: Floats, counts: Floats | None = None) -> Weibull:
    """Solve 1/k = E[s^k ln s] / E[s^k] - E[ln s] by Newton's method; then A = E[s^k]^(1/k)."""
    sample = Sample.of(speeds, counts)
    if sample.unfit_reason:
        return Weibull(reason=sample.unfit_reason)
    top = float(sample.speeds.max())
    logs = np.log(sample.speeds / top)
    mean_log = float(sample.weights @ logs)
    k = 1.28 / math.sqrt(float(sample.weights @ (logs - mean_log) ** 2))
    for _ in range(100):
        tilted = sample.weights * np.exp(k * logs)
        tilted /= tilted.sum()
        first = float(tilted @ logs)
        step = (first - mean_log - 1 / k) / (float(tilted @ (logs - first) ** 2) + 1 / k**2)
        k = max(k - step, k / 2)
        if abs(step) < 1e-12 * k:
            break
    scale = top * float(sample.weights @ np.exp(k * logs)) ** (1 / k)
    log_likelihood = math.log(k / scale) + (k - 1) * (mean_log + math.log(top / scale)) - 1

    def density(s: Floats) -> Floats:
        with np.errstate(over="ignore"):
            values: Floats = np.exp(math.log(k / scale) + (k - 1) * np.log(s / scale) - (s / scale) ** k)
        return values

    return Weibull(scale, k, log_likelihood, sample.unexplained_pct(density))


def fit_gengamma(speeds: Floats, counts: Floats | None = None) -> GeneralizedGamma:
    """Profile the likelihood over k: for a given k, s^k is gamma-distributed with shape (q+1)/k and rate β."""
    from scipy.optimize import minimize_scalar
    from scipy.special import digamma, zeta

    sample = Sample.of(speeds, counts)
    if sample.unfit_reason:
        return GeneralizedGamma(reason=sample.unfit_reason)
    mean_log = float(sample.weights @ np.log(sample.speeds))
    logs = np.log(sample.speeds) - mean_log

    def profile(k: float) -> tuple[float, float, float]:
        gap = math.log(float(sample.weights @ np.exp(k * logs)))
        a = (3 - gap + math.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        for _ in range(4):
            a = 1 / (1 / a + (math.log(a) - digamma(a) - gap) / (a * a * (1 / a - zeta(2, a))))
        log_likelihood = math.log(k) + a * (math.log(a) - gap - 1) - math.lgamma(a) - mean_log
        return log_likelihood, a, math.log(a) - gap - k * mean_log

    best = minimize_scalar(
        lambda log_k: -profile(math.exp(log_k))[0], bounds=np.log(_K_RANGE), method="bounded", options={"xatol": 1e-6}
    )
    k = math.exp(best.x)
    log_likelihood, a, log_beta = profile(k)
    beta, q = math.exp(log_beta), float(a * k - 1)
    mode = (q / (k * beta)) ** (1 / k) if q > 0 else 0.0
    unexplained = sample.unexplained_pct(lambda s: gengamma_density(s, beta, q, k))
    return GeneralizedGamma(beta, q, k, mode, log_likelihood, unexplained)
