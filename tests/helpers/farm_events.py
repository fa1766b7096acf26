"""Ordinary events, each one edit of La Haute Borne's SCADA, so that the true answer is known."""

from datetime import datetime

import numpy as np
import polars as pl

# The codes that a sound farm must not raise.
ALARMS = {
    *("turbine_identity", "turbine_ended", "turbine_started", "missing_data", "frozen_power", "performance_change"),
    *("curtailment", "power_scale", "speed_scale", "reference_step", "negative_loss", "high_uncertainty"),
}
ONE = pl.col("id") == "R80790"
TS, POWER = pl.col("time"), pl.col("P_avg")
WINTER = TS.is_between(datetime(2014, 10, 1), datetime(2015, 4, 1), closed="left")
FROM_2015, FROM_JULY = datetime(2015, 1, 1) <= TS, datetime(2015, 7, 1) <= TS


def read_scada(files):
    """The records with their offsets dropped, which is the right clock."""
    frame = pl.read_csv(files / "la-haute-borne-data-2014-2015.csv", infer_schema_length=None)
    return frame.select(
        pl.col("Wind_turbine_name").alias("id"),
        pl.col("Date_time").str.slice(0, 19).str.to_datetime().alias("time"),
        "P_avg",
        "Ws_avg",
        "Wa_avg",
        "Ot_avg",
    )


def power(frame, where, value):
    return frame.with_columns(pl.when(where).then(value).otherwise(POWER).alias("P_avg"))


def renamed(frame, where, name):
    return frame.with_columns(pl.when(where).then(name).otherwise(pl.col("id")).alias("id"))


def with_total(frame):
    total = frame.group_by("time").agg(POWER.sum(), pl.col("Ws_avg", "Wa_avg", "Ot_avg").mean())
    return pl.concat([frame, total.with_columns(id=pl.lit("PARK"))], how="diagonal")


def larger(frame):
    """The one turbine as 3.45 MW with a large rotor: the power that it had at a wind an eighth stronger."""
    bins = frame.filter(ONE & (POWER > 0)).group_by((pl.col("Ws_avg") * 2).round()).agg(POWER.median()).drop_nulls()
    speeds, powers = bins.sort("Ws_avg").to_numpy().T
    curve = np.interp(2 * 1.125 * frame["Ws_avg"].to_numpy(), speeds, np.maximum.accumulate(powers))
    return power(frame, ONE & (POWER > 0), pl.Series(curve * 3450 / 2050).fill_nan(None))


def down_on_days(frame):
    days = frame.select("id", day=TS.dt.date()).unique().sort("id", "day")
    down = days.filter(np.random.default_rng(0).random(len(days)) < 0.08)
    return frame.with_columns(day=TS.dt.date()).join(down, on=["id", "day"], how="anti").drop("day")


def ramp(frame):
    """Each turbine is down on a share of the days that falls from 60% to none by July 2014."""
    days = frame.select("id", day=TS.dt.date()).unique().sort("id", "day")
    chance = 0.6 * (1 - (days["day"].to_numpy() - np.datetime64("2014-01-01")).astype(int) / 181)
    days = days.with_columns(down=np.random.default_rng(0).random(len(days)) < chance)
    joined = frame.with_columns(day=TS.dt.date()).join(days, on=["id", "day"])
    return power(joined, pl.col("down"), 0).drop("day", "down")


def export_limit(frame):
    return power(frame, ~FROM_JULY, POWER * pl.min_horizontal(1, 3500 / POWER.sum().over("time").clip(1)))


def neighbour(frame):
    slower = frame.with_columns(pl.when(FROM_JULY).then(0.965).otherwise(1).mul(pl.col("Ws_avg")).alias("Ws_avg"))
    return power(slower, FROM_JULY, 0.9 * POWER)


def averaged(frame, every):
    angle = pl.col("Wa_avg").radians()
    direction = pl.arctan2(angle.sin().mean(), angle.cos().mean()).degrees().add(360).mod(360).alias("Wa_avg")
    return frame.group_by("id", TS.dt.truncate(every)).agg(pl.col("P_avg", "Ws_avg", "Ot_avg").mean(), direction)
