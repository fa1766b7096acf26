"""Decides which reanalyses can serve a site, and turns them into the terms that the blend regresses on."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from windetl.durations import DAY_S
from windetl.fits.arrays import Floats, Integers, Mask
from windetl.fits.long_term.grid import Grid

N_SECTORS = 12
MIN_DAYS = 60
_MIN_DAILY_R = 0.4
_YEAR_S = 365.2425 * DAY_S
_MAX_LAG_H = 14
# Ridge penalties, as the data that each prior is worth. Seasonal terms get a strong one: a year holds one season each.
_RIDGE_WINDOWS = 24
_SEASON_RIDGE_H = 6 * 730
# Density falls by 1/e over this height in the standard atmosphere.
_DENSITY_SCALE_M = 10400
# A farm's hourly power against its wind is typically log-logistic, with half of full power at this speed.
_HALF_POWER_MS, _STEEPNESS = 8.5, 4.5
# Totals are taken to be dated a period out where they then follow the wind this much better.
_MISDATED_R = 0.15


@dataclass(frozen=True)
class Series:
    """One reference series as SQL hands it over. A quantity that it lacks is None."""

    label: str
    dataset: str
    step_s: int
    centre_s: Integers
    speed_ms: Floats
    direction_deg: Floats | None
    temperature_c: Floats | None
    pressure_hpa: Floats | None

    @classmethod
    def from_sql(cls, fields: dict[str, Any]) -> "Series":
        """Order the readings by time, and drop a quantity that a tenth of them lack."""
        order = np.argsort(fields["centre_s"], kind="stable")
        lists = {
            name: None if fields[name] is None or np.isfinite(fields[name]).mean() < 0.9 else fields[name][order]
            for name in ("direction_deg", "temperature_c", "pressure_hpa")
        }
        centre_s, speed_ms = fields["centre_s"][order], fields["speed_ms"][order]
        return cls(fields["label"], fields["dataset"], fields["step_s"], centre_s, speed_ms, **lists)

    def on(self, grid: Grid, values: Floats) -> Floats:
        """Return one of its quantities on the grid."""
        return grid.resample(self.centre_s, self.step_s, values)


@dataclass(frozen=True)
class Candidate:
    """A dataset, its leading series first, and how well it follows the site.

    Without a `reason` it joins the blend. With one, it only fills months that the blend lacks, if it `is_usable`.
    """

    series: list[Series]
    overlap_days: float
    daily_r: float | None
    lag_s: int = 0
    is_usable: bool = True
    reason: str | None = None

    @property
    def lead(self) -> Series:
        """The series that stands for the dataset."""
        return self.series[0]

    @property
    def years(self) -> float:
        """The length of its record."""
        return len(self.lead.centre_s) * self.lead.step_s / _YEAR_S


def typical_load(speed_ms: Floats) -> tuple[Floats, Floats]:
    """Return the share of its full power that a typical farm gives, and how fast that rises with the wind."""
    speed = np.maximum(speed_ms, 0.1)
    load = 1 / (1 + (_HALF_POWER_MS / speed) ** _STEEPNESS)
    return load, _STEEPNESS * load * (1 - load) / speed


def typical_speed(load: Floats) -> Floats:
    """Return the wind at which a typical farm gives this share of its full power, within what power can tell."""
    speed: Floats = _HALF_POWER_MS / (1 / np.clip(load, 0.005, 0.9) - 1) ** (1 / _STEEPNESS)
    return speed


def screen(
    series: list[Series], grid: Grid, speed_ms: Floats, min_coverage: float, period: Integers | None = None
) -> list[Candidate]:
    """Judge each dataset against the measured speeds on `grid`, and return them best first.

    With `period`, the values are the mean powers of these periods instead.
    """
    datasets: dict[str, list[Series]] = {}
    for one in series:
        datasets.setdefault(one.dataset, []).append(one)
    found = [_compare(members, grid, speed_ms, min_coverage, period) for members in datasets.values()]
    usable = [c for c in found if c.is_usable]
    least_years = min(10, 0.9 * max((c.years for c in usable), default=0))
    least_days = 0.8 * max((c.overlap_days for c in usable if c.years >= least_years), default=0)

    def judged(candidate: Candidate) -> Candidate:
        if candidate.is_usable and candidate.years < least_years:
            return replace(candidate, reason="its record is much shorter than another's")
        if candidate.is_usable and candidate.overlap_days < least_days:
            return replace(candidate, reason="it covers much less of the measurements than another")
        return candidate

    return sorted(map(judged, found), key=lambda c: (not c.is_usable, c.reason is not None, -(c.daily_r or 0)))


def _compare(
    series: list[Series], grid: Grid, speed_ms: Floats, min_coverage: float, period: Integers | None
) -> Candidate:
    lead = series[0]
    rows = np.flatnonzero(grid.covered(lead.centre_s, lead.step_s, min_coverage) & np.isfinite(speed_ms))
    days = len(rows) * grid.step_s / DAY_S
    if days < MIN_DAYS:
        reason = f"it shares only {days:.0f} days of valid data with the measurements, and {MIN_DAYS} are needed"
        return Candidate(series, days, None, is_usable=False, reason=reason)
    reference, measured = lead.on(grid, lead.speed_ms), speed_ms[rows]
    if period is not None:
        return _compare_totals(Candidate(series, days, None), reference[rows], measured, period[rows])
    reach = _MAX_LAG_H * 3600 // grid.step_s
    by_lag = {lag: correlation(grid.shifted(reference, -lag)[rows], measured) for lag in range(-reach, reach + 1)}
    lag = max(by_lag, key=by_lag.__getitem__)
    # The blend's own lags absorb an hour or so. More is a clock in local time, which would blur every fit.
    if abs(lag) * grid.step_s < 7200 or by_lag[lag] < by_lag[0] + 0.02:
        lag = 0
    _, day, counts = np.unique(grid.centre_s[rows] // DAY_S, return_inverse=True, return_counts=True)
    r = correlation(*(np.bincount(day, x) / counts for x in (grid.shifted(reference, -lag)[rows], measured)))
    if r < _MIN_DAILY_R:
        reason = f"its daily wind does not follow the measurements (r = {r:.2f}, and {_MIN_DAILY_R} is needed)"
        return Candidate(series, days, r, is_usable=False, reason=reason)
    lag_s = lag * grid.step_s
    return Candidate([replace(s, centre_s=s.centre_s + lag_s) for s in series] if lag else series, days, r, lag_s)


def _compare_totals(candidate: Candidate, reference: Floats, measured: Floats, period: Integers) -> Candidate:
    """Correlate the ranks of the periods, so that a few wrong totals do not rule a dataset out."""
    _, period, counts = np.unique(period, return_inverse=True, return_counts=True)
    load, _ = typical_load(reference * (0.8 * _HALF_POWER_MS / max(reference.mean(), 1e-9)))
    x, y = (
        np.unique(np.bincount(period, v) / counts, return_inverse=True)[1].astype(np.float64) for v in (load, measured)
    )
    r, reason = correlation(x, y), None
    if len(x) >= 10 and (early := correlation(x[:-1], y[1:])) > max(r + _MISDATED_R, 0.8):
        reason = f"each total follows the wind of the period before (r = {early:.2f}). Load them with --stamp end"
    elif len(x) >= 10 and (late := correlation(x[1:], y[:-1])) > max(r + _MISDATED_R, 0.8):
        reason = f"each total follows the wind of the period after (r = {late:.2f}). Check their dates and --stamp"
    elif r < _MIN_DAILY_R:
        reason = f"its wind does not follow the energy (r = {r:.2f}, and {_MIN_DAILY_R} is needed)"
    return replace(candidate, daily_r=r, is_usable=reason is None, reason=reason)


def correlation(x: Floats, y: Floats) -> float:
    """Return Pearson's r, or 0 where either side is constant."""
    if np.ptp(x) < 1e-9 or np.ptp(y) < 1e-9:
        return 0.0
    x, y = x - x.mean(dtype=np.float64), y - y.mean(dtype=np.float64)
    return float((x * y).sum() / np.sqrt((x * x).sum() * (y * y).sum()))


