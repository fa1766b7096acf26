"""How alike the winds at pairs of nodes are, against their distance: Larsén et al. (2009), Eqs. 3 and 4.

Speeds are one float32 matrix with a row a node, a column a time and NaN for a missing value. Every step works on a
block of it, so nothing else of its size is ever made.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from windetl.durations import DAY_S, LONGEST_MONTH_S, SHORTEST_MONTH_S
from windetl.fits.arrays import Floats, Integers

MIN_PERIODS = 5
SURFACES = ("water", "mixed", "land")
_N_BINS = 25
_BLOCK_VALUES = 8_000_000
# The absolute difference is no matrix product. Past this many subtractions it takes a sample of the pairs of each bin.
_MAD_VALUES = 400_000_000
_MIN_MAD_PAIRS = 100
# Each period's calendar unit for NumPy, and the shortest that it can last.
_PERIODS = {
    "6 hours": ("6h", 21600),
    "day": ("D", DAY_S),
    "month": ("M", SHORTEST_MONTH_S),
    "year": ("Y", 365 * DAY_S),
}


@dataclass(frozen=True)
class DistanceBin:
    """The pairs of one surface and range of distance, at one averaging period of which the record has `n`."""

    n_nodes_used: int
    period: str
    period_s: int
    n: int
    surface: str | None = None
    distance_km: float | None = None
    n_pairs: int | None = None
    r: float | None = None
    r_sd: float | None = None
    n_mad_pairs: int | None = None
    mad_ms: float | None = None
    mad_sd_ms: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Pairs:
    """Every pair of nodes, in a seeded random order within each group of one bin of distance and one surface."""

    first: Integers
    second: Integers
    distance_km: Floats
    groups: dict[tuple[int, int], slice]

    @classmethod
    def of(cls, lats: Floats, lons: Floats, land_fractions: Floats) -> "Pairs":
        """Pair nodes. A group's key is its bin and its index in `SURFACES`, which is past their end where unknown."""
        first, second = (index.astype(np.int32) for index in np.triu_indices(len(lats), 1))
        lat, lon = np.radians(lats), np.radians(lons)
        points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        distance = 6371 * np.arccos(np.clip((points @ points.T)[first, second], -1, 1))
        bins = np.minimum(distance * (_N_BINS / max(distance.max(), 1e-6)), _N_BINS - 1).astype(np.int16)
        is_land = np.where(np.isnan(land_fractions), len(SURFACES), land_fractions >= 0.5).astype(np.int16)
        keys = 4 * bins + np.minimum(is_land[first] + is_land[second], len(SURFACES))
        shuffled = np.random.default_rng(0).permutation(len(keys))
        order = shuffled[np.argsort(keys[shuffled], kind="stable")]
        counts = np.bincount(keys).tolist()
        ends = np.cumsum(counts).tolist()
        groups = {divmod(key, 4): slice(ends[key] - count, ends[key]) for key, count in enumerate(counts) if count}
        return cls(first[order], second[order], distance[order], groups)


def bin_by_distance(
    speeds: Floats, seconds: Integers, step_s: int, pairs: Pairs, min_coverage: float
) -> list[DistanceBin]:
    """Return the bins of each averaging period from the step to a year. `seconds` are the columns' times, in order."""
    found = _bins(speeds, pairs, "native", step_s)
    for period, (unit, period_s) in _PERIODS.items():
        if period_s > step_s:
            found += _bins(period_means(speeds, seconds, step_s, unit, min_coverage), pairs, period, period_s)
    return found


def period_means(speeds: Floats, seconds: Integers, step_s: int, unit: str, min_coverage: float) -> Floats:
    """Average over calendar periods. A period with less than `min_coverage` of its readings is NaN."""
    periods, starts = np.unique(seconds.astype("datetime64[s]").astype(f"datetime64[{unit}]"), return_index=True)
    lengths_s = ((periods + 1).astype("datetime64[s]") - periods.astype("datetime64[s]")).astype(np.int64)
    reading_s = 365.25 * DAY_S / 12 if SHORTEST_MONTH_S <= step_s <= LONGEST_MONTH_S else step_s
    needed = min_coverage * np.rint(lengths_s / reading_s) - 1e-6
    sizes = np.diff(starts, append=len(seconds))
    means = np.empty((len(speeds), len(periods)), np.float32)
    for rows in _blocks(len(speeds), speeds.shape[1]):
        sums, counts = np.add.reduceat(speeds[rows], starts, axis=1), sizes
        if np.isnan(sums).any():
            present = ~np.isnan(speeds[rows])
            sums = np.add.reduceat(np.where(present, speeds[rows], 0), starts, axis=1)
            counts = np.add.reduceat(present, starts, axis=1, dtype=np.int32)
        means[rows] = sums / np.where(counts >= needed, counts, np.nan).astype(np.float32)
    return means


