"""The regular windows on which a site's measurements and all its references are put side by side."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from windetl.fits.arrays import Floats, Integers, Mask


def month_of(seconds: Integers) -> Integers:
    """Return the months since January 1970 of times in seconds since then."""
    return seconds.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)


def month_date(month: int) -> date:
    """Return the date of a month counted from January 1970."""
    return date(1970 + month // 12, month % 12 + 1, 1)


def month_seconds(months: Integers) -> Integers:
    """Return the length of each month."""
    return month_start(months + 1) - month_start(months)


def month_start(months: Integers) -> Integers:
    """Return the first second of each month."""
    return months.astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)


@dataclass(frozen=True)
class Grid:
    """Windows of `step_s`, given by their centres in seconds since 1970."""

    centre_s: Integers
    step_s: int

    @classmethod
    def covering(cls, first_s: int, last_s: int, step_s: int, through_s: int) -> "Grid":
        """Return unbroken windows from `first_s` to `last_s`, in phase with one centred on `through_s`."""
        start = first_s - (first_s - through_s) % step_s
        return cls(np.arange(start, last_s + step_s, step_s), step_s)

    @cached_property
    def _centres(self) -> Floats:
        return self.centre_s.astype(np.float64)

    def rows_of(self, centre_s: Integers) -> Integers:
        """Return the window that holds each time."""
        rows: Integers = (centre_s - self.centre_s[0] + self.step_s // 2) // self.step_s
        return rows

    def windows_in(self, hours: float) -> int:
        """Return how many windows last about so long: at least one."""
        return max(1, round(3600 * hours / self.step_s))

    def resample(self, centre_s: Integers, step_s: int, values: Floats) -> Floats:
        """Return a series' value in each window: averaged if it is finer, else interpolated. Gaps are bridged."""
        known = np.isfinite(values)
        if not known.all():
            centre_s, values = centre_s[known], values[known]
        if 2 * step_s <= self.step_s:
            rows = self.rows_of(centre_s)
            starts = np.flatnonzero(np.diff(rows, prepend=rows[0] - 1))
            values = np.add.reduceat(values, starts, dtype=np.float64) / np.diff(starts, append=len(rows))
            centre_s = self.centre_s[0] + rows[starts] * self.step_s
        return np.interp(self._centres, centre_s, values).astype(np.float32)

    def covered(self, centre_s: Integers, step_s: int, min_coverage: float) -> Mask:
        """Return which windows a series with readings at these times really has, as against bridges."""
        size = len(self.centre_s)
        if 2 * step_s <= self.step_s:
            rows = self.rows_of(centre_s)
            counts = np.bincount(rows[(rows >= 0) & (rows < size)], minlength=size)
            return counts * step_s >= min_coverage * self.step_s - 1e-6
        # Each reading covers the windows whose centres lie in its own, and half-way cases go to both neighbours.
        offset = centre_s - self.centre_s[0]
        first = np.clip(-((step_s // 2 - offset) // self.step_s), 0, size)
        after = np.clip((offset + step_s // 2) // self.step_s + 1, 0, size)
        return np.cumsum(np.bincount(first, minlength=size + 1) - np.bincount(after, minlength=size + 1))[:size] > 0

    def shifted(self, values: Floats, windows: int) -> Floats:
        """Return the values so many windows later, repeating those at the ends."""
        reach = abs(windows)
        return np.pad(values, reach, "edge")[reach + windows :][: len(values)]

    def smoothed(self, values: Floats, hours: float) -> Floats:
        """Return the centred running mean over about so many hours."""
        half = self.windows_in(hours / 2)
        sums = np.cumsum(np.pad(values, (half + 1, half), "edge"), dtype=np.float64)
        return ((sums[2 * half + 1 :] - sums[: len(values)]) / (2 * half + 1)).astype(np.float32)
