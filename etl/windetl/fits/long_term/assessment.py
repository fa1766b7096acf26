"""Assesses one site from start to finish: the function that SQL calls as `fit_yield`."""

from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np

from windetl.durations import DAY_S
from windetl.fits.arrays import Floats
from windetl.fits.long_term.assessor import Assessor
from windetl.fits.long_term.campaign import Campaign, curve_power
from windetl.fits.long_term.grid import Grid
from windetl.fits.long_term.references import Candidate, Series, build_predictors, hub_density, screen
from windetl.fits.long_term.results import Assessment, DatasetUse
from windetl.fits.long_term.totals import (
    LONGEST_PERIOD_S,
    implied_speed,
    spread_totals,
)

# Past this, seasonal terms would be learned from one side of the year and extrapolated to the other.
_MAX_SEASONAL_IMBALANCE = 0.35

Fields = dict[str, Any]


def fit_yield(site: Fields, measured: Fields, references: list[Fields]) -> Assessment:
    """Predict a site over the whole record of its references. The arguments are the columns of `yield_inputs`."""
    order = np.argsort(measured["centre_s"], kind="stable")
    measured = {name: values[order] for name, values in measured.items()}
    campaign = Campaign(site["step_s"], *(measured[n] for n in ("centre_s", "speed_ms", "exposure", "measured_kw")))
    if not site.get("has_wind", True):
        campaign = spread_totals(measured, site["step_s"])
        if not len(campaign.centre_s):
            return Assessment(f"its totals are for more than {LONGEST_PERIOD_S // DAY_S} days each. Load monthly ones.")
    elif site["has_power"]:
        campaign = replace(campaign, gross_kw=measured["gross_kw"], net_kw=measured["net_kw"])

    series = [Series.from_sql(fields) for fields in sorted(references, key=itemgetter("dataset", "rank"))]
    candidates = _screen(campaign, series, site["min_coverage"])
    result = Assessment(datasets=[_describe(candidate) for candidate in candidates])
    usable = [candidate for candidate in candidates if candidate.is_usable]
    if not usable:
        result.reason = " ".join(f"{c.lead.dataset} cannot serve: {c.reason}." for c in candidates)
        return result

    first_s = min(campaign.centre_s[0], *(c.lead.centre_s[0] - c.lead.step_s // 2 for c in usable))
    last_s = max(campaign.centre_s[-1], *(c.lead.centre_s[-1] + c.lead.step_s // 2 for c in usable))
    grid = Grid.covering(first_s, last_s, campaign.step_s, campaign.centre_s[0])
    seasonal = campaign.season_imbalance < _MAX_SEASONAL_IMBALANCE
    record = build_predictors(
        usable,
        grid,
        height_m=site["height_m"],
        standard_hpa=site["standard_hpa"],
        seasonal=seasonal,
        coverage=site["min_coverage"],
    )
    blended = [index for index, candidate in enumerate(usable) if candidate.reason is None]
    result.has_density = record.density(blended) is not None
    if not site["has_power"] and site["curve"] is not None:
        power, result.has_density = _mast_power(site, measured, record.density(blended), grid)
        campaign = replace(campaign, gross_kw=power, net_kw=power)
    Assessor(site, campaign, grid, record, [c.lead.dataset for c in usable], blended, result).run()
    return result


def _screen(campaign: Campaign, series: list[Series], min_coverage: float) -> list[Candidate]:
    grid = Grid.covering(campaign.centre_s[0], campaign.centre_s[-1], campaign.step_s, campaign.centre_s[0])
    speed = np.full(len(grid.centre_s), np.nan)
    rows, period = grid.rows_of(campaign.centre_s), None
    speed[rows] = campaign.speed_ms if campaign.has_wind or campaign.gross_kw is None else implied_speed(campaign)
    if campaign.period_s is not None and campaign.gross_kw is not None:
        period = np.zeros(len(speed), np.int64)
        speed[rows], period[rows] = campaign.gross_kw, campaign.period_s
    return screen(series, grid, speed, min_coverage, period)


def _describe(c: Candidate) -> DatasetUse:
    labels = [series.label for series in c.series]
    return DatasetUse(
        c.lead.dataset, labels, c.overlap_days, c.daily_r, c.lag_s / 60, c.reason is None, c.is_usable, c.reason
    )


def _mast_power(site: Fields, measured: Fields, modelled: Floats | None, grid: Grid) -> tuple[Floats, bool]:
    """Return the planned turbines' power, and whether the mast or a reference gave the air density for it."""
    pressure, temperature = measured["pressure_hpa"], measured["temperature_c"]
    density = hub_density(pressure, temperature, site["height_m"])
    if modelled is None:
        stand_in = hub_density(site["standard_hpa"], temperature, site["height_m"])
    else:
        stand_in = modelled[grid.rows_of(measured["centre_s"])].astype(np.float64)
    if (both := np.isfinite(density + stand_in)).any():
        stand_in *= density[both].mean() / stand_in[both].mean()
    density = np.where(np.isfinite(density), density, stand_in)
    known = np.isfinite(density)
    density[~known] = density[known].mean() if known.any() else site["air_density_kg_m3"]
    factor = site["shear_factor"]
    power = curve_power(factor * measured["speed_ms"], factor * measured["sd_ms"], density, site["curve"])
    return site["planned_turbines"] * power, bool(known.any())
