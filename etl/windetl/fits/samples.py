"""Samples of wind speed, stacked so that NumPy fits many at once, and how far a density is from their histograms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from windetl.fits.arrays import Floats

MIN_SPEEDS = 30
# R² is judged on bins this wide, m/s: wider than the resolution of any usual logger, and a multiple of `speed_bin`.
DENSITY_BIN_MS = 0.5
# The high-speed tail starts with the bin that holds this quantile. R² needs a few bins to mean anything.
TAIL_QUANTILE = 0.9
_MIN_TAIL_BINS = 4
# A density's mean over a bin is taken from this many midpoints.
_POINTS_PER_BIN = 5
# A stack is large enough to make each NumPy call worth its overhead, and small enough to stay in the processor's cache.
_STACK_VALUES, _STACK_ROWS = 30_000, 256


@dataclass(frozen=True)
class Sample:
    """Positive speeds with weights that sum to one, and why no distribution can be fitted to them, if so."""

    speeds: Floats
    weights: Floats
    size: float
    unfit_reason: str | None

    @classmethod
    def of(cls, speeds: Floats, counts: Floats | None = None) -> "Sample":
        """Drop calms and missing values."""
        counts = np.ones(len(speeds)) if counts is None else counts
        keep = np.isfinite(speeds) & (speeds > 0) & (counts > 0)
        speeds, counts = speeds[keep], counts[keep]
        size, reason = float(counts.sum()), None
        if size < MIN_SPEEDS:
            reason = f"fewer than {MIN_SPEEDS} speeds above zero"
        elif speeds.min() > 0.95 * speeds.max():
            reason = "the speed hardly varies"
        return cls(speeds, counts / (size or 1), size, reason)


class Stack:
    """Samples that can be fitted, one a row. A short row repeats its first speed, with no weight.

    A figure for each sample is a column, which broadcasts against the rows.
    """

    def __init__(self, samples: Sequence[Sample]) -> None:
        self.samples = samples
        self.speeds = np.empty((len(samples), max(len(sample.speeds) for sample in samples)))
        self.weights = np.zeros(self.speeds.shape)
        for row, sample in enumerate(samples):
            count = len(sample.speeds)
            self.speeds[row, :count], self.speeds[row, count:] = sample.speeds, sample.speeds[0]
            self.weights[row, :count] = sample.weights
        self.logs = np.log(self.speeds)
        self.mean_log = row_sums(self.weights, self.logs)

        bins = np.floor(np.minimum(self.speeds, 1000) / DENSITY_BIN_MS + 1e-9).astype(np.int64)
        self._n_bins = bins.max(axis=1, keepdims=True) + 1
        width = int(self._n_bins.max())
        cells = bins + width * np.arange(len(samples))[:, None]
        shares = np.bincount(cells.ravel(), self.weights.ravel(), len(samples) * width)
        self._shares = shares.astype(np.float64).reshape(-1, width)
        self.midpoints = (np.arange(_POINTS_PER_BIN * width) + 0.5) * (DENSITY_BIN_MS / _POINTS_PER_BIN)

    def n_midpoints(self, row: int) -> int:
        """Return how many of the `midpoints` lie in this sample's histogram, which ends with its highest speed."""
        return _POINTS_PER_BIN * int(self._n_bins[row, 0])

    @cached_property
    def tail_from_ms(self) -> Floats:
        """Where the high-speed tail starts, or NaN where it is too thin to judge a fit on."""
        in_tail = np.cumsum(self._shares, axis=1) >= TAIL_QUANTILE - 1e-9
        first = in_tail.argmax(axis=1, keepdims=True)
        n_speeds = np.rint(row_sums(self._shares, in_tail) * [[sample.size] for sample in self.samples])
        is_thin = (self._n_bins - first < _MIN_TAIL_BINS) | (n_speeds < MIN_SPEEDS)
        return np.where(is_thin, np.nan, first * DENSITY_BIN_MS)

    def unexplained_pct(self, densities: Floats) -> tuple[Floats, Floats]:
        """Return 100 (1 - R²) against the histogram (Kiss and Jánosi, 2008), overall and in the tail, or else NaN.

        `densities` holds each sample's fitted density at the `midpoints`, s/m.
        """
        expected = densities.reshape(len(densities), -1, _POINTS_PER_BIN).mean(axis=2) * DENSITY_BIN_MS
        squares = (self._shares - expected) ** 2
        whole, tail = (100 * np.sum(squares, axis=1, where=bins, keepdims=True) / total for bins, total in self._parts)
        return whole, tail

    @cached_property
    def _parts(self) -> list[tuple[NDArray[np.bool_], Floats]]:
        """The bins of the whole histogram and of its tail, each with its sum of squares about its mean."""
        numbers = np.arange(self._shares.shape[1])
        whole, parts = numbers < self._n_bins, []
        for bins in (whole, whole & (numbers * DENSITY_BIN_MS >= self.tail_from_ms)):
            mean = row_sums(self._shares, bins) / np.maximum(bins.sum(axis=1, keepdims=True), 1)
            total = row_sums((self._shares - mean) ** 2, bins)
            parts.append((bins, np.where(total > 1e-18, total, np.nan)))
        return parts


def stacks(samples: Sequence[Sample]) -> Iterator[tuple[list[int], Stack]]:
    """Yield the samples that can be fitted, with their indices. Those of like length go together, to save padding."""
    waiting = [index for index, sample in enumerate(samples) if not sample.unfit_reason]
    waiting.sort(key=lambda index: -len(samples[index].speeds))
    while waiting:
        count = min(max(_STACK_VALUES // len(samples[waiting[0]].speeds), 1), _STACK_ROWS)
        indices, waiting = waiting[:count], waiting[count:]
        yield indices, Stack([samples[index] for index in indices])


def row_sums(a: Floats, b: Floats | NDArray[np.bool_]) -> Floats:
    """Return the sum of the products in each row, as a column."""
    sums: Floats = np.einsum("ij,ij->i", a, b)[:, None]
    return sums
