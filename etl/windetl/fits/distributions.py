"""The five distributions of wind speed that Kiss and Jánosi (2008) compare, fitted by maximum likelihood.

Each `fit_NAME` takes speeds in m/s, with optional counts so that a histogram's bin means can stand for the speeds.
Calms and missing values are left out: none of the densities can hold a point mass at zero. Each `NAME_fits` does the
work, for a stack of samples at once.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from windetl.fits.arrays import Floats
from windetl.fits.samples import Sample, Stack, row_sums, stacks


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


F = TypeVar("F", bound=Fit)


def fit_rayleigh(speeds: Floats, counts: Floats | None = None) -> Rayleigh:
    """Fit one sample."""
    return _fit_each(Rayleigh, rayleigh_fits, [(speeds, counts)])[0]


def fit_weibull(speeds: Floats, counts: Floats | None = None) -> Weibull:
    """Fit one sample."""
    return _fit_each(Weibull, weibull_fits, [(speeds, counts)])[0]


def fit_lognormal(speeds: Floats, counts: Floats | None = None) -> Lognormal:
    """Fit one sample."""
    return _fit_each(Lognormal, lognormal_fits, [(speeds, counts)])[0]


def fit_gengamma(speeds: Floats, counts: Floats | None = None) -> GeneralizedGamma:
    """Fit one sample."""
    return _fit_each(GeneralizedGamma, gengamma_fits, [(speeds, counts)])[0]


def fit_binormal(u: Floats, v: Floats) -> Binormal:
    """Fit the binormal distribution.

    The parameters are the means, standard deviations and correlation of the components.
    """
    if len(u) != len(v):
        return Binormal(reason="the lists of u and v differ in length")
    known = np.isfinite(u) & np.isfinite(v)
    u, v = u[known], v[known]

    def fits(stack: Stack) -> list[Binormal]:
        r = np.mean((u - u.mean()) * (v - v.mean())) / (u.std() * v.std() or math.nan)
        return binormal_fits(stack, np.array([[u.mean(), v.mean(), u.std(), v.std(), r]]))

    return _fit_each(Binormal, fits, [(np.hypot(u, v), None)])[0]


def fit_weibulls(histograms: Sequence[tuple[Floats, Floats]]) -> list[Weibull]:
    """Fit many samples, each given as its speeds and their counts."""
    return _fit_each(Weibull, weibull_fits, histograms)


def fit_gengammas(histograms: Sequence[tuple[Floats, Floats]]) -> list[GeneralizedGamma]:
    """Fit many samples, each given as its speeds and their counts."""
    return _fit_each(GeneralizedGamma, gengamma_fits, histograms)


def _fit_each(
    kind: type[F], fits: Callable[[Stack], list[F]], given: Sequence[tuple[Floats, Floats | None]]
) -> list[F]:
    samples = [Sample.of(speeds, counts) for speeds, counts in given]
    found = {row: fit for rows, stack in stacks(samples) for row, fit in zip(rows, fits(stack), strict=True)}
    return [found.get(row) or kind(reason=sample.unfit_reason) for row, sample in enumerate(samples)]


def _judged(kind: type[F], stack: Stack, densities: Floats, log_likelihood: Floats, *parameters: Floats) -> list[F]:
    """Return a fit for each sample, from columns of its figures and its `densities` at the stack's midpoints."""
    table = np.hstack([log_likelihood, *stack.unexplained_pct(densities), *parameters])
    return [
        kind(*own, log_likelihood=likelihood, unexplained_pct=whole, tail_unexplained_pct=tail)
        for likelihood, whole, tail, *own in np.ma.masked_invalid(table).tolist()
    ]


def rayleigh_fits(stack: Stack) -> list[Rayleigh]:
    """Fit Rayleigh's distribution to each sample. The scale is the root mean square of the speeds."""
    scale = np.sqrt(row_sums(stack.weights, stack.speeds**2))
    log_likelihood = np.log(2 / scale**2) + stack.mean_log - 1
    return _judged(Rayleigh, stack, _weibull_density(stack.midpoints, scale, 2), log_likelihood, scale)


def weibull_fits(stack: Stack) -> list[Weibull]:
    """Solve 1/k = E[s^k ln s] / E[s^k] - E[ln s] by Newton's method; then A = E[s^k]^(1/k)."""
    top = stack.logs.max(axis=1, keepdims=True)
    logs, mean_log = stack.logs - top, stack.mean_log - top
    k = 1.28 / np.sqrt(row_sums(stack.weights, (logs - mean_log) ** 2))
    for _ in range(100):
        tilted = stack.weights * np.exp(k * logs)
        total = tilted.sum(axis=1, keepdims=True)
        first = row_sums(tilted, logs) / total
        step = (first - mean_log - 1 / k) / (row_sums(tilted, (logs - first) ** 2) / total + 1 / k**2)
        k = np.maximum(k - step, k / 2)
        # Each step squares the error.
        if (np.abs(step) < 1e-8 * k).all():
            break
    log_scale = top + np.log(row_sums(stack.weights, np.exp(k * logs))) / k
    log_likelihood = np.log(k) - log_scale + (k - 1) * (stack.mean_log - log_scale) - 1
    scale = np.exp(log_scale)
    return _judged(Weibull, stack, _weibull_density(stack.midpoints, scale, k), log_likelihood, scale, k)


