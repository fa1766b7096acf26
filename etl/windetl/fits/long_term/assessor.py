"""Compares the methods at one site, and takes the winner to its hindcast and uncertainty."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from windetl.durations import DAY_S
from windetl.fits.arrays import Floats, Integers, Mask
from windetl.fits.long_term import changes, skill, uncertainty
from windetl.fits.long_term.campaign import MIN_MONTH_DAYS, Campaign
from windetl.fits.long_term.gaps import value_gaps
from windetl.fits.long_term.grid import Grid, month_date, month_seconds
from windetl.fits.long_term.held_out import Estimates, Trial, compare, leave_years_out, spread
from windetl.fits.long_term.hindcast import Calendar, Months
from windetl.fits.long_term.methods import LINES, Line, Lines, Method, Trained, ratio, train
from windetl.fits.long_term.outliers import find_outliers
from windetl.fits.long_term.references import Predictors
from windetl.fits.long_term.results import Assessment, HindcastMonth, Performance
from windetl.fits.long_term.totals import (
    MonthlyLine,
    blend_of,
    whole_periods,
)

_MIN_MONTHS = 3
_MIN_TOTALS = 6
_MIN_YEARS = 3
_LIGHT_LOAD = 0.1
# A fit that hardly follows the wind must not make the assumed errors of the wind vanish.
_USUAL_SENSITIVITY, _LEAST_SENSITIVITY = 2.0, 1.0


@dataclass(frozen=True)
class _Fitted:
    """A method trained on all the measured `rows` that its sources cover, and its prediction of the whole grid."""

    name: str
    method: Method
    rows: Integers
    campaign: Campaign
    predictors: Predictors
    trained: Trained
    covered: Mask
    speed_ms: Floats
    gross_kw: Floats | None


@dataclass
class Assessor:
    """The steps that follow once the references are on the grid. Each adds to `result`."""

    site: dict[str, Any]
    measured: Campaign
    grid: Grid
    record: Predictors
    datasets: list[str]
    blended: list[int]
    result: Assessment

    def run(self) -> None:
        result, coverage = self.result, self.site["min_coverage"]
        rows, campaign, predictors = self._paired(self.blended)
        if reason := _too_little(campaign):
            result.reason = reason
            return
        lines = Lines(campaign, predictors, self.blended[0]) if campaign.has_wind else None
        methods = [blend_of(campaign, predictors, self.blended)]
        if lines is None:
            methods += [MonthlyLine(campaign, predictors, index, self.datasets[index]) for index in self.blended]
        else:
            for by_sector in (False, True) if lines.has_sectors else (False,):
                methods += [Line(lines, line, by_sector=by_sector) for line in LINES]
        trial = compare(methods, campaign, predictors)
        chosen = self._fit(methods[trial.winner], rows, campaign, predictors)
        year_out = leave_years_out(chosen.method, campaign, predictors)
        result.method = chosen.method.name
        result.methods = skill.method_scores(methods, trial, campaign, coverage)
        result.held_out = skill.held_out_months(methods, trial, campaign, coverage)
        self._describe_campaign(chosen, trial, year_out)
        if lines is None:
            result.outliers = find_outliers(campaign, trial.by_method[0].unscaled_kw)
        else:
            self._describe_wind(campaign, trial, lines)

        alone = self._fit_each_dataset() if len(self.datasets) > 1 else []
        calendar = Calendar(self.grid, coverage)
        hindcast = self._hindcast(calendar, [chosen, *alone])
        window = calendar.window(self.record.covered(self.blended), self.site["years"], self.site["end_year"])
        if self.site["has_power"]:
            wind_pct = hindcast.wind_pct(window) if len(window) >= _MIN_YEARS else None
            self._compare_months(calendar, chosen, trial, alone, wind_pct)
        if len(window) < _MIN_YEARS:
            result.reason = (
                f"its long-term window holds {len(window)} of the {_MIN_YEARS} whole years of reanalysis that are "
                "needed. Load a longer record, or see the settings long_term_years and long_term_end_year."
            )
            return
        if self.site["has_power"] and chosen.gross_kw is not None:
            expected = np.where(chosen.covered, chosen.gross_kw * chosen.trained.net_share, np.nan)
            result.gaps = value_gaps(self.measured, self.grid, expected, self.site.get("due"), self.site.get("meter"))
            result.change = self._find_change(campaign, predictors)
        result.reference_steps = self._find_reference_steps(calendar, window)
        singles = {fit.name: calendar.summarise(fit.covered, fit.speed_ms, fit.gross_kw) for fit in alone}
        self._long_term(chosen, trial, hindcast, singles, window)
        self._budget(campaign, trial, year_out, hindcast, list(singles.values()), window)

    def _paired(self, sources: list[int]) -> tuple[Integers, Campaign, Predictors]:
        on_grid = self.grid.rows_of(self.measured.centre_s)
        rows = whole_periods(self.measured, self.record.covered(sources)[on_grid])
        return rows, self.measured.take(rows), self.record.take(on_grid[rows])

    def _fit(self, method: Method, rows: Integers, campaign: Campaign, predictors: Predictors) -> _Fitted:
        trained = train(method, campaign, predictors, _every_month(campaign))
        name = " + ".join(self.datasets[index] for index in method.sources)
        covered = self.record.covered(method.sources)
        return _Fitted(name, method, rows, campaign, predictors, trained, covered, *trained.predict(self.record))

    def _fit_each_dataset(self) -> list[_Fitted]:
        fits = []
        for index in range(len(self.datasets)):
            rows, campaign, predictors = self._paired([index])
            if not _too_little(campaign):
                fits.append(self._fit(blend_of(campaign, predictors, [index]), rows, campaign, predictors))
        return fits

    def _describe_campaign(self, chosen: _Fitted, trial: Trial, year_out: tuple[Integers, Estimates] | None) -> None:
        result, campaign, coverage = self.result, chosen.campaign, self.site["min_coverage"]
        speed, gross, net = campaign.speed_ms, campaign.gross_kw, campaign.net_kw
        result.measured_days = np.isfinite(speed if net is None else net).sum() * campaign.step_s / DAY_S
        result.first_day, result.last_day = campaign.centre_s[[0, -1]].astype("M8[s]").astype("M8[D]").tolist()
        result.season_imbalance = campaign.season_imbalance
        if year_out:
            pair = (speed, year_out[1].speed_ms) if net is None else (net, year_out[1].net_kw)
            result.year_error_pct = skill.year_error_pct(campaign, pair[0], year_out[0], pair[1])
        if gross is None or net is None or (modelled := chosen.trained.gross_kw) is None:
            return
        to_mwh = campaign.step_s / 3.6e6
        result.energy_error_pct = skill.monthly_error_pct(campaign, net, trial.nested.net_kw, coverage)
        result.net_share = chosen.trained.net_share
        result.measured_mwh = campaign.measured_kw.sum() * to_mwh
        result.measured_net_mwh = float(np.nansum(net)) * to_mwh
        result.measured_gross_mwh = np.where(np.isfinite(gross), gross, modelled)[np.isfinite(net)].sum() * to_mwh

    def _describe_wind(self, campaign: Campaign, trial: Trial, lines: Lines) -> None:
        result, speed, coverage = self.result, campaign.speed_ms, self.site["min_coverage"]
        result.lines = skill.sector_lines(lines, _every_month(campaign))
        result.measured_ms = float(np.nanmean(speed))
        result.speed_error_pct = skill.monthly_error_pct(campaign, speed, trial.nested.speed_ms, coverage)
        if (curve := lines.measured_curve(_every_month(campaign))) is not None:
            lower, upper = (float(np.nanmean(np.interp(k * lines.normalised_ms, *curve))) for k in (0.98, 1.02))
            result.sensitivity = abs(ratio(upper - lower, 0.02 * (upper + lower)))

    def _hindcast(self, calendar: Calendar, fits: list[_Fitted]) -> Months:
        """Predict each window with the first of the fits that covers it."""
        covered = np.zeros(len(self.grid.centre_s), bool)
        speed, gross = np.zeros((2, len(covered)))
        shares = []
        for fit in fits:
            rows = fit.covered & ~covered
            np.copyto(speed, fit.speed_ms, where=rows)
            np.copyto(gross, np.nan if fit.gross_kw is None else fit.gross_kw, where=rows)
            shares.append(calendar.share(rows))
            covered |= rows
        months, main = calendar.summarise(covered, speed, gross), np.argmax(shares, axis=0)
        # Without an anemometer the speeds are only the fit's own, and are not shown.
        shown = months.speed_ms if self.measured.has_wind else np.full(len(main), np.nan)
        self.result.hindcast = [
            HindcastMonth(month_date(calendar.months[i]), fits[main[i]].name, shown[i], months.gross_mwh[i])
            for i in np.flatnonzero(np.isfinite(months.speed_ms))
        ]
        return months

    def _compare_months(
        self, calendar: Calendar, chosen: _Fitted, trial: Trial, alone: list[_Fitted], wind_pct: Floats | None
    ) -> None:
        measured = self.measured
        expected = np.full(len(measured.month), np.nan)
        expected[chosen.rows] = trial.nested.net_kw
        for fit in alone:
            missing = np.isnan(expected[fit.rows])
            for month in np.unique(fit.campaign.month[missing]):
                others = np.arange(len(fit.campaign.months)) != month
                trained = train(fit.method, fit.campaign, fit.predictors, others)
                rows = missing & (fit.campaign.month == month)
                if (gross := trained.gross_kw) is not None:
                    expected[fit.rows[rows]] = trained.net_share * gross[rows]
        known, to_mwh = np.isfinite(expected), measured.step_s / 3.6e6
        share = measured.by_month(known * measured.exposure) * measured.step_s / month_seconds(measured.months)
        actual = measured.by_month(known * measured.measured_kw) * to_mwh
        due = measured.by_month(expected * measured.exposure) * to_mwh
        self.result.performance = [
            Performance(
                month_date(month),
                min(share[i], 1),
                share[i] >= calendar.min_coverage - 1e-9,
                actual[i],
                due[i],
                np.nan if wind_pct is None else wind_pct[month - calendar.months[0]],
            )
            for i, month in enumerate(measured.months)
            if share[i] > 0
        ]

    def _find_change(self, campaign: Campaign, predictors: Predictors) -> changes.Change | None:
        """Set each month against a blend without seasonal terms, which would take up part of a change."""
        blend = blend_of(campaign, predictors, self.blended, seasonal=False)
        expected = train(blend, campaign, predictors, _every_month(campaign)).gross_kw
        # Where the future's stops are set, those of the record are no change to it.
        measured = campaign.net_kw if self.site.get("operating_loss_pct") is None else campaign.gross_kw
        if expected is None or measured is None:
            return None
        # In light wind a small error of the reanalysis is a large share of the power, and it lasts for a season.
        is_windy = expected >= _LIGHT_LOAD * np.nanpercentile(expected, 99.5)
        compared = np.isfinite(measured) & (is_windy | (campaign.period_s is not None))
        due = campaign.by_month(np.where(compared, expected, 0))
        held = (campaign.by_month(np.isfinite(measured)) * campaign.step_s >= MIN_MONTH_DAYS * DAY_S) & (due > 0)
        ratios = campaign.by_month(np.where(compared, measured, 0))[held] / due[held]
        return changes.find_change(campaign.months[held], ratios, due[held], changes.FARM)

    def _find_reference_steps(self, calendar: Calendar, window: Integers) -> list[changes.ReferenceStep]:
        """Compare the datasets over the long-term window and the measurements."""
        first = min(calendar.months[12 * window[0]], self.measured.months[0])
        last = max(calendar.months[12 * window[-1] + 11], self.measured.months[-1])
        inside = (calendar.months >= first) & (calendar.months <= last)
        speeds = {
            name: calendar.summarise(source.covered, source.speed_ms, None).speed_ms[inside]
            for name, source in zip(self.datasets, self.record.sources, strict=True)
        }
        return changes.find_reference_steps(calendar.months[inside], speeds)

    def _long_term(
        self, chosen: _Fitted, trial: Trial, hindcast: Months, singles: dict[str, Months], window: Integers
    ) -> None:
        result, calendar, campaign = self.result, hindcast.calendar, chosen.campaign
        result.first_year, result.last_year = calendar.years[window[[0, -1]]]
        result.n_years = len(window)
        result.trend_pct = uncertainty.trend_pct(calendar.years[window], hindcast.yearly_ms[window])
        result.gross_mwh = hindcast.yearly_mwh[window].mean()
        result.cases = hindcast.cases(None, window[-1])
        for dataset, months in singles.items():
            result.cases += months.cases(dataset, window[-1])
        if not campaign.has_wind:
            result.cases = [replace(case, mean_speed_ms=np.nan) for case in result.cases]
            result.sensitivity = max(hindcast.sensitivity() or _USUAL_SENSITIVITY, _LEAST_SENSITIVITY)
            return
        result.mean_speed_ms = hindcast.yearly_ms[window].mean()
        inside = np.isin(np.arange(len(calendar.years)), window)[calendar.month // 12] & chosen.covered
        speeds = spread(chosen.method, chosen.trained, campaign, _every_month(campaign), chosen.speed_ms[inside])
        result.speed_bins = skill.speed_bins(campaign, trial.nested, speeds)

    def _budget(
        self,
        campaign: Campaign,
        trial: Trial,
        year_out: tuple[Integers, Estimates] | None,
        hindcast: Months,
        singles: list[Months],
        window: Integers,
    ) -> None:
        def terms(
            measured: Floats, estimate: str, yearly: str, sensitivity: float, swing_pct: float = 0
        ) -> tuple[list[uncertainty.Term], list[uncertainty.Term]]:
            means = np.array([getattr(months, yearly)[window].mean() for months in singles])
            evidence = uncertainty.Evidence(
                campaign,
                measured,
                getattr(trial.nested, estimate),
                None if year_out is None else (year_out[0], getattr(year_out[1], estimate)),
                getattr(hindcast, yearly)[window],
                self.result.trend_pct is not None,
                means[np.isfinite(means)],
                sensitivity,
            )
            return uncertainty.long_term_terms(evidence, self.site["drift_uncertainty_pct"], swing_pct)

        result = self.result
        if campaign.has_wind:
            of_mean, _ = terms(campaign.speed_ms, "speed_ms", "yearly_ms", 1)
            result.wind_budget = [*uncertainty.anemometer_terms(self.site, 1), *of_mean]
        if campaign.gross_kw is not None and result.sensitivity is not None:
            availability, swing_pct = uncertainty.availability_term(self.site, campaign, trial.nested.gross_kw)
            of_mean, ahead = terms(campaign.gross_kw, "gross_kw", "yearly_mwh", result.sensitivity, swing_pct)
            doubts = [availability, *uncertainty.gap_terms(result.gaps.filled_pct if result.gaps else 0)]
            result.energy_budget = [*uncertainty.energy_terms(self.site, result.sensitivity), *of_mean, *doubts, *ahead]


def _every_month(campaign: Campaign) -> Mask:
    return np.ones(len(campaign.months), bool)


def _too_little(campaign: Campaign) -> str | None:
    """Return why a campaign cannot be learned from, if it cannot."""
    count = int(campaign.scored.sum()) if len(campaign.centre_s) else 0
    is_coarse = campaign.period_s is not None and len(np.unique(campaign.period_s)) <= 2 * max(count, 1)
    if count < (least := _MIN_TOTALS if is_coarse else _MIN_MONTHS):
        with_power = "wind and power in normal operation" if campaign.has_wind else "energy"
        what = "wind" if campaign.gross_kw is None else with_power
        return (
            f"it needs {least} months with at least {MIN_MONTH_DAYS} days of {what} inside the reanalysis "
            f"record, and has {count}."
        )
    if campaign.net_kw is not None and np.nansum(campaign.net_kw) <= 0:
        return "its power is never above zero. Check the power column, or the power curve."
    return None
