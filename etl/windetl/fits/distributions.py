"""The five distributions of wind speed that Kiss and Jánosi (2008) compare, fitted by maximum likelihood.

Each fit takes speeds in m/s, with optional counts so that a histogram's bin means can stand for the speeds. Calms and
missing values are left out: none of the densities can hold a point mass at zero.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

import numpy as np

from windetl.fits.arrays import Floats

MIN_SPEEDS = 30
# R² is judged on bins this wide, m/s: wider than the resolution of any usual logger, and a multiple of `speed_bin`.
DENSITY_BIN_MS = 0.5
# The high-speed tail starts with the bin that holds this quantile. R² needs a few bins to mean anything.
TAIL_QUANTILE = 0.9
_MIN_TAIL_BINS = 4
# Towards k = 0 the generalized gamma tends to a lognormal. Past the last k, β = s^-k underflows at 150 m/s.
_K_TRIALS = np.geomspace(0.02, 120, 14)

Density = Callable[[Floats], Floats]


class Misfit(TypedDict):
    """100 (1 - R²) of a density against the normalised histogram (Kiss and Jánosi, 2008), overall and in the tail."""

    unexplained_pct: float
    tail_unexplained_pct: float | None


@dataclass(frozen=True, kw_only=True)
class Fit:
    """How well a distribution fits, or why there is none. `log_likelihood` is per speed."""

    log_likelihood: float | None = None
    unexplained_pct: float | None = None
    tail_unexplained_pct: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Rayleigh(Fit):
    """Density (2 s / A²) exp(-(s/A)²) with A = `scale_ms`: Kiss and Jánosi (2008), Eq. 1."""

    scale_ms: float | None = None


@dataclass(frozen=True)
class Lognormal(Fit):
    """The logarithm of the speed in m/s is normal, with mean `mu` and standard deviation `sigma`."""

    mu: float | None = None
    sigma: float | None = None


@dataclass(frozen=True)
class Binormal(Fit):
    """The components u and v are jointly normal: Kiss and Jánosi (2008), Eq. 4. `log_likelihood` is of the speeds."""

    u_mean_ms: float | None = None
    v_mean_ms: float | None = None
    u_sd_ms: float | None = None
    v_sd_ms: float | None = None
    r_uv: float | None = None


@dataclass(frozen=True)
class Weibull(Fit):
    """Density (k/A) (s/A)^(k-1) exp(-(s/A)^k) with A = `scale_ms` and k = `shape`."""

    scale_ms: float | None = None
    shape: float | None = None


@dataclass(frozen=True)
class GeneralizedGamma(Fit):
    """Density k β^((q+1)/k) s^q exp(-β s^k) / Γ((q+1)/k): Kiss, Varga and Jánosi (2009), Eq. 2."""

    beta: float | None = None
    q: float | None = None
    k: float | None = None
    mode_ms: float | None = None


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

    @cached_property
    def unfit_reason(self) -> str | None:
        """Why no distribution can be fitted, if so."""
        if self.size < MIN_SPEEDS:
            return f"fewer than {MIN_SPEEDS} speeds above zero"
        if np.ptp(self.speeds) < 0.05 * self.speeds.max():
            return "the speed hardly varies"
        return None

    @cached_property
    def histogram(self) -> Floats:
        """The observed density in bins of `DENSITY_BIN_MS`, from zero to the highest speed, s/m."""
        bins = np.floor(np.minimum(self.speeds, 1000) / DENSITY_BIN_MS + 1e-9).astype(np.int64)
        return np.bincount(bins, self.weights) / DENSITY_BIN_MS

    @cached_property
    def tail_bin(self) -> int | None:
        """The first bin of the high-speed tail, or None where the tail is too thin to judge a fit on."""
        shares = self.histogram * DENSITY_BIN_MS
        first = int(np.searchsorted(np.cumsum(shares), TAIL_QUANTILE - 1e-9))
        is_thin = len(shares) - first < _MIN_TAIL_BINS or round(shares[first:].sum() * self.size) < MIN_SPEEDS
        return None if is_thin else first

    @cached_property
    def logs(self) -> Floats:
        """The logarithms of the speeds."""
        return np.log(self.speeds)

    def misfit(self, density: Density) -> Misfit:
        """Judge a density by its mean over each bin, taken from five midpoints."""
        errors = self.histogram - density(self._midpoints).reshape(-1, 5).sum(axis=1) / 5
        whole, *tail = (
            100 * float(errors[first:] @ errors[first:]) / total if total > 1e-18 else math.nan
            for first, total in self._spreads
        )
        return Misfit(unexplained_pct=whole, tail_unexplained_pct=tail[0] if tail else None)

    @cached_property
    def _midpoints(self) -> Floats:
        return (np.arange(5 * len(self.histogram)) + 0.5) * (DENSITY_BIN_MS / 5)

    @cached_property
    def _spreads(self) -> list[tuple[int, float]]:
        """The first bin and the sum of squared deviations of the whole histogram, and of the tail if there is one."""
        firsts = [0] if self.tail_bin is None else [0, self.tail_bin]
        return [(first, float(self.histogram[first:].var()) * (len(self.histogram) - first)) for first in firsts]


def gengamma_density(speeds: Floats, beta: float, q: float, k: float) -> Floats:
    """Return the generalized gamma density, s/m. Weibull is the case q = k - 1, β = A^-k."""
    a, logs = (q + 1) / k, np.log(speeds)
    decay = np.exp(np.minimum(math.log(beta) + k * logs, 700))
    density: Floats = np.exp(math.log(k) + a * math.log(beta) - math.lgamma(a) + q * logs - decay)
    return density


def weibull_density(speeds: Floats, scale: float, k: float) -> Floats:
    """Return the Weibull density, s/m. Rayleigh is the case k = 2."""
    logs = np.log(speeds / scale)
    density: Floats = np.exp(math.log(k / scale) + (k - 1) * logs - np.exp(np.minimum(k * logs, 700)))
    return density


def lognormal_density(speeds: Floats, mu: float, sigma: float) -> Floats:
    """Return the lognormal density, s/m."""
    density: Floats = np.exp(-0.5 * ((np.log(speeds) - mu) / sigma) ** 2) / (speeds * sigma * math.sqrt(2 * math.pi))
    return density


def binormal_density(speeds: Floats, u_mean: float, v_mean: float, u_sd: float, v_sd: float, r: float) -> Floats:
    """Return the density of the speed of a binormal wind, s/m: s times the joint density, integrated over direction."""
    # The trapezoid rule converges fast on a circle, once its step is under the narrowest width of the joint density.
    narrowest = u_sd * v_sd * math.sqrt((1 - r * r) / (u_sd**2 + v_sd**2))
    reach = math.hypot(u_mean, v_mean) + 3 * max(u_sd, v_sd)
    angles = np.linspace(0, 2 * math.pi, min(16 + int(6 * reach / narrowest), 2048), endpoint=False)
    x, y, x0, y0 = np.cos(angles) / u_sd, np.sin(angles) / v_sd, u_mean / u_sd, v_mean / v_sd
    square = (x * x - 2 * r * x * y + y * y) / (2 * (1 - r * r))
    linear = (x * (x0 - r * y0) + y * (y0 - r * x0)) / (1 - r * r)
    constant = (x0 * x0 - 2 * r * x0 * y0 + y0 * y0) / (2 * (1 - r * r))
    s = np.asarray(speeds)[..., None]
    density: Floats = speeds * np.exp(s * (linear - s * square) - constant).mean(axis=-1)
    return density / (u_sd * v_sd * math.sqrt(1 - r * r))


def fit_rayleigh(speeds: Floats, counts: Floats | None = None) -> Rayleigh:
    """Fit a list or a histogram. See `rayleigh_of`."""
    return rayleigh_of(Sample.of(speeds, counts))


def rayleigh_of(sample: Sample) -> Rayleigh:
    """The scale is the root mean square of the speeds."""
    if sample.unfit_reason:
        return Rayleigh(reason=sample.unfit_reason)
    scale = math.sqrt(float(sample.weights @ sample.speeds**2))
    log_likelihood = math.log(2 / scale**2) + float(sample.weights @ sample.logs) - 1
    return Rayleigh(scale, log_likelihood=log_likelihood, **sample.misfit(lambda s: weibull_density(s, scale, 2)))


def fit_lognormal(speeds: Floats, counts: Floats | None = None) -> Lognormal:
    """The parameters are the mean and the standard deviation of the speeds' logarithms."""
    sample = Sample.of(speeds, counts)
    if sample.unfit_reason:
        return Lognormal(reason=sample.unfit_reason)
    logs = sample.logs
    mu = float(sample.weights @ logs)
    return lognormal_of(sample, mu, math.sqrt(float(sample.weights @ (logs - mu) ** 2)))


