"""Turns the energy of each interval, or a running counter of energy, into mean power."""

from dataclasses import dataclass, replace

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import LoadNotes, ReadOptions
from windetl.readers.tables.columns.checks import correlation, quantile
from windetl.readers.tables.columns.names import Column
from windetl.readers.tables.columns.units import LARGEST_TURBINE_KW
from windetl.readers.tables.times.clocks import MONTH_S

# A rise of more than this times the rating, or the highest usual rise and its neighbours, is a jump of the counter.
_JUMP = 1.5
# An idle turbine draws less than this share of its full power.
_DRAWN = 0.05


def as_option_says(column: Column, options: ReadOptions) -> Column:
    """Make a power an energy, or the reverse, where `--power-as` says so. Its unit keeps its prefix, or is kWh."""
    if options.power_as is None or column.role not in ("power", "energy"):
        return column
    unit = column.unit and column.unit.removesuffix("h")
    if options.power_as == "power":
        return replace(column, role="power", unit=unit) if column.is_mapped else column
    # The power column comes before any that is called energy.
    return replace(column, role="energy", unit=f"{unit or 'kW'}h", doubt=column.doubt + (column.role == "energy"))


@dataclass(frozen=True)
class Energy:
    """One series' energy column, in kWh. `fast_step_s` is set where its values are means of faster ones."""

    label: str
    column: Column
    starts: pl.Series
    step_s: int | None
    fast_step_s: int | None

    def as_power(
        self, kwh: pl.Series, speed: pl.Series | None, options: ReadOptions, load_notes: LoadNotes
    ) -> pl.Series:
        """Return kW."""
        if self.step_s is None or (self.fast_step_s and options.power_as == "counter"):
            cause = "is read more than once a minute" if self.step_s else "has one reading, and so no interval"
            raise self._refusal(f"{cause}: it gives no power. Name the power with --map power=COLUMN, or none.", "map")
        changes = kwh.gather(self.starts.arg_sort()).drop_nulls().diff()
        rises, falls = (changes > 0).sum(), (changes < 0).sum()
        if options.power_as == "counter":
            if rises > 20 and 3 * falls > rises and (changes < -_DRAWN * quantile(changes, 0.9)).sum() * 3 > rises:
                raise self._refusal(
                    "falls as often as it rises, so it is no counter. Give --power-as energy.", "power_as"
                )
            return self._from_counter(kwh, speed, options, load_notes)
        # A few rising values may be a rising wind, if the user says so.
        if falls * 10 < rises and (options.power_as is None or (rises > 20 and not _follows(kwh, speed))):
            raise self._refusal(
                "is not the energy of each interval, but a running total. Give --power-as counter.", "power_as"
            )
        return self._checked(kwh / self._hours(self.starts), options)

    def _refusal(self, problem: str, option: str) -> WindetlError:
        return WindetlError(f"{self.column.name} {problem}", path=self.label, option=option)

    def _hours(self, starts: pl.Series) -> pl.Series:
        if self.step_s == MONTH_S:
            return 24 * starts.dt.days_in_month().cast(pl.Float64)
        return pl.repeat((self.fast_step_s or self.step_s or 0) / 3600, len(starts), eager=True)

    def _checked(self, kw: pl.Series, options: ReadOptions) -> pl.Series:
        top = quantile(kw, 0.9)
        if not options.power_unit and top > (1 if options.power_as else 50) * LARGEST_TURBINE_KW:
            raise self._refusal(f"would give {top:,.0f} kW, too much for a turbine. Give --power-unit.", "power_unit")
        return kw

    def _from_counter(
        self, kwh: pl.Series, speed: pl.Series | None, options: ReadOptions, load_notes: LoadNotes
    ) -> pl.Series:
        rows = pl.DataFrame({"ts": self.starts, "kwh": kwh, "speed": kwh * 0 if speed is None else speed})
        rows = rows.unique("ts", keep="first").sort("ts")
        total, known = pl.col("kwh"), pl.col("kwh").replace(0, None)
        # A counter that drops to 0 and comes back was not read.
        total = pl.when((known.backward_fill() >= known.forward_fill()).fill_null(False)).then(known).otherwise(total)
        hours = self._hours(rows["ts"])
        is_next = rows["ts"].diff().dt.total_seconds() <= 1.1 * 3600 * hours.shift()
        rises = rows.select(pl.when(is_next).then(total.diff())).to_series()
        # A counter is read at the end of its row's interval, unless the wind shows that it is read at the start.
        fits = [correlation(rises.shift(-late), rows["speed"]) for late in (0, 1)]
        is_early = rises.count() > 50 and fits[1] > max(fits[0] + 0.01, 0.5)
        load_notes.assumed.append(
            f"{self.column.name} is the total at the {'start' if is_early else 'end'} of each interval"
        )
        kw = _without_jumps(self._checked(rises.shift(-int(is_early)) / hours, options), options.rated_kw)
        if lost := kwh.count() - kw.count():
            load_notes.assumed.append(
                f"{lost:,} rows have no power: there {self.column.name} starts, resets, jumps or follows a gap"
            )
        return kw.gather(rows["ts"].search_sorted(self.starts))


def _follows(kwh: pl.Series, speed: pl.Series | None) -> bool:
    return speed is not None and correlation(kwh, speed) > 0.9


def _without_jumps(kw: pl.Series, rated_kw: float | None) -> pl.Series:
    """Leave out the falls and the impossible rises, and the standstill of a counter that then catches up."""
    power, usual = pl.lit(kw), quantile(kw.filter(kw.is_between(0, 2 * LARGEST_TURBINE_KW, "right")), 0.9)
    top = pl.lit(rated_kw) if rated_kw else pl.max_horizontal(usual, power.shift(), power.shift(-1))
    is_jump = (power > _JUMP * top) | (power > 10 * max(usual, rated_kw or 0, 500))
    # Each still interval takes the verdict of the next one that moves.
    is_false = pl.when(power.fill_null(1) != 0).then(is_jump.fill_null(False)).backward_fill().fill_null(False)
    return pl.select(pl.when(~is_false & (power >= -_DRAWN * (rated_kw or usual))).then(power)).to_series()
