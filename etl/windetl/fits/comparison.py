"""Fits the five distributions to one histogram, and judges each overall and in the high-speed tail."""

from dataclasses import dataclass

import numpy as np

from windetl.fits import distributions as d
from windetl.fits.arrays import Floats


@dataclass(frozen=True)
class Score:
    """How well one distribution fits. `log_likelihood` is per speed."""

    model: str
    log_likelihood: float | None
    unexplained_pct: float | None
    tail_unexplained_pct: float | None
    reason: str | None


@dataclass(frozen=True)
class Comparison:
    """The fitted parameters, and the five scores in the order of the paper."""

    rayleigh: d.Rayleigh
    weibull: d.Weibull
    lognormal: d.Lognormal
    gengamma: d.GeneralizedGamma
    tail_from_ms: float | None
    scores: list[Score]


def compare_distributions(speeds: Floats, counts: Floats, components: Floats, logs: Floats) -> Comparison:
    """Fit a histogram, given as the mean speed and the count of each bin.

    `components` holds the means of u and v, their standard deviations and their correlation. `logs` holds the mean and
    standard deviation of the speeds' logarithms, which the lowest bins blur. Either is NaN where it is unknown.
    """
    sample = d.Sample.of(speeds, counts)
    rayleigh, weibull, gengamma = d.rayleigh_of(sample), d.weibull_of(sample), d.gengamma_of(sample)
    if sample.unfit_reason or np.isnan(logs).any():
        lognormal = d.fit_lognormal(speeds, counts)
    else:
        lognormal = d.lognormal_of(sample, *logs)
    if sample.unfit_reason or np.isnan(components[:2]).any():
        binormal = d.Binormal(reason=sample.unfit_reason or "too few of the speeds have a direction")
    else:
        binormal = d.binormal_of(sample, *components)
    tail_bin = None if sample.unfit_reason else sample.tail_bin

    fits = {
        "Rayleigh": rayleigh,
        "binormal": binormal,
        "Weibull": weibull,
        "lognormal": lognormal,
        "generalized gamma": gengamma,
    }
    no_tail = "too few high speeds to judge the tail" if tail_bin is None else None
    scores = [
        Score(model, fit.log_likelihood, fit.unexplained_pct, fit.tail_unexplained_pct, fit.reason or no_tail)
        for model, fit in fits.items()
    ]
    tail_from_ms = None if tail_bin is None else tail_bin * d.DENSITY_BIN_MS
    return Comparison(rayleigh, weibull, lognormal, gengamma, tail_from_ms, scores)


def binormal_density_at(speed: float, u_mean: float, v_mean: float, u_sd: float, v_sd: float, r: float) -> float | None:
    """Return the binormal density at one speed, or None where the parameters describe no distribution."""
    if not (speed >= 0 and u_sd > 0 and v_sd > 0 and abs(r) < 1 and np.isfinite(u_mean + v_mean + u_sd + v_sd)):
        return None
    return float(d.binormal_density(np.array([speed]), u_mean, v_mean, u_sd, v_sd, r)[0])
