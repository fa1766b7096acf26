"""Finds lasting changes in monthly ratios: of a farm to its wind, a turbine to its neighbours, or two models."""

from dataclasses import dataclass
from datetime import date
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windetl.fits.arrays import Floats, Integers, Mask
from windetl.fits.long_term.grid import month_date


@dataclass(frozen=True)
class Noise:
    """How a sound ratio moves, and how far beyond that a change must lie. All are shares of the ratio, but `least_z`.

    `season` is the standard deviation of a yearly wave, and `drift` that of a wander which lasts about a year.
    """

    least_scatter: float
    season: float
    drift: float
    least_change: float
    least_z: float
    least_gain: float = 0.0


# A reanalysis drifts either way, and a gain that is missed only leaves P50 cautious. So a gain must be larger.
FARM = Noise(least_scatter=0.03, season=0.025, drift=0.012, least_change=0.06, least_z=3.0, least_gain=0.1)
TURBINE = Noise(least_scatter=0.015, season=0.02, drift=0.01, least_change=0.06, least_z=4.0)
MODELS = Noise(least_scatter=0.01, season=0.0, drift=0.008, least_change=0.035, least_z=4.5)

# A level lasts when it holds for this many months, on either side of a change.
_LEAST_MONTHS = 3
_LEAST_MODEL_MONTHS = 6
# A spell that ends is the better account only where it lowers their squared errors by this many variances.
_SPELL_MARGIN = 4.0
_MOST_SPELLS = 3
_RECENT_MONTHS = 12
# In a long record, a spell may begin or end at about this many places.
_MOST_SPELL_ENDS = 80


@dataclass(frozen=True)
class Change:
    """A new level from `first_month`, or a trend whose latest level is that since then.

    `change_pct` is against the level before, and `effect_pct` is the new level against the mean of the whole record.
    """

    first_month: date
    change_pct: float
    effect_pct: float
    is_trend: bool


@dataclass(frozen=True)
class ReferenceStep:
    """The months in which one dataset stands apart from its usual ratio to another."""

    dataset: str
    other: str
    first_month: date
    last_month: date
    change_pct: float


def find_turbine_change(months: NDArray[Any], ratios: Floats, weights: Floats) -> Change | None:
    """Return the lasting change of a turbine against its neighbours. `months` are dates."""
    return find_change(months.astype("datetime64[M]").astype(np.int64), ratios, weights, TURBINE)


def find_change(months: Integers, ratios: Floats, weights: Floats, noise: Noise) -> Change | None:
    """Return the step or trend that is too large for the noise. Spells that end, such as outages, are left out."""
    whole = np.average(ratios, weights=weights) if len(ratios) else 0
    if whole <= 0:
        return None
    ratios = ratios / whole
    for _ in range(_MOST_SPELLS + 1):
        count = len(months)
        if count < 2 * _LEAST_MONTHS:
            return None
        place = np.arange(count)
        steps = place >= place[_LEAST_MONTHS : count - _LEAST_MONTHS + 1, None]
        trend = (months - months[0]) / (months[-1] - months[0])
        sizes, z = _regress(months, ratios, weights, np.vstack([steps, trend]), noise)
        best = int(np.abs(z).argmax())
        spells = _spells(count, 1)
        spells = spells[(spells.sum(axis=1) < _LEAST_MONTHS) | ~(spells[:, 0] | spells[:, -1])]
        spell_z = _regress(months, ratios, weights, spells, noise)[1]
        if spell_z.min() >= 0 or spell_z.min() ** 2 < max(z[best] ** 2 + _SPELL_MARGIN, noise.least_z**2):
            break
        kept = ~spells[spell_z.argmin()]
        months, ratios, weights = months[kept], ratios[kept], weights[kept]
    else:
        return None
    is_trend = best == len(steps)
    shape = trend if is_trend else steps[best].astype(np.float64)
    recent = place >= count - min(_RECENT_MONTHS, count // 3) if is_trend else steps[best]
    before = np.average(ratios, weights=weights) - sizes[best] * np.average(shape, weights=weights)
    after = max(before + sizes[best] * np.average(shape[recent], weights=weights[recent]), 0)
    least = max(noise.least_change, noise.least_gain * (after > before))
    if abs(z[best]) < noise.least_z or abs(after - before) < least * max(before, after):
        return None
    # One or two odd months at an end are no new level.
    if abs(np.median(ratios[recent]) - np.median(ratios[~recent])) < abs(after - before) / 2 and not is_trend:
        return None
    return Change(month_date(months[recent][0]), 100 * (after / max(before, 1e-3) - 1), 100 * (after - 1), is_trend)


def find_reference_steps(months: Integers, speeds: dict[str, Floats]) -> list[ReferenceStep]:
    """Return, for each pair of datasets, any months in which their ratio is clearly not its usual one.

    `speeds` has each dataset's monthly means, with NaN where a month is not whole.
    """
    found = []
    for (name, own), (other_name, other) in combinations(sorted(speeds.items()), 2):
        shared = (own > 0) & (other > 0)
        held, ratios = months[shared], np.log(own[shared] / other[shared])
        if len(held) < 6 * _LEAST_MODEL_MONTHS:
            continue
        for calendar_month in np.unique(held % 12):
            ratios[held % 12 == calendar_month] -= np.median(ratios[held % 12 == calendar_month])
        spells = _spells(len(held), _LEAST_MODEL_MONTHS)
        spells = spells[spells.sum(axis=1) <= len(held) // 2]
        sizes, z = _regress(held, ratios, np.ones(len(held)), spells, MODELS)
        best = np.abs(z).argmax()
        if abs(z[best]) >= MODELS.least_z and abs(sizes[best]) >= MODELS.least_change:
            first, last = map(month_date, held[spells[best]][[0, -1]])
            found.append(ReferenceStep(name, other_name, first, last, 100 * float(np.expm1(sizes[best]))))
    return found


def _spells(count: int, shortest: int) -> Mask:
    """Return a row for each run of places, but for the run of them all."""
    ends = np.unique([*range(0, count, max(1, count // _MOST_SPELL_ENDS)), count])
    first, stop = (grid.ravel() for grid in np.meshgrid(ends, ends))
    long_enough = (stop - first >= shortest) & (stop - first < count)
    place = np.arange(count)
    spells: Mask = (place >= first[long_enough, None]) & (place < stop[long_enough, None])
    return spells


def _regress(
    months: Integers, values: Floats, weights: Floats, shapes: Floats | Mask, noise: Noise
) -> tuple[Floats, Floats]:
    """Return the size of each shape in the values, taken alone beside a constant, and that over its standard error.

    This is generalised least squares. The scatter of a month comes from the moves between neighbouring months, with the
    few largest cut down, so that the change which is looked for does not inflate it.
    """
    variances = weights.mean() / weights
    moves = np.abs(np.diff(values)) / np.sqrt(variances[1:] + variances[:-1])
    scatter = max(float(np.sqrt(np.mean(np.minimum(moves, 3.5 * np.median(moves)) ** 2))), noise.least_scatter)
    apart = np.abs(months[:, None] - months)
    covariance = noise.season**2 * np.cos(2 * np.pi * apart / 12) + noise.drift**2 * np.exp(-apart / 12)
    precision = np.linalg.inv(covariance + np.diag(scatter**2 * variances))
    column = precision.sum(axis=1)
    precision -= np.outer(column, column) / column.sum()
    weighted = shapes.astype(np.float64) @ precision
    information = (weighted * shapes).sum(axis=1)
    sizes = weighted @ values / information
    return sizes, sizes * np.sqrt(information)
