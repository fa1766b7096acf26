"""Finds the generalized gamma's maximum likelihood along k. For a given k, s^k is gamma-distributed.

With x = ln s - E[ln s] and the gap g(k) = ln E[exp(k x)], the gamma's shape a = (q+1)/k solves ln a - ψ(a) = g. The
mean log-likelihood is then L = ln k + a (ln a - g - 1) - ln Γ(a) - E[ln s], and dL/dk = 1/k - a g'.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import digamma, gammaln, zeta

from windetl.fits.arrays import Floats
from windetl.fits.samples import Stack, row_sums

# Towards k = 0 the generalized gamma tends to a lognormal. Past the last k, β = s^-k underflows at 150 m/s.
_K_TRIALS = np.geomspace(0.02, 120, 14)
_TOLERANCE = 1e-9


class Maximum(NamedTuple):
    """Columns, with a row for each sample. `is_open` where the likelihood still rises at the highest k."""

    k: Floats
    a: Floats
    log_beta: Floats
    log_likelihood: Floats
    is_open: NDArray[np.bool_]


def maximum_likelihood(stack: Stack) -> Maximum:
    """Fit every sample of a stack."""
    top = stack.logs.max(axis=1, keepdims=True)
    below_top, lead = stack.logs - top, top - stack.mean_log

    def gap_at(k: Floats) -> Floats:
        gap: Floats = k * lead + np.log(row_sums(stack.weights, np.exp(k * below_top)))
        return gap

    # The profile of a short record can have two peaks, so the search starts from the best of a spread of trials.
    is_allowed = _K_TRIALS * np.abs(top) < 650
    heights = _height(_K_TRIALS, np.hstack([gap_at(k) for k in _K_TRIALS]))
    peak = np.where(is_allowed, heights, -np.inf).argmax(axis=1, keepdims=True)
    last = is_allowed.sum(axis=1, keepdims=True) - 1
    low, x, high = np.log(_K_TRIALS[[np.maximum(peak - 1, 0), peak, np.minimum(peak + 1, last)]])

    # Newton's method in ln k, which halves the bracket instead wherever a step would leave it.
    rows = np.arange(len(top))
    for _ in range(60):
        slope, curve = _derivatives(np.exp(x[rows]), stack.weights[rows], below_top[rows], lead[rows])
        low[rows], high[rows] = np.where(slope > 0, (x[rows], high[rows]), (low[rows], x[rows]))
        newton = x[rows] - slope / np.where(curve < 0, curve, np.nan)
        goes_on = ~(np.abs(newton - x[rows]) < _TOLERANCE) & (high[rows] - low[rows] > _TOLERANCE)
        rows, newton = rows[goes_on[:, 0]], newton[goes_on[:, 0]]
        if not len(rows):
            break
        x[rows] = np.where((low[rows] < newton) & (newton < high[rows]), newton, (low[rows] + high[rows]) / 2)

    k = np.exp(x)
    gap = gap_at(k)
    a, _ = _shape(gap)
    log_beta = np.log(a) - gap - k * stack.mean_log
    return Maximum(k, a, log_beta, _height(k, gap) - stack.mean_log, k > 0.99 * _K_TRIALS[last])


def _height(k: Floats, gap: Floats) -> Floats:
    """Return L + E[ln s]."""
    a, _ = _shape(gap)
    height: Floats = np.log(k) + a * (np.log(a) - gap - 1) - gammaln(a)
    return height


def _derivatives(k: Floats, weights: Floats, below_top: Floats, lead: Floats) -> tuple[Floats, Floats]:
    """Return the first two derivatives of L by ln k. Those of g are the mean and variance of x, weighted by s^k."""
    tilted = weights * np.exp(k * below_top)
    total = tilted.sum(axis=1, keepdims=True)
    mean = row_sums(tilted, below_top) / total
    variance = row_sums(tilted, (below_top - mean) ** 2) / total
    a, a_per_gap = _shape(k * lead + np.log(total))
    slope = 1 - k * a * (lead + mean)
    return slope, slope - 1 - k * k * (a * variance + a_per_gap * (lead + mean) ** 2)


def _shape(gap: Floats) -> tuple[Floats, Floats]:
    """Return the a for which ln a - ψ(a) = `gap`, and its derivative."""
    guess = a = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    # The guess is within 1.5%, and each step squares the error. Past 10,000 it is exact, and a step is noise.
    for _ in range(2):
        rate = np.where(guess < 1e4, 1 / a - zeta(2, a), -0.5 / (a * a))
        a = np.where(guess < 1e4, 1 / (1 / a + (np.log(a) - digamma(a) - gap) / (a * a * rate)), guess)
    return a, 1 / rate