@dataclass(frozen=True)
class Source:
    """A dataset on the grid: its leading series, and the air density at the hub where it gives one."""

    covered: Mask
    speed_ms: Floats
    sector: Integers | None
    density_kg_m3: Floats | None

    def take(self, rows: Integers) -> "Source":
        """Return these windows only."""
        sector, density = self.sector, self.density_kg_m3
        return Source(
            self.covered[rows],
            self.speed_ms[rows],
            None if sector is None else sector[rows],
            None if density is None else density[rows],
        )


@dataclass(frozen=True)
class Predictors:
    """All that the methods predict from. `terms` has a row for each term; `owner` is its source, or -1 for all."""

    sources: list[Source]
    terms: Floats
    owner: Integers
    ridge: Floats
    _factors: dict[tuple[int, ...], Floats] = field(default_factory=dict, init=False)

    @property
    def is_seasonal(self) -> Mask:
        """Which terms follow the time of year. They alone have a stronger penalty."""
        return self.ridge > _RIDGE_WINDOWS

    def take(self, rows: Integers) -> "Predictors":
        """Return these windows only."""
        return replace(self, sources=[s.take(rows) for s in self.sources], terms=self.terms.take(rows, axis=1))

    def covered(self, sources: list[int]) -> Mask:
        """Return the windows that all these sources have."""
        covered: Mask = np.logical_and.reduce([self.sources[i].covered for i in sources])
        return covered

    def density(self, sources: list[int]) -> Floats | None:
        """Return the mean air density of those of the sources that give one."""
        known = [d for i in sources if (d := self.sources[i].density_kg_m3) is not None]
        return np.mean(known, axis=0) if known else None

    def density_factor(self, sources: list[int]) -> Floats:
        """Return what normalises a speed to 1.225 kg/m³."""
        if (key := tuple(sources)) not in self._factors:
            density = self.density(sources)
            self._factors[key] = np.ones(self.terms.shape[1]) if density is None else np.cbrt(density / 1.225)
        return self._factors[key]


