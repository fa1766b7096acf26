"""The power spectrum of a wind record, in logarithmic bands of frequency."""

from dataclasses import dataclass

import numpy as np

from windetl.durations import DAY_S, LONGEST_MONTH_S, SHORTEST_MONTH_S
from windetl.fits.arrays import Floats

YEAR_DAYS = 365.2425
_BANDS_PER_DECADE = 10
_MIN_READINGS = 24
_MAX_GAP_PCT = 50
_SEASONAL_HARMONICS = 3
_CYCLES = {"annual": 1 / YEAR_DAYS, "daily": 1.0}


@dataclass(frozen=True)
class Band:
    """Mean one-sided densities, (m/s)² per cycle a day, over a band of frequency."""

    cycles_per_day: float
    bandwidth_per_day: float
    spectral_density: float
    deseasoned_density: float | None
    peak: str | None


@dataclass(frozen=True)
class Spectrum:
    """The sum of the bands' density times width is `variance_m2_s2`, that of the record with its gaps filled."""

    bands: list[Band] | None = None
    variance_m2_s2: float | None = None
    gap_pct: float | None = None
    seasonal_pct: float | None = None
    reason: str | None = None


def power_spectrum(seconds: Floats, speeds: Floats, step_s: float) -> Spectrum:
    """Return the periodogram of speeds in m/s at times in any order, with gaps interpolated linearly."""
    present = np.isfinite(seconds) & np.isfinite(speeds)
    if present.sum() < _MIN_READINGS or step_s <= 0:
        return Spectrum(reason=f"it has fewer than {_MIN_READINGS} speeds at a known step")
    if SHORTEST_MONTH_S <= step_s <= LONGEST_MONTH_S:
        step_s = YEAR_DAYS * DAY_S / 12
    order = np.lexsort((speeds[present], seconds[present]))
    slots, first = np.unique(np.rint((seconds[present][order] - seconds[present].min()) / step_s), return_index=True)
    size = int(slots[-1]) + 1
    gap_pct = 100 * (1 - len(slots) / size)
    if gap_pct > _MAX_GAP_PCT or size < _MIN_READINGS:
        return Spectrum(gap_pct=gap_pct, reason=f"more than {_MAX_GAP_PCT}% of its record is missing")
    known = speeds[present][order][first]
    filled = np.interp(np.arange(size), slots, known)
    if np.ptp(filled) == 0:
        return Spectrum(gap_pct=gap_pct, reason="its speed does not vary")

    step_days = step_s / DAY_S
    days = size * step_days
    starts, peaks = _bands(size // 2, days)
    counts = np.diff(starts, append=size // 2 + 1)

    def density(values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(_line_variances(values), starts - 1) * days / counts)

    raw = density(filled)
    anomalies = filled - _seasonal_cycle(filled, step_days) if days >= 0.98 * YEAR_DAYS else None
    deseasoned = None if anomalies is None else density(anomalies)
    bands = [
        Band(
            cycles_per_day=(start + (count - 1) / 2) / days,
            bandwidth_per_day=count / days,
            spectral_density=raw[index],
            deseasoned_density=None if deseasoned is None else deseasoned[index],
            peak=peaks.get(start),
        )
        for index, (start, count) in enumerate(zip(starts.tolist(), counts.tolist(), strict=True))
    ]
    variance = float(filled.var())
    return Spectrum(bands, variance, gap_pct, None if anomalies is None else 100 * (1 - anomalies.var() / variance))


def _line_variances(values: Floats) -> Floats:
    """Return the variance at 1, 2, ... cycles a record. The line at the Nyquist frequency has no mirror image."""
    variances: Floats = 2 * np.abs(np.fft.rfft(values)[1:] / len(values)) ** 2
    if len(values) % 2 == 0:
        variances[-1] /= 2
    return variances


def _bands(n_lines: int, days: float) -> tuple[np.ndarray, dict[int, str]]:
    """Return the first line of each band, and the names of the bands that are peaks.

    A cycle gets a narrow band of its own, or the hundreds of lines beside it would hide it. That is its one line where
    the record holds a whole number of cycles, and otherwise the two on either side.
    """
    powers = np.arange(int(np.log10(n_lines) * _BANDS_PER_DECADE - 0.5) + 1) / _BANDS_PER_DECADE
    starts = set(np.rint(10**powers).astype(int).tolist())
    peaks = {}
    for name, frequency in _CYCLES.items():
        line = frequency * days
        low, high = int(np.floor(line + 0.1)), int(np.ceil(line - 0.1))
        if low >= 1 and high <= n_lines:
            starts = {start for start in starts if not low < start <= high} | {low, high + 1}
            peaks[low] = name
    return np.array(sorted(start for start in starts if start <= n_lines)), peaks


def _seasonal_cycle(values: Floats, step_days: float) -> Floats:
    """Return the least-squares fit of a constant and the first harmonics of the year."""
    angles = np.outer(np.arange(len(values)) * (2 * np.pi * step_days / YEAR_DAYS), np.arange(_SEASONAL_HARMONICS) + 1)
    basis = np.column_stack([np.ones(len(values)), np.cos(angles), np.sin(angles)])
    return np.asarray(basis @ np.linalg.lstsq(basis.T @ basis, basis.T @ values, rcond=1e-10)[0])
