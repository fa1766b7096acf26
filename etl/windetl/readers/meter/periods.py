"""Gives each entry of a meter its period, in seconds since 1970, UTC."""

from typing import cast

import polars as pl

from windetl.durations import DAY_S, SHORTEST_MONTH_S
from windetl.readers.meter.entries import Entries
from windetl.readers.model import ReadOptions
from windetl.readers.tables.times.clocks import (
    MONTH_S,
    Zone,
    fixed_zone,
    intervals,
    looks_like_summer_time,
    on_grid,
    option_zone,
    resolve_repeated_hour,
    to_utc,
    usual_step,
)
from windetl.wording import duration

# So many equal intervals in a row, each a day or more, are another step and not gaps.
_SUSTAINED_DAYS, _SUSTAINED = 6, 200
_HOUR_S = 3600


class Clock:
    """Reads the times of one table."""

    def __init__(self, entries: Entries, options: ReadOptions) -> None:
        self.entries = entries
        stated = option_zone(options.tz) or entries.facts.zone
        self.zone: Zone = stated or fixed_zone(0)
        self.stamp = options.stamp or entries.facts.stamp
        rows = entries.rows
        self.rows = (
            rows.with_columns(offset=None, until_offset=None).cast(rows.schema) if options.ignore_offsets else rows
        )
        self.is_dated = not (rows["local"] % DAY_S != 0).any()
        gaps = intervals(rows["local"])
        self.step_s = usual_step(gaps)
        self.months = entries.months or _months_apart(self.step_s)
        if stated is None and self.rows["offset"].has_nulls():
            what = "months" if self.months else "days" if self.is_dated else "stamps"
            entries.load_notes.assumed.append(f"the {what} are those of UTC (--tz)")

    def periods(self) -> pl.DataFrame:
        """Return the rows with the `start` and `stop` of the period that each one's value belongs to."""
        rows, local = self.rows, self.rows["local"]
        if rows["until"].count():
            # A period that ends on the eve of the next one's start, or at 23:59, includes its last day or minute.
            until = rows["until"] + (-rows["until"] % 60).replace_strict({1: 1}, default=0)
            until = until + 60 * (until % DAY_S == DAY_S - 60).cast(pl.Int64)
            is_inclusive = (
                not (rows["until"] % DAY_S != 0).any() and not until.is_in(local.implode()).sum() * 2 > len(local) - 1
            )
            is_inclusive |= bool((until == local).all())
            stop = self._utc(until + DAY_S * is_inclusive, rows["until_offset"], at_end=True)
            return rows.with_columns(start=self._utc(local, rows["offset"]), stop=stop)
        if self.step_s is None and not self.months:
            raise self.entries.refusal(
                "has one reading, and so no period. Write its month as 2024-01, or add a column called End."
            )
        if self.months:
            return self._of_months()
        step_s = cast(int, self.step_s)
        self._check_one_step(step_s)
        self._tell_stamp("start")
        if step_s >= DAY_S:
            local = local - (step_s - DAY_S * (self.is_dated and step_s > DAY_S) if self.stamp == "end" else 0)
            return self._between(local, local + step_s)
        rows = self.instants(at_end=self.stamp == "end")
        start = on_grid(rows["at"], step_s) - {"end": step_s, "middle": step_s // 2}.get(self.stamp or "", 0)
        return rows.with_columns(start=start, stop=start + step_s)

    def instants(self, *, at_end: bool = False) -> pl.DataFrame:
        """Return the rows with the moment `at` which each was read. A month, or its last day, is read at its end."""
        rows, local = self.rows, self.rows["local"]
        if rows["until"].count() or (self.entries.months and self.stamp != "start"):
            return self.periods().with_columns(at=pl.col("stop"))
        on_last_days = self.months and 2 * (_as_time(local + DAY_S).dt.day() == 1).sum() > len(local)
        if self.is_dated and (self.stamp == "end" or on_last_days):
            local = local + DAY_S * (_as_time(local).dt.day() != 1 if self.months else pl.Series([True])).cast(pl.Int64)
        earliest, latest = to_utc(local, self.zone, at_end=at_end)
        stated = local - rows["offset"]
        rows = rows.with_columns(ts=stated.fill_null(earliest), latest=stated.fill_null(latest))
        is_open = (pl.col("ts") != pl.col("latest")).fill_null(False)
        descending = bool(len(local) > 1 and local[0] > local[-1])
        repeated = [
            resolve_repeated_hour(own, descending=descending) for own in rows.filter(is_open).partition_by("asset")
        ]
        rows = pl.concat([rows.filter(~is_open).drop("latest"), *repeated]).rename({"ts": "at"})
        if self.zone.offset_s is not None and looks_like_summer_time(
            rows.filter(pl.col("asset").eq_missing(rows["asset"][0]))["at"].drop_nulls()
        ):
            raise self.entries.refusal(
                "repeats an hour when clocks go back, so its stamps are local time. Give --tz.", "tz"
            )
        return rows

    def _of_months(self) -> pl.DataFrame:
        months, local = cast(int, self.months), self.rows["local"]
        time = _as_time(local)
        # Local midnights that are written in UTC fall on the eve of the first.
        is_eve = (
            ((time + pl.Series([14 * _HOUR_S * 1000]).cast(pl.Duration("ms"))).dt.day() == 1)
            & (time.dt.minute() % 15 == 0)
            & (time.dt.hour() >= 10)
        )
        month = time.dt.truncate("1mo")
        is_first = (time.dt.day() == 1) | is_eve
        month = pl.select(
            pl.when(is_eve & (time.dt.day() != 1)).then(month.dt.offset_by("1mo")).otherwise(month)
        ).to_series()
        if self.entries.months is None and 2 * is_first.sum() > len(time):
            self._tell_stamp("start")
            month = month.dt.offset_by(f"-{months}mo") if self.stamp == "end" else month
        elif self.entries.months is None:
            month = month.dt.offset_by(f"-{months - 1}mo")
        elif self.stamp == "end":
            month = month.dt.offset_by(f"-{months}mo")
        return self._between(month.dt.epoch("s"), month.dt.offset_by(f"{months}mo").dt.epoch("s"))

    def _between(self, start: pl.Series, stop: pl.Series) -> pl.DataFrame:
        """Give the rows their start and stop in UTC.

        Days and months are the clock's, so the offset at a period's end is that of the next one's start.
        """
        offsets = self.rows["offset"]
        known = pl.DataFrame({"at": self.rows["local"], "offset": offsets}).drop_nulls().unique("at")
        ends = [
            times.replace_strict(known["at"], known["offset"], default=offsets) if len(known) else offsets
            for times in (start, stop)
        ]
        return self.rows.with_columns(start=self._utc(start, ends[0]), stop=self._utc(stop, ends[1]))

    def _utc(self, local: pl.Series, offsets: pl.Series, *, at_end: bool = False) -> pl.Series:
        """Turn clock times into UTC. A time that the clock skips is read an hour on."""
        moment, hour_on = (to_utc(local + late, self.zone, at_end=at_end)[0] for late in (0, _HOUR_S))
        return (local - offsets).fill_null(moment).fill_null(hour_on)

    def _tell_stamp(self, usual: str) -> None:
        if self.stamp is None and not (self.is_dated and self.step_s == DAY_S):
            self.entries.load_notes.assumed.append(f"each stamp is the {usual} of its period (--stamp)")

    def _check_one_step(self, step_s: int) -> None:
        """Refuse a table with two steps. A month's energy among days must not pass for a day's."""
        gaps = intervals(self.rows["local"])
        gaps = gaps.set(gaps.is_between(SHORTEST_MONTH_S - _HOUR_S, MONTH_S + _HOUR_S), MONTH_S)
        runs = (
            gaps.rle()
            .struct.unnest()
            .filter((pl.col("value") - step_s).abs() > max(step_s / 10, _HOUR_S * (step_s >= DAY_S)))
        )
        least = (
            pl.when(pl.col("value") >= SHORTEST_MONTH_S)
            .then(2)
            .when(pl.col("value") >= DAY_S)
            .then(_SUSTAINED_DAYS)
            .otherwise(_SUSTAINED)
        )
        if others := runs.filter(pl.col("len") >= least)["value"].to_list():
            raise self.entries.refusal(
                f"has rows every {duration(step_s)} and rows every {duration(others[0])}. Split it into a file for "
                "each step, or add a column called End."
            )


def _months_apart(step_s: int | None) -> int | None:
    """Return the months of a step that is a month, a quarter, a half or a whole year."""
    return next((n for n in (1, 3, 6, 12) if step_s and abs(step_s / DAY_S - 30.4 * n) <= 3), None)


def _as_time(seconds: pl.Series) -> pl.Series:
    return (seconds * 1000).cast(pl.Datetime("ms"))
