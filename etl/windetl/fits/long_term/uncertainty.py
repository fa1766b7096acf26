"""The uncertainty budget. Every term is one standard deviation, in percent, and independent of the others."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from windetl.fits.arrays import Floats, Integers
from windetl.fits.long_term.campaign import Campaign
from windetl.fits.long_term.references import correlation

HORIZONS = (1, 10, 20)
# What is assumed where the data cannot tell, in percent of the wind speed.
_SEASON_PCT = 3.5
_ONE_REFERENCE_PCT = 0.75
_SHORT_WINDOW_CV_PCT = 6.0
_SHORT_WINDOW_YEARS = 10
_SHEAR_EXPONENT_SD = 0.04
_SET_LOSS_SHARE = 0.25
_MAX_PERSISTENCE = 0.6
# With this share of the filled energy as σ, P90 allows for all of it having been downtime.
_GAP_SHARE = 0.8
_LEAST_GAP_PCT = 0.1


@dataclass(frozen=True)
class Term:
    """One line of the budget. `horizon_years` is None where the line holds for every horizon.

    `part` marks the lines that the variability report sets apart: a longer record shrinks the `fit` and the `drift`.
    """

    component: str
    sigma_pct: float
    basis: str
    horizon_years: int | None = None
    part: Literal["anemometer", "fit", "drift", "season", "ahead", "other"] = "other"


@dataclass(frozen=True)
class Evidence:
    """What is known of one quantity, wind or energy. `sensitivity` turns a percent of wind into a percent of it."""

    campaign: Campaign
    measured: Floats
    month_out: Floats
    year_out: tuple[Integers, Floats] | None
    yearly: Floats
    has_trend: bool
    by_reference: Floats
    sensitivity: float


def long_term_terms(evidence: Evidence, drift_pct: float, swing_pct: float) -> tuple[list[Term], list[Term]]:
    """Return the terms of the long-term mean, and those that the years to come add to it.

    `swing_pct` is how much availability varies from one year to the next.
    """
    campaign, sensitivity = evidence.campaign, evidence.sensitivity
    years = float(campaign.coverage(evidence.measured).sum()) / 12
    scatter = _scatter_pct(evidence)
    least_drift = drift_pct * sensitivity / np.sqrt(max(years, 1))
    seen_drift = np.sqrt(max(_year_out_pct(evidence) ** 2 - scatter**2, 0))
    drift = float(max(least_drift, seen_drift))
    count = len(evidence.yearly)
    cv, persistence = 100 * evidence.yearly.std(ddof=1) / evidence.yearly.mean(), _lag_one(evidence.yearly)
    cv_basis = f"years vary by {cv:.1f}%"
    if count < _SHORT_WINDOW_YEARS and cv < _SHORT_WINDOW_CV_PCT * sensitivity:
        cv = _SHORT_WINDOW_CV_PCT * sensitivity
        cv_basis = f"too few years to tell, so their wind is assumed to vary by {_SHORT_WINDOW_CV_PCT:g}%"
    by_reference = evidence.by_reference
    seen_choice = 100 * by_reference.std(ddof=1) / by_reference.mean() if len(by_reference) > 1 else 0
    least_choice = _ONE_REFERENCE_PCT * sensitivity / np.sqrt(max(len(by_reference), 1))
    terms = [
        Term("Fit to the measurements", scatter, f"errors of {campaign.scored.sum()} held-out months", part="fit"),
        Term(
            "Drift between site and reanalysis",
            drift,
            "errors of held-out years" if seen_drift > least_drift else f"assumed {drift_pct:g}% of wind a year",
            part="drift",
        ),
        Term(
            "Length of the long-term window",
            cv * _mean_of(np.arange(count), persistence) * _small_sample(count),
            f"{count} years; {cv_basis}",
        ),
        Term(
            "Choice of reanalysis",
            max(seen_choice, least_choice),
            "spread of the reanalyses taken alone"
            if seen_choice > least_choice
            else f"assumed {_ONE_REFERENCE_PCT:g}% of wind for each",
        ),
    ]
    if campaign.season_imbalance > 0.02:
        season = _SEASON_PCT * sensitivity * campaign.season_imbalance
        terms.append(
            Term("Seasons not measured", season, f"assumed {_SEASON_PCT:g}% of wind for a single season", part="season")
        )
    if evidence.has_trend:
        gap = 100 * (evidence.yearly[count // 2 :].mean() / evidence.yearly.mean() - 1)
        terms.append(
            Term(
                "Trend in the window",
                abs(gap) / 2,
                f"assumed half of the {abs(gap):.1f}% by which its later half differs",
            )
        )
    # A real year also holds what the hindcast cannot explain.
    unexplained = np.sqrt(scatter**2 * years + drift**2 * max(years, 1) + swing_pct**2)
    future = [
        Term(
            "Variability of the years ahead",
            np.hypot(cv * _mean_of(np.arange(horizon), persistence), unexplained / np.sqrt(horizon)),
            f"{cv_basis}, and by {unexplained:.1f}% that the hindcast does not explain",
            horizon,
            "ahead",
        )
        for horizon in HORIZONS
    ]
    return terms, future


def trend_pct(years: Integers, yearly: Floats) -> float | None:
    """Return the straight-line trend, in percent a decade, if it has ten years or more and is significant at 5%."""
    count = len(years)
    r = correlation(years.astype(np.float64), yearly)
    # The two-sided 5% point of Student's t, to within 0.02 from 8 degrees of freedom.
    if count < _SHORT_WINDOW_YEARS or r * r * (count - 2) <= (1.96 + 2.65 / (count - 2)) ** 2 * (1 - r * r):
        return None
    return float(1000 * r * yearly.std() / years.std() / yearly.mean())


def anemometer_terms(site: dict[str, Any], sensitivity: float) -> list[Term]:
    """Return the terms of a wind speed at the hub."""
    setting = site["speed_uncertainty_pct"]
    terms = [
        Term(
            "Wind measurement",
            setting * sensitivity,
            f"setting speed_uncertainty_pct: {setting:g}% of wind",
            part="anemometer",
        )
    ]
    if site["height_ratio"] != 1:
        spread = site.get("shear_sd") or 0
        basis = f"{spread:.3f} in the exponent, from the spread between the mast's heights"
        if spread <= _SHEAR_EXPONENT_SD:
            spread, basis = _SHEAR_EXPONENT_SD, f"assumed {_SHEAR_EXPONENT_SD:g} in the exponent"
        terms.append(Term("Shear to hub height", 100 * spread * abs(np.log(site["height_ratio"])) * sensitivity, basis))
    return terms


def energy_terms(site: dict[str, Any], sensitivity: float) -> list[Term]:
    """Return the terms of energy that come from settings, not from the data."""
    if site["has_power"]:
        terms = [Term("Power measurement", site["power_uncertainty_pct"], "setting power_uncertainty_pct")]
    else:
        curve = Term("Power curve and wind flow", site["curve_uncertainty_pct"], "setting curve_uncertainty_pct")
        terms = [*anemometer_terms(site, sensitivity), curve]
    losses = site["set_losses_pct"]
    sigma = 100 * _SET_LOSS_SHARE * float(np.sqrt(np.sum((losses / (100 - losses)) ** 2)))
    terms.append(Term("Losses set for the site", sigma, f"assumed {_SET_LOSS_SHARE:.0%} of each"))
    terms.append(Term("Other", site["other_uncertainty_pct"], "setting other_uncertainty_pct"))
    return [term for term in terms if term.sigma_pct > 0]


def availability_term(site: dict[str, Any], campaign: Campaign, modelled_kw: Floats) -> tuple[Term, float]:
    """Return the term of future stops, and how much a year's stops vary.

    A record's mean loss is as uncertain as its months scatter. A loss that is set is a judgement, like the others.
    """
    setting, set_loss = site.get("availability_uncertainty_pct", 0), site.get("operating_loss_pct")
    basis = f"setting availability_uncertainty_pct: {setting:g}%"
    if set_loss is not None:
        sigma = np.hypot(setting, 100 * _SET_LOSS_SHARE * set_loss / (100 - set_loss))
        return Term("Future availability", sigma, f"{basis}, and {_SET_LOSS_SHARE:.0%} of the loss that is set"), 0
    if not site["has_power"] or campaign.gross_kw is None or campaign.net_kw is None:
        return Term("Future availability", setting, basis), 0
    known = np.isfinite(campaign.net_kw)
    held = campaign.by_month(known) > 0
    net = campaign.by_month(campaign.net_kw)[held]
    gross = campaign.by_month(known * np.where(np.isfinite(campaign.gross_kw), campaign.gross_kw, modelled_kw))[held]
    errors, months = net - gross * net.sum() / gross.sum(), campaign.months[held]
    runs = _mean_of(months, _lag_one(errors, np.diff(months) == 1))
    scatter = float(100 * np.sqrt(np.mean(errors**2)) * runs * len(errors) / net.sum() * _small_sample(len(errors)))
    term = Term(
        "Future availability", np.hypot(setting, scatter), f"{basis}, and {scatter:.1f}% from the months' losses"
    )
    return term, scatter * np.sqrt(len(errors) / 12)


def gap_terms(filled_pct: float) -> list[Term]:
    """Return the term of the energy that was filled in, if there is any to speak of."""
    basis = f"{filled_pct:.1f}% of the energy is filled in, and may have been downtime"
    return [Term("Missing data", _GAP_SHARE * filled_pct, basis)] if filled_pct >= _LEAST_GAP_PCT else []


def _scatter_pct(evidence: Evidence) -> float:
    """Return the error of the campaign's total that follows from the errors of its months, which may come in runs."""
    campaign, scored = evidence.campaign, evidence.campaign.scored
    known = np.isfinite(evidence.measured)
    errors = campaign.by_month(evidence.month_out - evidence.measured)[scored]
    total = campaign.by_month(np.where(known, evidence.month_out, 0))[scored].sum()
    months = campaign.months[scored]
    runs = _mean_of(months, _lag_one(errors, np.diff(months) == 1))
    return float(100 * np.sqrt(np.mean(errors**2)) * runs * len(errors) / total * _small_sample(len(errors)))