def correlation_matrix(speeds: Floats) -> Floats:
    """Return Pearson's r of each pair of rows over the columns that both have, or NaN where it is undefined.

    Columns without gaps take one matrix product. Those with gaps take four, since each pair then has its own count,
    means and variances.
    """
    size = len(speeds)
    centres = np.array([row[present].mean() if (present := ~np.isnan(row)).any() else 0 for row in speeds], np.float32)
    products = np.zeros((size, size))
    counts: Any = 0.0
    sums: Any = np.zeros((size, 1))
    squares: Any = np.zeros((size, 1))
    for columns in _blocks(speeds.shape[1], size):
        block = speeds[:, columns] - centres[:, None]
        gappy = np.isnan(block.sum(axis=0))
        if gappy.any():
            part = block[:, gappy]
            part, block = part[:, ~np.isnan(part).all(axis=0)], block[:, ~gappy]
            if part.size:
                present = (~np.isnan(part)).astype(np.float32)
                part = np.nan_to_num(part)
                products += part @ part.T
                counts = counts + present @ present.T
                sums = sums + part @ present.T
                squares = squares + (part * part) @ present.T
        products += block @ block.T
        counts = counts + block.shape[1]
        sums += block.sum(axis=1, keepdims=True)
        squares += np.einsum("ij,ij->i", block, block)[:, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        spread = squares - sums * sums / counts
        # What float32 leaves of a constant is not variation.
        spread = np.where((spread > 1e-5 * squares + 1e-9 * counts) & (counts >= MIN_PERIODS), spread, np.nan)
        products -= sums * sums.T / counts
        products /= np.sqrt(spread * spread.T)
    return np.clip(products, -1, 1, out=products)


def mean_absolute_differences(speeds: Floats, first: Integers, second: Integers) -> Floats:
    """Return the mean absolute difference of each pair of rows, over the columns that both have."""
    means = np.empty(len(first))
    for part in _blocks(len(first), 16 * speeds.shape[1]):
        differences = speeds[first[part]]
        differences -= speeds[second[part]]
        means[part] = np.abs(differences, out=differences).mean(axis=1)
        if np.isnan(means[part]).any():
            means[part] = np.nanmean(differences, axis=1)
    return means


def _blocks(length: int, across: int) -> Iterator[slice]:
    size = max(1, _BLOCK_VALUES // max(across, 1))
    return (slice(start, start + size) for start in range(0, length, size))


@dataclass(frozen=True)
class _Group:
    distance_km: Floats
    r: Floats
    mad_ms: Floats


def _bins(speeds: Floats, pairs: Pairs, period: str, period_s: int) -> list[DistanceBin]:
    n = int((~np.isnan(np.fmax.reduce(speeds, axis=0))).sum())
    if n < MIN_PERIODS:
        reason = f"the record has fewer than {MIN_PERIODS} complete periods"
        return [DistanceBin(len(speeds), period, period_s, n, reason=reason)]
    r = correlation_matrix(speeds)[pairs.first, pairs.second]
    # Fetching a pair's rows costs about as much as 100 subtractions.
    affordable = _MAD_VALUES // (speeds.shape[1] + 100)
    most = len(r) if len(r) <= affordable else min(max(_MIN_MAD_PAIRS, affordable // len(pairs.groups)), 2000)
    merged: dict[tuple[str, int], list[_Group]] = {}
    for (number, surface), members in pairs.groups.items():
        kept = members.start + np.flatnonzero(~np.isnan(r[members]))
        if len(kept):
            mad = mean_absolute_differences(speeds, pairs.first[kept[:most]], pairs.second[kept[:most]])
            group = _Group(pairs.distance_km[kept], r[kept], mad)
            for name in ("all", *SURFACES[surface : surface + 1]):
                merged.setdefault((name, number), []).append(group)
    if not merged:
        return [
            DistanceBin(len(speeds), period, period_s, n, reason="no two nodes have varying speeds at the same times")
        ]
    return [
        DistanceBin(len(speeds), period, period_s, n, surface, **_summary(groups))
        for (surface, _), groups in sorted(merged.items())
    ]


def _summary(groups: list[_Group]) -> dict[str, Any]:
    r = np.concatenate([group.r for group in groups])
    mad = np.concatenate([group.mad_ms for group in groups])
    # Each sampled pair stands for the others of its group.
    weights = np.concatenate([np.full(len(group.mad_ms), len(group.r) / len(group.mad_ms)) for group in groups])
    mean_mad = np.average(mad, weights=weights)
    return {
        "distance_km": sum(group.distance_km.sum() for group in groups) / len(r),
        "n_pairs": len(r),
        "r": r.mean(),
        "r_sd": r.std() if len(r) > 1 else None,
        "n_mad_pairs": len(mad),
        "mad_ms": mean_mad,
        "mad_sd_ms": np.sqrt(np.average((mad - mean_mad) ** 2, weights=weights)) if len(r) > 1 else None,
    }
