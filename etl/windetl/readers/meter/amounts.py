"""Turns a meter's entries into the energy and the losses of each period, in kWh."""

import re
import time
from typing import cast

import polars as pl

from windetl.durations import DAY_S
from windetl.errors import WindetlError
from windetl.readers import limits
from windetl.readers.meter import names
from windetl.readers.meter.entries import Entries
from windetl.readers.meter.periods import Clock
from windetl.readers.model import ReadOptions, Reject
from windetl.readers.tables.columns.names import spaced

# A farm's mean power over weeks lies between these shares of its rating.
_LEAST_LOAD, _MOST_LOAD = 0.02, 1.05
# A counter's rise is a jump from this many times the highest usual one.
_JUMP = 2.5
# From so many changes on, a column that hardly ever falls is a counter. Fewer may be a windier season.
_RISES_OF_PROOF, _RISES_OF_DOUBT = 11, 6
# With more than this share lost, the metered energy says too little of the loss.
_MOST_LOST = 0.95
HOURS = (pl.col("stop") - pl.col("start")) / 3600


def to_periods(entries: Entries, options: ReadOptions) -> pl.DataFrame:
    """Return `asset`, `start`, `stop` and the three amounts, with one row for each meter and period."""
    entries.rows = entries.rows.drop_nulls("energy")
    if entries.rows.is_empty():
        raise entries.refusal(f"has no number in {entries.headings['energy']}.")
    clock, unit = Clock(entries, options), _stated_unit(entries, options)
    is_counter = _is_counter(entries, options)
    rows = clock.instants().with_columns(start="at", stop="at") if is_counter else clock.periods()
    rows = _sound(entries, rows, is_counter=is_counter)
    if is_counter:
        rows = _rises(entries, rows, in_years=clock.months == 1)
    is_power = options.power_as == "power" or (
        options.power_as is None and not is_counter and not (unit or "h").endswith("h")
    )
    if is_power:
        entries.load_notes.understood.append("the values are mean powers")
        rows = rows.with_columns(energy=pl.col("energy") * HOURS)
    unit = unit or _unit_by_rating(entries, rows, options)
    rows = rows.with_columns(energy=pl.col("energy") * names.FACTORS[unit])
    if cast(float, rows["energy"].median()) < 0 and rows["energy"].sum() < 0:
        entries.load_notes.assumed.append("export is written as negative, so the signs are turned")
        rows = rows.with_columns(energy=-pl.col("energy"))
    if options.rated_kw and (load := _mean_kw(rows) / options.rated_kw) > _MOST_LOAD:
        raise entries.refusal(
            f"would give {load:,.1f} times the rated power, read as {unit}. Check --rated-kw, which is the whole "
            "farm's, or give --power-unit or --power-as.",
            "power_unit",
        )
    return _with_losses(entries, rows, unit).select("asset", "start", "stop", *names.AMOUNTS)


def _stated_unit(entries: Entries, options: ReadOptions) -> str | None:
    if options.power_unit is not None:
        if not (given := [unit for unit in names.FACTORS if unit.lower() == options.power_unit.lower()]):
            raise WindetlError(
                f"--power-unit must be one of {', '.join(names.FACTORS)}, not {options.power_unit!r}.",
                option="power_unit",
            )
        return given[0]
    heading = entries.headings["energy"]
    # The names of EIA-923 and IEC 61400-25 do not spell the units that their files use.
    if re.search("netgen", heading, re.I):
        return "MWh"
    if unit := names.unit_of(heading):
        return None if re.search("sup ?wh", spaced(heading)) else unit
    above = [unit for unit in names.units_in(entries.facts.text) if unit.endswith("h")]
    if len(above) == 1:
        entries.load_notes.assumed.append(f"the energy is in {above[0]}, by the text around the table (--power-unit)")
    return above[0] if len(above) == 1 else None