def _weibull_density(speeds: Floats, scale: Floats, k: Floats | float) -> Floats:
    logs = np.log(speeds) - np.log(scale)
    density: Floats = np.exp(np.log(k / scale) + (k - 1) * logs - np.exp(np.minimum(k * logs, 700)))
    return density


def lognormal_fits(stack: Stack, moments: Floats | None = None) -> list[Lognormal]:
    """Fit the lognormal distribution to each sample.

    The parameters are the mean and standard deviation of the speeds' logarithms.

    A row of `moments` that has no NaN gives them more exactly than a histogram can.
    """
    own = np.hstack([stack.mean_log, np.sqrt(row_sums(stack.weights, (stack.logs - stack.mean_log) ** 2))])
    mu, sigma = np.hsplit(
        own if moments is None else np.where(np.isnan(moments).any(1, keepdims=True), own, moments), 2
    )
    width = sigma * math.sqrt(2 * math.pi)
    densities = np.exp(-0.5 * ((np.log(stack.midpoints) - mu) / sigma) ** 2) / (stack.midpoints * width)
    return _judged(Lognormal, stack, densities, -mu - np.log(width) - 0.5, mu, sigma)


def gengamma_fits(stack: Stack) -> list[GeneralizedGamma]:
    """Fit the generalized gamma to each sample, by profiling the likelihood over k."""
    from scipy.special import gammaln

    from windetl.fits.gengamma_profile import maximum_likelihood

    k, a, log_beta, log_likelihood, is_open = maximum_likelihood(stack)
    q, logs = a * k - 1, np.log(stack.midpoints)
    decay = np.exp(np.minimum(log_beta + k * logs, 700))
    densities = np.exp(np.log(k) + a * log_beta - gammaln(a) + q * logs - decay)
    mode = np.where(q > 0, np.exp((np.log(np.where(q > 0, q, np.nan) / k) - log_beta) / k), 0)
    fits = _judged(GeneralizedGamma, stack, densities, log_likelihood, np.exp(log_beta), q, k, mode)
    absent = GeneralizedGamma(reason="the speeds end so abruptly that the likelihood has no maximum in k")
    return [absent if no_maximum else fit for fit, no_maximum in zip(fits, is_open[:, 0], strict=True)]


def binormal_fits(stack: Stack, moments: Floats) -> list[Binormal]:
    """Judge the binormals whose parameters are the rows of `moments`. NaN for the means stands for no directions."""
    densities = np.zeros((len(moments), len(stack.midpoints)))
    log_likelihood = np.full((len(moments), 1), np.nan)
    reasons = [_why_no_binormal(*parameters) for parameters in moments.tolist()]
    for row, (sample, reason) in enumerate(zip(stack.samples, reasons, strict=True)):
        if reason is None:
            count = stack.n_midpoints(row)
            found = binormal_density(np.concatenate([stack.midpoints[:count], sample.speeds]), *moments[row].tolist())
            densities[row, :count] = found[:count]
            if found[count:].min() > 0:
                log_likelihood[row] = sample.weights @ np.log(found[count:])
    fits = _judged(Binormal, stack, densities, log_likelihood, moments)
    return [Binormal(reason=reason) if reason else fit for fit, reason in zip(fits, reasons, strict=True)]


def _why_no_binormal(u_mean: float, v_mean: float, u_sd: float, v_sd: float, r: float) -> str | None:
    if math.isnan(u_mean + v_mean):
        return "too few of the speeds have a direction"
    if not u_sd * v_sd * math.sqrt(max(1 - r * r, 0)) > 0.01 * (u_sd**2 + v_sd**2):
        return "the direction hardly varies"
    return None


def binormal_density(speeds: Floats, u_mean: float, v_mean: float, u_sd: float, v_sd: float, r: float) -> Floats:
    """Return the density of the speed of a binormal wind, s/m: s times the joint density, integrated over direction."""
    # The trapezoid rule converges fast on a circle, once its step is under the narrowest width of the joint density.
    narrowest = u_sd * v_sd * math.sqrt((1 - r * r) / (u_sd**2 + v_sd**2))
    reach = math.hypot(u_mean, v_mean) + 3 * max(u_sd, v_sd)
    count = min(16 + int(6 * reach / narrowest), 2048)
    angles = np.arange(count) * (2 * math.pi / count)
    x, y, x0, y0 = np.cos(angles) / u_sd, np.sin(angles) / v_sd, u_mean / u_sd, v_mean / v_sd
    square = (x * x - 2 * r * x * y + y * y) / (2 * (1 - r * r))
    linear = (x * (x0 - r * y0) + y * (y0 - r * x0)) / (1 - r * r)
    constant = (x0 * x0 - 2 * r * x0 * y0 + y0 * y0) / (2 * (1 - r * r))
    terms = np.array([np.full(count, -constant), linear, -square])
    blocks = (np.vander(speeds[at : at + 2000], 3, increasing=True) for at in range(0, len(speeds), 2000))
    totals = np.concatenate([np.exp(block @ terms) @ np.ones(count) for block in blocks])
    density: Floats = speeds * totals / (count * u_sd * v_sd * math.sqrt(1 - r * r))
    return density
