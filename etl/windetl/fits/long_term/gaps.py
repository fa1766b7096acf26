"""Values the energy for which a farm has no data, and tells whether its gaps follow the wind."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from windetl.durations import DAY_S
from windetl.fits.arrays import Floats, Integers, Mask
from windetl.fits.long_term.campaign import Campaign
from windetl.fits.long_term.grid import Grid
from windetl.fits.long_term.references import correlation

# A whole farm is not down for longer than this: such a gap lies between two records.
_LONGEST_GAP_DAYS = 200
# The weather of one day says much about that of the next few.
_DAYS_ALIKE = 3
_LEAST_Z = 3.0
# With less missing than this, the meter's own error would swamp what it says of the gap.
_LEAST_METERED_GAP = 0.005

Fields = dict[str, Any]


@dataclass(frozen=True)
class Gaps:
    """`filled_pct` is the share of the record's energy that was not measured, and is taken to have been produced.

    `wind_pct` is how much more the wind would give in the gaps than elsewhere. It is None where that may be chance.
    Gaps that a meter covers are not among these. They make `metered_pct`, of which `stopped_pct` was not produced.
    """

    filled_pct: float
    whole_farm_days: float
    wind_pct: float | None
    metered_pct: float
    stopped_pct: float


def value_gaps(
    campaign: Campaign, grid: Grid, expected_kw: Floats, due: Fields | None, meter: Fields | None = None
) -> Gaps:
    """Value a turbine's gaps by the others' power, and those of the whole farm by `expected_kw`, which is on the grid.

    `due` has the `share` of the farm that should have data on each `day`. Without it, all should. `meter` has the
    `energy_kwh` that the turbines gave by the meter, from each `start_s` to its `stop_s`.
    """
    rows = grid.rows_of(campaign.centre_s)
    present = rows[campaign.exposure > 0]
    span = slice(present[0], present[-1] + 1)
    exposure, power = np.zeros(len(expected_kw)), expected_kw.copy()
    exposure[rows] = campaign.exposure
    if campaign.net_kw is not None:
        power[rows] = np.where(np.isfinite(campaign.net_kw), campaign.net_kw, power[rows])
    share = np.ones(len(power))
    day = grid.centre_s // DAY_S
    if due is not None:
        share = np.zeros(day[-1] - day[0] + 1)
        days = due["day"].astype("datetime64[D]").astype(np.int64) - day[0]
        inside = (days >= 0) & (days < len(share))
        share[days[inside]] = due["share"][inside]
        share = share[day - day[0]]
    for start in np.flatnonzero(np.diff(present) * grid.step_s > _LONGEST_GAP_DAYS * DAY_S):
        share[present[start] + 1 : present[start + 1]] = 0
    exposure, power, share, day, expected = exposure[span], power[span], share[span], day[span], expected_kw[span]
    missing = np.maximum(share - exposure, 0)
    due_kw = float(np.nansum(power * np.maximum(share, exposure)))
    is_metered, stopped_kw = np.zeros(len(missing), bool), 0.0
    if meter is not None:
        measured = np.bincount(rows, campaign.measured_kw, len(expected_kw))[span].astype(np.float64)
        is_metered, stopped_kw = _by_meter(meter, grid.centre_s[span], grid.step_s, share, missing, power, measured)
    filled_kw, metered_kw = (max(float(np.nansum((power * missing)[part])), 0) for part in (~is_metered, is_metered))
    to_pct = 100 / due_kw if due_kw > 0 else 0.0
    return Gaps(
        filled_kw * to_pct,
        float(np.sum((exposure == 0) & (share > 0) & ~is_metered) * grid.step_s / DAY_S),
        _wind_pct(day - day[0], missing * ~is_metered, np.nan_to_num(expected, nan=float(np.nanmean(expected)))),
        metered_kw * to_pct,
        min(max(stopped_kw, 0), metered_kw) * to_pct,
    )


def _by_meter(
    meter: Fields, centre_s: Integers, step_s: int, share: Floats, missing: Floats, power: Floats, measured: Floats
) -> tuple[Mask, float]:
    """Return the windows that the meter can judge, and the power that was filled in there but not metered."""
    period = np.searchsorted(meter["start_s"], centre_s, "right") - 1
    inside = (
        (period >= 0) & (centre_s < meter["stop_s"][period]) & (share > 1 - _LEAST_METERED_GAP) & np.isfinite(power)
    )
    windows, gap, assumed = (
        np.bincount(period[inside], values[inside], len(meter["start_s"]))
        for values in (np.ones(len(share)), missing, measured + power * missing)
    )
    is_whole = windows * step_s > meter["stop_s"] - meter["start_s"] - step_s
    shortfall = (assumed - meter["energy_kwh"] * 3600 / step_s)[is_whole & (gap > _LEAST_METERED_GAP * windows)]
    return inside & is_whole[period], float(shortfall.sum())


def _wind_pct(day: Any, missing: Floats, expected_kw: Floats) -> float | None:
    counts = np.maximum(np.bincount(day), 1)
    r = correlation(np.bincount(day, missing) / counts, np.bincount(day, expected_kw) / counts)
    if abs(r) * np.sqrt(len(counts) / _DAYS_ALIKE) < _LEAST_Z:
        return None
    return float(100 * (np.average(expected_kw, weights=missing) / np.average(expected_kw, weights=1 - missing) - 1))