def _year_out_pct(evidence: Evidence) -> float:
    """Return the error of the campaign's total that follows from the errors of its held-out years."""
    if evidence.year_out is None:
        return 0.0
    run, estimate = evidence.year_out
    campaign = evidence.campaign
    errors = np.bincount(run, campaign.by_month(estimate - evidence.measured))
    total = estimate[np.isfinite(evidence.measured)].sum()
    # A held-out year's error holds that of the fit to the other years too.
    return float(100 * np.sqrt(np.sum(errors**2) * (len(errors) - 1) / len(errors)) / total)


def _lag_one(values: Floats, adjacent: Any = True) -> float:
    """Return the correlation of neighbours, where it is positive."""
    anomaly = values - values.mean()
    variance = np.sum(anomaly**2)
    r = np.sum(anomaly[1:] * anomaly[:-1] * adjacent) / variance if variance > 0 else 0
    return float(np.clip(r, 0, _MAX_PERSISTENCE))


def _mean_of(times: Integers, persistence: float) -> float:
    """Return the standard deviation of the mean of unit AR(1) values at these times: 1/√N without persistence."""
    return float(np.sqrt(np.mean(persistence ** np.abs(times[:, None] - times))))


def _small_sample(count: int) -> float:
    """Return Student's 90% point over the normal one, by its Cornish-Fisher series, for a spread from so few values."""
    freedom = max(count - 1, 1)
    return 1 + 0.661 / freedom + 0.446 / freedom**2
