"""A mast's sensors on one axis of time, and the comparison of two of them by day and by sector."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from windetl.durations import DAY_S
from windetl.fits.arrays import Floats, Integers, Mask

N_SECTORS = 72
# Ratios are taken above this speed, m/s: below it, friction and offsets rule them.
LEAST_MS = 3
# Sensors whose heights differ by less than this share are twins.
_SAME_HEIGHT = 0.03
_TYPICAL_EXPONENT = 1 / 7


@dataclass
class Sensor:
    """An anemometer. Its speeds are NaN where it has none, or where they were dropped."""

    name: str
    height_m: float
    speed_ms: Floats


@dataclass
class Level:
    """The sensors of one height, the most trusted first, and the wind that they give together."""

    height_m: float
    sensors: list[Sensor]
    speed_ms: Floats = field(init=False)

    @property
    def names(self) -> list[str]:
        """The names of its sensors."""
        return [sensor.name for sensor in self.sensors]


@dataclass
class Record:
    """The times of a mast, each with its day from 0 and its sector; that is `N_SECTORS` where no vane works.

    `is_sharp` marks the times that show the edges of a shadow: those of the leading vane, if it has half of them.
    """

    ts_s: Integers
    step_s: int
    day: Integers
    sector: Integers
    is_sharp: Mask
    direction_deg: Floats

    def days(self, times: Mask) -> float:
        """Return how many days of readings these times make."""
        return float(times.sum() * self.step_s / DAY_S)

    def compare(self, ratio: Floats) -> tuple[Floats, Floats]:
        """Split a log ratio into a part for each day and one for each sector, by Tukey's median polish.

        So a week of wind through the tower does not pass for a fault, nor a fault for the tower. The typical sector's
        part is 0.
        """
        known = np.isfinite(ratio)
        ratio, day, sector = ratio[known], self.day[known], self.sector[known]
        days = np.arange(self.day[-1] + 1)
        by_day = medians(ratio, day // 14, len(days))[days // 14]
        for _ in range(2):
            by_sector = sector_parts(ratio - np.nan_to_num(by_day)[day], sector)
            by_day = medians(ratio - np.nan_to_num(by_sector)[sector], day, len(by_day), DAY_S / 8 / self.step_s)
        return by_day, by_sector


def line_up(sensors: list[dict[str, Any]], step_s: int) -> tuple[Record, list[Level]]:
    """Put sensors, the most trusted first, on the same times, and group them by height, the lead's first."""
    ts_s = np.sort(np.concatenate([sensor["ts_s"] for sensor in sensors]))
    ts_s = ts_s[np.diff(ts_s, prepend=ts_s[0] - 1) > 0]
    levels: list[Level] = []
    direction = np.full(len(ts_s), np.nan)
    for given in sensors:
        speed, vane = np.full((2, len(ts_s)), np.nan)
        rows = np.searchsorted(ts_s, given["ts_s"])
        speed[rows], vane[rows] = given["speed_ms"], given["direction_deg"]
        _fill_direction(direction, vane)
        if not levels:
            is_sharp = np.isfinite(vane) | (np.isfinite(vane).mean() < 0.5)
        height = given["height_m"] or 1.0
        level = next((level for level in levels if abs(height / level.height_m - 1) < _SAME_HEIGHT), None)
        if level is None:
            levels.append(level := Level(height, []))
        level.sensors.append(Sensor(given["name"], height, speed * (level.height_m / height) ** _TYPICAL_EXPONENT))
    sector = np.nan_to_num(np.floor(direction * N_SECTORS / 360 + 0.5) % N_SECTORS, nan=N_SECTORS)
    return Record(ts_s, step_s, ts_s // DAY_S - ts_s[0] // DAY_S, sector.astype(np.int64), is_sharp, direction), levels


def _fill_direction(direction: Floats, vane: Floats) -> None:
    """Fill the gaps of a direction from another vane, turned by their mean difference."""
    gaps = np.isnan(direction) & np.isfinite(vane)
    if gaps.any():
        turn = np.radians(direction - vane)[::7]
        direction[gaps] = vane[gaps] + np.degrees(np.arctan2(np.nansum(np.sin(turn)), np.nansum(np.cos(turn))))


def nearest(levels: list[Level], level: Level) -> list[Level]:
    """Return the other levels, the nearest first."""
    others = (other for other in levels if other is not level)
    return sorted(others, key=lambda other: abs(np.log(other.height_m / level.height_m)))


def log_ratio(speed_ms: Floats, other_ms: Floats) -> Floats:
    """Return ln(speed / other) where both show wind, and NaN elsewhere."""
    windy = (speed_ms >= LEAST_MS) & (other_ms >= LEAST_MS)
    ratio: Floats = np.log(np.divide(speed_ms, other_ms, out=np.full(len(windy), np.nan), where=windy))
    return ratio


def median(values: Floats) -> float:
    """Return the median of the values that are not NaN, or NaN."""
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan


def medians(values: Floats, group: Integers, n_groups: int, least: float = 1) -> Floats:
    """Return the median of each group's values, which lie within ±8; NaN for a group with fewer than `least`."""
    known = np.isfinite(values)
    ordered = np.sort(16 * group[known] + values[known])
    counts = np.bincount(group[known], minlength=n_groups)
    [full] = np.nonzero(counts >= max(least, 1))
    first, count = (np.cumsum(counts) - counts)[full], counts[full]
    found = np.full(n_groups, np.nan)
    found[full] = (ordered[first + (count - 1) // 2] + ordered[first + count // 2]) / 2 - 16 * full
    return found


def sector_parts(ratio: Floats, sector: Integers) -> Floats:
    """Return the median of a log ratio in each sector with 20 values, less that of the typical sector."""
    by_sector = medians(ratio, sector, N_SECTORS + 1, least=20)
    return by_sector - median(by_sector[:N_SECTORS] if np.isfinite(by_sector[:N_SECTORS]).any() else by_sector)


def scatter(values: Floats) -> float:
    """Return the standard deviation of a series from its median move, which steps and drifts do not inflate."""
    return float(np.nan_to_num(median(np.abs(np.diff(values[np.isfinite(values)]))) / 0.954))


def runs(mask: Mask) -> Integers:
    """Return the start and the stop of each run of true values, one run a row."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
