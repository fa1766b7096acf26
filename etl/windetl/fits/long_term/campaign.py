"""What was measured at a site, window by window."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from windetl.durations import DAY_S
from windetl.fits.arrays import Floats, Integers, Mask
from windetl.fits.long_term.grid import month_of, month_seconds

MIN_MONTH_DAYS = 10


@dataclass(frozen=True)
class Campaign:
    """Windows in order of time. NaN marks a value that too little of its window has.

    `gross_kw` is the power of normal operation, and `net_kw` includes stops; both are None without power or a curve.
    `exposure` is the share of the window and of the rating that has power data, and `measured_kw` what that gave.

    Where only totals over longer periods are known, each window has the mean of its period, whose middle is `period_s`.
    """

    step_s: int
    centre_s: Integers
    speed_ms: Floats
    exposure: Floats
    measured_kw: Floats
    gross_kw: Floats | None = None
    net_kw: Floats | None = None
    period_s: Integers | None = None

    def take(self, rows: Integers) -> "Campaign":
        """Return these windows only."""
        arrays = {name: value[rows] for name in self.__dataclass_fields__ if np.ndim(value := getattr(self, name))}
        return replace(self, **arrays)

    @cached_property
    def _calendar(self) -> tuple[Integers, Integers]:
        return np.unique(month_of(self.centre_s if self.period_s is None else self.period_s), return_inverse=True)

    @property
    def months(self) -> Integers:
        """The months that have any window, counted from January 1970."""
        return self._calendar[0]

    @property
    def month(self) -> Integers:
        """Each window's place in `months`."""
        return self._calendar[1]

    @cached_property
    def day(self) -> Integers:
        """Each window's day, counted from the first. A longer period counts as its middle day."""
        days = (self.centre_s if self.period_s is None else self.period_s) // DAY_S
        day: Integers = days - days.min()
        return day

    @cached_property
    def has_wind(self) -> bool:
        """Whether any wind was measured."""
        return bool(np.isfinite(self.speed_ms).any())

    def by_month(self, values: Floats | Mask) -> Floats:
        """Return each month's sum, without the NaNs."""
        return np.bincount(self.month, np.nan_to_num(values), len(self.months)).astype(np.float64)

    def coverage(self, values: Floats) -> Floats:
        """Return the share of each month that has these values."""
        return self.by_month(np.isfinite(values)) * self.step_s / month_seconds(self.months)

    @cached_property
    def scored(self) -> Mask:
        """Which months hold enough to judge a method on."""
        known = np.isfinite(self.speed_ms) if self.has_wind or self.gross_kw is None else np.ones(len(self.month), bool)
        if self.gross_kw is not None:
            known &= np.isfinite(self.gross_kw)
        return self.by_month(known) * self.step_s >= MIN_MONTH_DAYS * DAY_S

    @cached_property
    def season_imbalance(self) -> float:
        """How one-sided the calendar months measured are: 0 for all round the year, near 1 for one season."""
        values = self.speed_ms if self.net_kw is None else self.net_kw
        held = np.minimum(np.bincount(self.months % 12, self.coverage(values), 12), 1)
        return float(abs((held * np.exp(2j * np.pi * np.arange(12) / 12)).sum()) / max(held.sum(), 1e-9))


def curve_power(speed_ms: Floats, sd_ms: Floats, density_kg_m3: Floats | float, curve: dict[str, Any]) -> Floats:
    """Return the mean power of windows through a loaded curve, kW, allowing for the spread of speed inside each.

    The spread enters by three-point Gauss-Hermite quadrature, so a curve for 10-minute means stays right for hours.
    """
    factor = np.cbrt(density_kg_m3 / curve["density_kg_m3"])
    speeds, powers = curve["speed_ms"], curve["power_kw"]
    cut_out = speeds[powers > 0].max(initial=0)
    power = np.zeros(len(speed_ms))
    for node, weight in ((-(3**0.5), 1 / 6), (0, 2 / 3), (3**0.5, 1 / 6)):
        speed = speed_ms + node * np.nan_to_num(sd_ms)
        # A turbine cuts out on the true speed, whatever the density.
        power += weight * np.interp(np.minimum(speed * factor, cut_out), speeds, powers, left=0) * (speed <= cut_out)
    return np.where(np.isfinite(speed_ms), power, np.nan)