def _mean_kw(rows: pl.DataFrame) -> float:
    """Return the farm's typical power, which a few wrong rows do not move."""
    months = rows.group_by("asset", pl.col("start") // (30 * DAY_S)).agg(kw=pl.col("energy").sum() / HOURS.sum())
    return float(months.group_by("asset").agg(pl.col("kw").median())["kw"].sum())


def _unit_by_rating(entries: Entries, rows: pl.DataFrame, options: ReadOptions) -> str:
    heading = entries.headings["energy"]
    load = abs(_mean_kw(rows)) / (options.rated_kw or float("nan"))
    for unit in ("kWh", "MWh", "GWh", "Wh"):
        if _LEAST_LOAD <= load * names.FACTORS[unit] <= _MOST_LOAD:
            entries.load_notes.assumed.append(f"{heading} is in {unit}, judged by the rated power (--power-unit)")
            return unit
    advice = "" if options.rated_kw else ", or the farm's --rated-kw"
    raise entries.refusal(
        f"does not say in which unit {heading} is. Give --power-unit kWh, MWh or GWh{advice}.", "power_unit"
    )


def _is_counter(entries: Entries, options: ReadOptions) -> bool:
    heading = entries.headings["energy"]
    changes = entries.rows.sort("local").select(pl.col("energy").diff().over("asset")).to_series().drop_nulls()
    rises, falls = (
        (changes > 0).sum() / entries.rows["asset"].n_unique(),
        (changes < 0).sum() / entries.rows["asset"].n_unique(),
    )
    keeps_rising = 8 * falls < rises
    if options.power_as == "counter" and falls > 3 and 2 * falls > rises:
        raise entries.refusal(
            f"{heading} falls as often as it rises, so it is no counter. Give --power-as energy.", "power_as"
        )
    if options.power_as is not None:
        return options.power_as == "counter"
    # Ten-minute energy can rise for hours, but not for a week.
    is_long = cast(int, entries.rows["local"].max()) - cast(int, entries.rows["local"].min()) >= 7 * DAY_S
    if keeps_rising and (names.is_running(heading) or (rises >= _RISES_OF_PROOF and is_long)):
        entries.load_notes.assumed.append(f"{heading} is a running total (--power-as)")
        return True
    if keeps_rising and rises >= _RISES_OF_DOUBT:
        raise entries.refusal(
            f"{heading} only rises, and may be a running total. Give --power-as counter, or --power-as energy.",
            "power_as",
        )
    return False


def _sound(entries: Entries, rows: pl.DataFrame, *, is_counter: bool) -> pl.DataFrame:
    """Reject the rows that have no period, lie in the future, repeat another or contradict it."""
    rows = rows.sort("asset", "start", "line")
    same = ["asset", "start", "stop"]
    overlaps = pl.col("start") < pl.col("stop").cum_max().shift().over("asset")
    faults = {
        "the clock skips this time": pl.col("start").is_null() | pl.col("stop").is_null(),
        "its period has no length": (pl.col("stop") <= pl.col("start")) & (not is_counter),
        "its period is not over": pl.col("stop") > time.time() + DAY_S,
        "it repeats an earlier row": ~pl.struct(*same, "energy").is_first_distinct(),
        "another row gives this period a different value": pl.struct(same).is_duplicated(),
        "its period overlaps an earlier one": overlaps.fill_null(False),
    }
    total = len(rows)
    for reason, is_faulty in faults.items():
        lines = rows.filter(is_faulty)["line"]
        if reason.startswith(("another", "its period overlaps", "its period has")) and len(lines) > max(
            limits.REJECTED_ROWS, limits.REJECTED_SHARE * total
        ):
            advice = " If they are of several meters, name the column that tells them apart with --map turbine=COLUMN."
            raise entries.refusal(
                f"{len(lines):,} of its rows cannot be read, such as line {lines[0]:,}: {reason}."
                + advice * reason.startswith("another")
            )
        rows = rows.filter(~is_faulty)
        whole = lines.filter(~lines.is_in(rows["line"].implode())).unique().sort()
        entries.load_notes.rejects += [Reject(line, reason) for line in whole]
        if len(whole) < lines.n_unique():
            entries.load_notes.assumed.append(f"a value in line {lines[0]:,} is left out, as {reason}")
    if rows.is_empty():
        raise entries.refusal("has no period that is over.")
    return rows


def _rises(entries: Entries, rows: pl.DataFrame, *, in_years: bool) -> pl.DataFrame:
    """Return what a counter rose by between its readings. Where it falls or jumps, the period has no value."""
    total = pl.col("energy")
    # A counter that drops to 0 and comes back was not read.
    known = total.replace(0, None)
    rows = rows.filter((total != 0) | ~(known.backward_fill() >= known.forward_fill()).fill_null(False).over("asset"))

    def between(readings: pl.DataFrame) -> pl.DataFrame:
        rises = readings.with_columns(
            start=pl.col("stop").shift().over("asset"), energy=total.diff().over("asset"), total=total
        )
        is_january = ((pl.col("stop") - DAY_S) * 1000).cast(pl.Datetime("ms")).dt.month() == 1
        # The total of the year to date starts again with January.
        if (
            in_years
            and (restarts := rises.filter(is_january).drop_nulls("energy")["energy"] < 0).any()
            and restarts.all()
        ):
            rises = rises.with_columns(
                energy=pl.when(is_january).then("total").otherwise(total),
                start=pl.when(is_january).then(pl.col("stop") - 31 * DAY_S).otherwise("start"),
            )
        return rises.with_columns(kw=total / HOURS)

    rises = between(rows)
    rising = pl.col("kw").filter(pl.col("kw") > 0)
    usual = pl.max_horizontal(rising.quantile(0.9, "lower"), 1.5 * rising.median()).over("asset")
    is_jump = (pl.col("kw") > _JUMP * usual).fill_null(False)
    # A counter that stands and then catches up has its energy over the whole spell.
    catches_up = pl.when(pl.col("kw").fill_null(1) != 0).then(is_jump).backward_fill().over("asset").fill_null(False)
    rises = between(rows.filter(~rises.select(catches_up & (pl.col("kw") == 0).fill_null(False)).to_series()))
    kept = rises.filter(~is_jump, pl.col("kw") >= -0.05 * usual)
    if (lost := rises["energy"].count() - len(kept)) > 0:
        entries.load_notes.assumed.append(f"{lost:,} periods have no energy: there the counter falls or jumps")
    if kept.is_empty():
        raise entries.refusal("needs two readings of its counter, the second higher than the first.")
    return kept


def _with_losses(entries: Entries, rows: pl.DataFrame, energy_unit: str) -> pl.DataFrame:
    """Add the stated losses to the rows.

    Losses are energies, or shares of the gross energy. An availability is 1 less its loss.
    """
    shares: dict[str, pl.Expr] = {}
    are_fractions = None
    for role in names.AMOUNTS[1:]:
        heading, values = entries.headings.get(role, ""), rows[role].abs()
        if not values.count():
            continue
        unit, top = names.unit_of(heading), cast(float, values.max())
        says_share = re.search(r"%|\b(pct|percent\w*|share|fraction|ratio)\b", f"{spaced(heading)} {heading}")
        says_loss = re.search(r"\blo(ss|st)|verlust|perte|down|outage|unavail|ausfall|stillstand|\bdn", spaced(heading))
        if unit or (not says_share and (top > 101 or says_loss)):
            unit = unit if unit and unit != "Wh" else energy_unit
            entries.load_notes.understood.append(f"{heading}: energy lost, in {unit}")
            rows = rows.with_columns(values * names.FACTORS[unit])
            continue
        # A column of small losses cannot tell per cent from fractions, but the availability beside it can.
        is_fraction = top <= 1.01 and "%%" not in heading and are_fractions is not False
        are_fractions = is_fraction
        share = values / (1 if is_fraction else 100)
        is_left = role == "availability" and not says_loss and cast(float, share.median()) > 0.5
        scale = "from 0 to 1" if is_fraction else "in per cent"
        meaning = f"the share of the gross energy that was {'not ' * is_left}lost, {scale}"
        entries.load_notes.assumed.append(f"{heading.removesuffix(' %%')} is {meaning}")
        shares[role] = pl.lit((1 - share if is_left else share).clip(0, 1))
    if not shares:
        return rows
    lost = pl.sum_horizontal(shares.values())
    known = pl.sum_horizontal(
        pl.col("energy").clip(0), *(pl.col(role) for role in names.AMOUNTS[1:] if role not in shares)
    )
    gross = pl.when(lost <= _MOST_LOST).then(known / (1 - lost))
    return rows.with_columns((share * gross).alias(role) for role, share in shares.items())