def build_predictors(
    candidates: list[Candidate], grid: Grid, *, height_m: float, standard_hpa: float, seasonal: bool, coverage: float
) -> Predictors:
    """Put the datasets on the grid. `seasonal` adds terms that need measurements from all round the year."""
    daily = _harmonics((grid.centre_s % DAY_S).astype(np.float32) * np.float32(2 * np.pi / DAY_S), 2)
    yearly = _harmonics((grid.centre_s * (2 * np.pi / _YEAR_S) % (2 * np.pi)).astype(np.float32), 1 if seasonal else 0)
    if grid.step_s >= DAY_S / 4:
        daily = daily[: 2 * (grid.step_s < DAY_S)]
    # Pages that no term reaches are never touched, so the spare room costs nothing.
    terms = np.empty((5 + sum(40 + 3 * len(c.series) for c in candidates), len(grid.centre_s)), np.float32)
    terms[0] = 1
    owner, ridge, sources = [-1], [0.0], []

    def add(term: Floats, source: int, sample: Integers, penalty: float = _RIDGE_WINDOWS) -> None:
        mean, sd = term[sample].mean(), term[sample].std()
        if sd > 1e-4:
            row = np.subtract(term, mean, out=terms[len(owner)])
            row /= sd
            owner.append(source)
            ridge.append(penalty)

    for term in daily:
        add(term, -1, _sample(np.ones(len(term), bool)))
    for index, candidate in enumerate(candidates):
        lead = candidate.lead
        covered = grid.covered(lead.centre_s, lead.step_s, coverage)
        speed, heading = lead.on(grid, lead.speed_ms), _heading(lead, grid)
        temperature, pressure = (
            _weather(candidate, grid, name, coverage) for name in ("temperature_c", "pressure_hpa")
        )
        sample = _sample(covered)
        for group in (
            _wind_terms(grid, speed, heading),
            _other_series_terms(grid, candidate.series[1:], speed, heading, covered, coverage),
            _stability_terms(grid, speed, temperature, pressure),
            (speed * term for term in daily),
        ):
            for term in group:
                add(term, index, sample)
        for term in yearly:
            add(speed * term, index, sample, grid.windows_in(_SEASON_RIDGE_H))
        sector = None if heading is None else np.floor(heading * (N_SECTORS / 2 / np.pi) + 0.5).astype(int) % N_SECTORS
        density = None
        if temperature is not None:
            density = hub_density(standard_hpa if pressure is None else pressure, temperature, height_m)
        sources.append(Source(covered, speed, sector, density))
    return Predictors(sources, terms[: len(owner)], np.array(owner), np.array(ridge))