def lognormal_of(sample: Sample, mu: float, sigma: float) -> Lognormal:
    """Return the fit of a sample whose logarithms have this mean and standard deviation."""
    log_likelihood = -mu - math.log(sigma * math.sqrt(2 * math.pi)) - 0.5
    return Lognormal(
        mu, sigma, log_likelihood=log_likelihood, **sample.misfit(lambda s: lognormal_density(s, mu, sigma))
    )


def fit_binormal(u: Floats, v: Floats) -> Binormal:
    """The parameters are the means, standard deviations and correlation of the components."""
    if len(u) != len(v):
        return Binormal(reason="the lists of u and v differ in length")
    known = np.isfinite(u) & np.isfinite(v)
    u, v = u[known], v[known]
    sample = Sample.of(np.hypot(u, v))
    if sample.unfit_reason:
        return Binormal(reason=sample.unfit_reason)
    u_sd, v_sd = float(u.std()), float(v.std())
    r = float(np.mean((u - u.mean()) * (v - v.mean()))) / (u_sd * v_sd or math.nan)
    return binormal_of(sample, float(u.mean()), float(v.mean()), u_sd, v_sd, r)


def binormal_of(sample: Sample, u_mean: float, v_mean: float, u_sd: float, v_sd: float, r: float) -> Binormal:
    """Return the fit of a sample whose components have these moments."""
    if not u_sd * v_sd * math.sqrt(max(1 - r * r, 0)) > 0.01 * (u_sd**2 + v_sd**2):
        return Binormal(reason="the direction hardly varies")
    parameters = (u_mean, v_mean, u_sd, v_sd, r)
    blocks = np.array_split(sample.speeds, 1 + len(sample.speeds) // 2000)
    densities = np.concatenate([binormal_density(block, *parameters) for block in blocks])
    log_likelihood = float(sample.weights @ np.log(densities)) if densities.min() > 0 else None
    return Binormal(
        *parameters, log_likelihood=log_likelihood, **sample.misfit(lambda s: binormal_density(s, *parameters))
    )


def fit_weibull(speeds: Floats, counts: Floats | None = None) -> Weibull:
    """Fit a list or a histogram. See `weibull_of`."""
    return weibull_of(Sample.of(speeds, counts))


def weibull_of(sample: Sample) -> Weibull:
    """Solve 1/k = E[s^k ln s] / E[s^k] - E[ln s] by Newton's method; then A = E[s^k]^(1/k)."""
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
    return Weibull(scale, k, log_likelihood=log_likelihood, **sample.misfit(lambda s: weibull_density(s, scale, k)))


def fit_gengamma(speeds: Floats, counts: Floats | None = None) -> GeneralizedGamma:
    """Fit a list or a histogram. See `gengamma_of`."""
    return gengamma_of(Sample.of(speeds, counts))


def gengamma_of(sample: Sample) -> GeneralizedGamma:
    """Profile the likelihood over k: for a given k, s^k is gamma-distributed with shape (q+1)/k and rate β."""
    from scipy.optimize import minimize_scalar
    from scipy.special import digamma, zeta

    if sample.unfit_reason:
        return GeneralizedGamma(reason=sample.unfit_reason)
    mean_log = float(sample.weights @ sample.logs)
    logs = sample.logs - mean_log
    top = float(logs.max())
    below_top = logs - top

    def profile(k: float) -> tuple[float, float, float]:
        gap = k * top + math.log(float(sample.weights @ np.exp(k * below_top)))
        a = (3 - gap + math.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        # The first guess is within 1.5%, and each step squares the error. Past 10,000 it is exact, and a step is noise.
        for _ in range(2 if a < 1e4 else 0):
            a = 1 / (1 / a + (math.log(a) - float(digamma(a)) - gap) / (a * a * (1 / a - float(zeta(2, a)))))
        log_likelihood = math.log(k) + a * (math.log(a) - gap - 1) - math.lgamma(a) - mean_log
        return log_likelihood, a, math.log(a) - gap - k * mean_log

    # The profile of a short record can have two peaks, so the search starts from the best of a spread of trials.
    trials = _K_TRIALS[_K_TRIALS * abs(mean_log + top) < 650]
    peak = int(np.argmax([profile(k)[0] for k in trials]))
    bounds = np.log(trials[[max(peak - 1, 0), min(peak + 1, len(trials) - 1)]])
    best = minimize_scalar(lambda x: -profile(math.exp(x))[0], bounds=bounds, method="bounded", options={"xatol": 1e-6})
    k = math.exp(best.x)
    if k > 0.99 * trials[-1]:
        return GeneralizedGamma(reason="the speeds end so abruptly that the likelihood has no maximum in k")
    log_likelihood, a, log_beta = profile(k)
    beta, q = math.exp(log_beta), a * k - 1
    mode = math.exp((math.log(q / k) - log_beta) / k) if q > 0 else 0.0
    misfit = sample.misfit(lambda s: gengamma_density(s, beta, q, k))
    return GeneralizedGamma(beta, q, k, mode, log_likelihood=log_likelihood, **misfit)
