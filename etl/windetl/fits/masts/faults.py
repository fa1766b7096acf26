"""Finds the anemometers that stall, that leave their twin, or that move against the other heights."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from windetl.fits.arrays import Floats, Mask
from windetl.fits.masts.record import (
    LEAST_MS,
    N_SECTORS,
    Level,
    Record,
    Sensor,
    log_ratio,
    median,
    medians,
    nearest,
    runs,
    scatter,
)

# A rotor without cups, or with a seized bearing, stays below this, m/s. No calm does so for this many days.
_STALLED_MS, _LONGEST_CALM_DAYS = 1.5, 3
# Sound anemometers agree within about 2%. A fault is larger than this, and than so many times their scatter.
_LEAST_FAULT, _SCATTERS = 0.03, 4
# A height's wind may stray from the line through the others by this much in the exponent: for good, and with the
# seasons. One other height gives no line, so the seasons count in full.
_PROFILE_BEND, _SEASONAL_BEND, _SEASONAL_SHEAR = 0.2, 0.08, 0.15
_USUAL_EXPONENT = 0.17
_LEAST_WEEKS = 4


@dataclass
class Fault:
    """Some times at which sensors of a level read `change`, a log ratio, above what those of `against` imply.

    `kind` is stalled, twin, height, or pair for twins of which either may be the wrong one.
    """

    kind: str
    level: Level
    sensors: list[str]
    against: list[str]
    times: Mask
    change: float
    is_dropped: bool


def drop_stalls(record: Record, levels: list[Level]) -> Iterator[Fault]:
    """Drop each run of next to no wind that another sensor belies, or that outlasts any calm. Yield those of a day."""
    sensors = [sensor for level in levels for sensor in level.sensors]
    for level in levels:
        # A low sensor may truly see far less wind than those above it: allow for a shear exponent of 0.5.
        wind = np.fmax.reduce([s.speed_ms * min(level.height_m / s.height_m, 1) ** 0.5 for s in sensors])
        for sensor in level.sensors:
            [rows] = np.nonzero(np.isfinite(sensor.speed_ms))
            total = np.concatenate([[0], np.cumsum(wind[rows])])
            start, stop = runs(sensor.speed_ms[rows] < _STALLED_MS).T
            days = (stop - start) * record.step_s / 86400
            stalled = (total[stop] - total[start] > LEAST_MS * (stop - start)) | (days >= _LONGEST_CALM_DAYS)
            lasting = np.zeros(len(wind), bool)
            for first, last, length in zip(start[stalled], stop[stalled], days[stalled], strict=True):
                sensor.speed_ms[rows[first:last]] = np.nan
                lasting[rows[first:last]] = length >= 1
            if lasting.any():
                yield Fault("stalled", level, [sensor.name], [], lasting, np.nan, is_dropped=True)


def drop_twin_faults(
    record: Record, level: Level, twins: tuple[Sensor, Sensor], by_day: Floats, others: list[Level]
) -> Iterator[Fault]:
    """Drop the wrong twin from each spell in which their daily log ratio is too far from 0."""
    [judged] = np.nonzero(np.isfinite(by_day))
    if not len(judged):
        return
    # Without a vane, or in long means, only time tells a fault from a spell of wind through the tower.
    reach = 7 if np.mean(record.sector < N_SECTORS) > 0.5 and record.step_s <= 3600 else 45
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(by_day[judged], reach, "reflect"), 2 * reach + 1)
    smooth = np.median(windows, axis=1)
    limit = max(_LEAST_FAULT, _SCATTERS * scatter(by_day) / np.sqrt(reach))
    # A day that cannot be judged, as after one twin's death, is like the last that could.
    place = np.maximum(np.searchsorted(judged, np.arange(len(by_day)), side="right") - 1, 0)
    agreed = np.isfinite(by_day) & (np.abs(smooth[place]) <= limit / 2)
    for sign in (1, -1):
        for start, stop in runs(sign * smooth > limit / 2):
            if np.abs(smooth[start:stop]).max() <= limit:
                continue
            spell = (place >= start) & (place < stop)
            change = float(smooth[start:stop].mean())
            wrong = _wrong_twin(record, level, twins, others, spell, agreed, slower=int(sign > 0))
            first, second = twins[::-1] if wrong else twins
            times = spell[record.day] & np.isfinite(first.speed_ms)
            if wrong is not None:
                first.speed_ms[times] = np.nan
            kind = "pair" if wrong is None else "twin"
            yield Fault(kind, level, [first.name], [second.name], times, -change if wrong else change, kind == "twin")


def _wrong_twin(
    record: Record,
    level: Level,
    twins: tuple[Sensor, Sensor],
    others: list[Level],
    spell: Mask,
    agreed: Mask,
    slower: int,
) -> int | None:
    """Return which twin is wrong in a spell of days, or None where the mast cannot tell."""
    once_agreed = agreed.sum() >= 14
    if not others:
        # Anemometers wear slow, not fast.
        return slower if once_agreed else None
    near, *far = others
    ratios = [record.compare(log_ratio(twin.speed_ms, near.speed_ms))[0] for twin in twins]
    moves = [abs(median(ratio[spell]) - median(ratio[agreed])) for ratio in ratios]
    if once_agreed:
        return int(np.argmax(moves)) if np.isfinite(moves).all() else slower
    exponent = _USUAL_EXPONENT
    if far:
        exponent = median(log_ratio(near.speed_ms, far[0].speed_ms)) / np.log(near.height_m / far[0].height_m)
    rise = np.log(level.height_m / near.height_m)
    misses = [abs(median(ratio[spell]) - exponent * rise) for ratio in ratios]
    return int(np.argmax(misses)) if min(misses) < _PROFILE_BEND * abs(rise) < max(misses) else None


def drop_height_faults(record: Record, levels: list[Level]) -> Iterator[Fault]:
    """Find the levels that change against the others, and drop those that fall after a sound start.

    One that was low at first is left as it is: it may as well be the later readings that are wrong.
    """
    sound = list(levels)
    while len(sound) > 1:
        suspects = sound if len(sound) > 2 else sound[:1]
        found = [change for level in suspects if (change := _height_change(record, level, nearest(sound, level)[:2]))]
        if not found:
            return
        # A wrong level shows in every comparison that it is part of. It is the one without which the rest are steady.
        _, fault = min(found, key=lambda change: change[0])
        if fault.is_dropped:
            fault.level.speed_ms[fault.times] = np.nan
        sound = [level for level in sound if level is not fault.level]
        yield fault


def _height_change(record: Record, level: Level, others: list[Level]) -> tuple[float, Fault] | None:
    """Return a level's fault, if it has one, and how far the shear between the others moved meanwhile."""

    def weekly(ratio: Floats) -> Floats:
        by_day = record.compare(ratio)[0]
        return medians(by_day, np.arange(len(by_day)) // 7, len(by_day) // 7 + 1, least=3)

    near, rise = others[0], np.log(level.height_m / others[0].height_m)
    ratio = weekly(log_ratio(level.speed_ms, near.speed_ms))
    exponent, allowed = np.zeros(len(ratio)), _SEASONAL_SHEAR
    for far in others[1:]:
        exponent = weekly(log_ratio(near.speed_ms, far.speed_ms)) / np.log(near.height_m / far.height_m)
        allowed = _SEASONAL_BEND
    [weeks] = np.nonzero(np.isfinite(ratio + exponent))
    if len(weeks) < 2 * _LEAST_WEEKS:
        return None
    ratio, exponent = ratio[weeks], exponent[weeks]
    bend = ratio - exponent * rise
    spell = _odd_spell(bend)
    change, raw, shear = (median(values[spell]) - median(values[~spell]) for values in (bend, ratio, exponent))
    # Weather lasts: four weeks count as one draw, and no spell as more than four.
    noise = scatter(bend) * np.sqrt(max(4 / spell.sum() + 4 / (~spell).sum(), 1 / 4))
    if change * raw <= 0 or abs(raw) <= _LEAST_FAULT or abs(change) <= max(allowed * abs(rise), _SCATTERS * noise):
        return None
    times = spell[np.maximum(np.searchsorted(weeks, record.day // 7, side="right") - 1, 0)] & np.isfinite(
        level.speed_ms
    )
    against = [name for other in others for name in other.names]
    return abs(shear), Fault("height", level, level.names, against, times, raw, len(others) > 1 and not spell[0])


def _odd_spell(values: Floats) -> Mask:
    """Return the run of values whose mean differs most surely from that of the rest; of two ends, the lower."""
    n = len(values)
    total = np.concatenate([[0], np.cumsum(values - values.mean())])
    start, stop = np.triu_indices(n + 1, _LEAST_WEEKS)
    # A week or two at an end are too few to show that a change was undone.
    allowed = ((start == 0) | (start >= _LEAST_WEEKS)) & ((stop == n) | (stop <= n - _LEAST_WEEKS))
    allowed &= stop - start < n
    start, stop = start[allowed], stop[allowed]
    best = np.argmax((total[stop] - total[start]) ** 2 / ((stop - start) * (n - stop + start)))
    spell: Mask = (np.arange(n) >= start[best]) & (np.arange(n) < stop[best])
    return ~spell if (spell[0] or spell[-1]) and total[stop[best]] > total[start[best]] else spell