def hub_density(pressure_hpa: Floats | float, temperature_c: Floats, height_m: float) -> Floats:
    """Return the density of dry air at a height, kg/m³, from the pressure and temperature at the surface."""
    return 100 * float(np.exp(-height_m / _DENSITY_SCALE_M)) * pressure_hpa / (287.05 * (temperature_c + 273.15))


def _sample(covered: Mask) -> Integers:
    """Return enough windows to standardise a term on. The stride is prime, so that it visits every hour of the day."""
    rows = np.flatnonzero(covered)
    return rows[::23] if len(rows) > 20000 else rows


def _harmonics(angle: Floats, count: int) -> list[Floats]:
    return [wave(k * angle) for k in range(1, count + 1) for wave in (np.cos, np.sin)]


def _heading(series: Series, grid: Grid) -> Floats | None:
    if series.direction_deg is None:
        return None
    angle = series.direction_deg * np.float32(np.pi / 180)
    heading: Floats = np.arctan2(*(series.on(grid, series.speed_ms * wave(angle)) for wave in (np.sin, np.cos)))
    return heading


def _weather(candidate: Candidate, grid: Grid, name: str, coverage: float) -> Floats | None:
    for series in candidate.series:
        if (values := getattr(series, name)) is not None:
            known = grid.covered(series.centre_s[np.isfinite(values)], series.step_s, coverage)
            return np.where(known, series.on(grid, values), np.float32(np.nanmean(values)))
    return None


def _wind_terms(grid: Grid, speed: Floats, heading: Floats | None) -> Iterator[Floats]:
    """Yield the speed, its neighbours in time (models mistime fronts), and terms for how terrain and wakes vary with
    direction.
    """
    yield from (speed, speed * speed, grid.smoothed(speed, 24), grid.smoothed(speed, 168))
    for windows in sorted({1, grid.windows_in(3)}):
        yield from (grid.shifted(speed, windows), grid.shifted(speed, -windows))
    if heading is not None:
        waves = _harmonics(heading, 4)
        yield from waves[:4]
        yield from (speed * wave for wave in waves)


def _other_series_terms(
    grid: Grid, others: list[Series], speed: Floats, heading: Floats | None, covered: Mask, coverage: float
) -> Iterator[Floats]:
    """Yield the other heights and nodes, which tell shear, veer and gradients. Their gaps follow the leading series."""
    for series in others:
        own = grid.covered(series.centre_s, series.step_s, coverage)
        if not (both := own & covered).any():
            continue
        values = series.on(grid, series.speed_ms)
        values = np.where(own, values, speed * (values[both].sum() / max(speed[both].sum(), 1e-9)))
        yield values
        if heading is not None and (other := _heading(series, grid)) is not None:
            yield from (values * np.where(own, wave, wave[both].mean()) for wave in _harmonics(other - heading, 1))


def _stability_terms(
    grid: Grid, speed: Floats, temperature: Floats | None, pressure: Floats | None
) -> Iterator[Floats]:
    """Yield signs of how well the air is mixed: heating within the day, clear skies, warm air moving in, and highs."""
    if temperature is not None:
        of_day = grid.smoothed(temperature, 24)
        heating = temperature - of_day
        yield from (heating, speed * heating, speed * grid.smoothed(np.abs(heating), 24))
        yield speed * (of_day - grid.smoothed(temperature, 240))
        yield grid.shifted(temperature, 1) - grid.shifted(temperature, -1)
    if pressure is not None:
        yield speed * (pressure - pressure.mean())
        yield grid.shifted(pressure, grid.windows_in(3)) - grid.shifted(pressure, -grid.windows_in(3))
