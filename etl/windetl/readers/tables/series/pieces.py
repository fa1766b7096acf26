"""Turns the records of a table into pieces of series: who they belong to, their step, and their converted readings."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import PurePosixPath
from typing import cast

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.model import Account, SeriesKind, SeriesSpec
from windetl.readers.tables.columns.selection import Channel
from windetl.readers.tables.columns.units import converted, decide_unit
from windetl.readers.tables.layout.preamble import Facts, set_position
from windetl.readers.tables.series import averaging
from windetl.readers.tables.series.records import Key, Records
from windetl.readers.tables.times import clocks
from windetl.readers.tables.times.dates import DAY_S
from windetl.wording import duration

_QUANTITY = {
    "speed": "speed_ms",
    "direction": "direction_deg",
    "power": "power_kw",
    "energy": "power_kw",
    "temperature": "temperature_c",
    "pressure": "pressure_hpa",
    "sea_level_pressure": "sea_level_pressure_hpa",
}
_MEANINGS = {"instant": "instants"} | {
    s: f"means stamped at the {s} of their interval" for s in ("start", "middle", "end")
}
_PERIOD_NAME = re.compile(
    r"(sheet|tabelle|feuil|hoja|data|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[\d\W_]*|(19|20)\d\d[\W\dq]*",
    re.I,
)
_TURBINE_NAME = re.compile(r"(wtg|wt|wea|wec|t|turbine)[ _-]?\d+", re.I)
_CALM_MS = 5


@dataclass
class Piece:
    """What one table holds of one series. `units` has the unit of each role that is kept."""

    records: Records
    key: Key
    channel: Channel
    units: dict[str, str]
    spec: SeriesSpec
    stamp: str
    n: int
    span: tuple[int, int]

    @property
    def quantities(self) -> frozenset[str]:
        """The stored columns that this piece fills."""
        wind = ("speed_ms", "direction_deg") if "u" in self.units else ()
        return frozenset([*wind, *(_QUANTITY[role] for role in self.units if role in _QUANTITY)])

    def readings(self, step_s: int | None, account: Account) -> pl.DataFrame:
        """Return `ts` and the quantities, in the warehouse's units."""
        records, columns = self.records, self.channel.columns
        slots = {role: records.slot(columns[role]) for role in self.units}
        rows = records.rows(self.key, [*slots.values(), *([f"{slots['u']} speed"] if "u" in slots else [])])
        values = {role: converted(rows[slot], role, self.units[role]) for role, slot in slots.items()}
        if "u" in values:
            east, north = pl.lit(values.pop("u")), pl.lit(values.pop("v"))
            values["direction"] = pl.select(pl.arctan2(-east, -north).degrees() % 360).to_series()
            values.setdefault("speed", converted(rows[f"{slots['u']} speed"], "u", self.units["u"]))
        elif "direction" in values and -180 <= records.spreads[columns["direction"].name].low < -2:
            values["direction"] = values["direction"] + 360 * values["direction"].is_between(-180, 0, "left")
        snapped = clocks.on_grid(rows["ts"], step_s)
        if (snapped != rows["ts"]).any():
            account.assumed.append(f"stamps a little off the grid of {duration(step_s)} are moved onto it")
        starts = clocks.interval_starts(snapped, step_s, self.stamp)
        if "energy" in values:
            values["energy"] = self._as_power(values["energy"], starts, step_s)
        return pl.DataFrame({"ts": starts} | {_QUANTITY[role]: column for role, column in values.items()})

    def _as_power(self, energy: pl.Series, starts: pl.Series, step_s: int | None) -> pl.Series:
        changes = energy.gather(starts.arg_sort()).drop_nulls().diff()
        is_counter = (changes < 0).sum() * 10 < (changes > 0).sum()
        if step_s is None or is_counter or self.records.parts[self.key].fast_step_s:
            raise WindetlError(
                f"{self.channel.columns['energy'].name} is not the energy of each interval, "
                "so it gives no power. Name the power with --map power=COLUMN.",
                path=self.records.label,
            )
        return energy / (24 * starts.dt.days_in_month().cast(pl.Float64) if step_s == clocks.MONTH_S else step_s / 3600)


def pieces_of(records: Records, kind: SeriesKind) -> list[Piece]:
    """Return a piece for each key and channel, and note in the records' account how they were read."""
    units = _units(records)
    pieces = []
    for key in sorted(records.parts):
        stamps = records.rows(key, [])["ts"]
        step_s, stamp = _timing(records, key, stamps, kind)
        span = cast(int, stamps.min()), cast(int, stamps.max())
        for channel in records.selection.channels:
            kept = {role: unit for role, c in channel.columns.items() if (unit := units[c.name])}
            spec = SeriesSpec(kind, "instant" if stamp == "instant" else "mean", step_s)
            spec = _identified(spec, records, key, channel, span)
            if kind != "model":
                spec = replace(spec, attributes=_attributes(channel, kept))
            if "u" in kept and "speed" not in kept and (step_s or 0) >= DAY_S:
                records.account.assumed.append(
                    f"the speed comes from u and v every {duration(step_s)}: if those are means it is a vector mean, "
                    "well below the mean speed (load a speed column, or hourly values)"
                )
            pieces.append(Piece(records, key, channel, kept, spec, stamp, len(stamps), span))
    return pieces


def _units(records: Records) -> dict[str, str | None]:
    account, options = records.account, records.options
    speeds = [records.spreads[c.name] for c in records.columns.values() if c.role == "speed"]
    is_calm = any(spread.count for spread in speeds) and all(spread.high < _CALM_MS for spread in speeds)
    if "speed_unit" in records.facts.doubts and not options.speed_unit:
        raise WindetlError(f"{records.facts.doubts['speed_unit']}. Give --speed-unit.", path=records.label)
    units, by_role = {}, dict[tuple[str, str], list[str]]()
    for name, column in records.columns.items():
        spread = records.spreads[name]
        units[name] = unit = decide_unit(records.label, column, spread, options, account, is_calm=is_calm)
        if not spread.count:
            account.assumed.append(f"{name} holds no values")
        elif unit:
            by_role.setdefault((column.role, unit), []).append(name)
    for (role, unit), names in by_role.items():
        more = f" and {len(names) - 12} more" if len(names) > 12 else ""
        per = " an interval, taken as power" if role == "energy" else ""
        account.understood.append(f"{role.replace('_', ' ')}: {', '.join(names[:12])}{more} ({unit}{per})")
    return units


def _timing(records: Records, key: Key, stamps: pl.Series, kind: SeriesKind) -> tuple[int | None, str]:
    """Return the step, and what the stamps mark."""
    if records.parts[key].fast_step_s:
        return averaging.AVERAGED_S, "start"
    account, gaps = records.account, clocks.intervals(stamps)
    step_s = clocks.usual_step(gaps)
    if len(stamps) > 20 and len(gaps) < 0.6 * len(stamps) and records.rows(key).n_unique() > 1.5 * (len(gaps) + 1):
        role = "turbine" if kind == "turbine" else "height"
        raise WindetlError(
            f"has {len(stamps):,} different rows for only {len(gaps) + 1:,} times. Name the column "
            f"that tells them apart with --map {role}=COLUMN, or the date and the time with --map time=COLUMN twice.",
            path=records.label,
        )
    if step_s and step_s < DAY_S and (gaps != step_s).sum() > 100 and (other := clocks.other_step(stamps, step_s)):
        change = f"the step is {duration(step_s)}, but {duration(other[0])} from {other[1]}"
        if other[0] < step_s:
            raise WindetlError(f"{change}. A series has one step: split the file there.", path=records.label)
        account.assumed.append(f"{change}: that part counts as having gaps")
    if records.zone_is_assumed and len(gaps) + 1 < len(stamps) and clocks.looks_like_summer_time(stamps):
        account.assumed.append("the stamps are not local time, though an autumn hour repeats as if they were (--tz)")
    if records.stamp:
        account.understood.append(f"the values are {_MEANINGS[records.stamp]}")
        return step_s, records.stamp
    stamp = clocks.usual_stamp(stamps, step_s, kind)
    account.assumed.append(f"the values are {_MEANINGS[stamp]} (--stamp)")
    return step_s, stamp


def _identified(spec: SeriesSpec, records: Records, key: Key, channel: Channel, span: tuple[int, int]) -> SeriesSpec:
    """Add the name, position and height: from the options, else the rows, else the preamble."""
    options, facts = records.options, records.facts
    said = dict(zip(records.selection.keys, key, strict=True)) | records.parts[key].place
    place = Facts(lat=facts.lat, lon=facts.lon)
    if said.get("lat") is not None and said.get("lon") is not None:
        set_position(place, cast(float, said["lat"]), cast(float, said["lon"]))
        facts.doubts |= place.doubts
    has_several = len(records.parts) > 1
    is_placed = spec.kind == "model" and (options.lat is not None or options.node is not None)
    if is_placed and len({k[: 2 if "lat" in said else int("turbine" in said)] for k in records.parts}) > 1:
        raise WindetlError("holds several nodes, so --lat, --lon and --node cannot apply.", path=records.label)
    lat, lon = place.lat if options.lat is None else options.lat, place.lon if options.lon is None else options.lon
    name = cast(str | None, said.get("turbine"))
    height = channel.height_m or cast(float | None, said.get("height"))
    level = channel.level_hpa or cast(float | None, said.get("level"))
    spec = replace(spec, lat=lat, lon=lon, height_m=height or (None if level else options.height or facts.height_m))
    if spec.kind == "model":
        member = int(cast(float, said["member"])) if "member" in said else None
        return replace(spec, asset=options.node or (name if has_several else None), level_hpa=level, member=member)
    if spec.kind == "mast":
        station = name if name and len({k[0] for k in records.parts}) > 1 else None
        parts = (station, channel.asset, f"{height:g}m" if "height" in said else None)
        return replace(spec, asset=" ".join(part for part in parts if part))
    if options.turbine and (has_several or len(records.selection.channels) > 1):
        raise WindetlError("names several turbines itself, so --turbine cannot apply.", path=records.label)
    asset = options.turbine or channel.asset or name or facts.turbine
    if asset is None:
        asset = _named_by_file(records.file_name, records.title, span)
        records.account.assumed.append(f"the turbine is {asset}, after the file (--turbine)")
    return replace(spec, asset=asset, rated_kw=options.rated_kw)


def _named_by_file(path: PurePosixPath, title: str, span: tuple[int, int]) -> str:
    """Name a turbine after its sheet or file, less the period, so that `T01_2020` and `T01_2021` are one turbine."""
    if title and not _PERIOD_NAME.fullmatch(title):
        return title
    first, last = (datetime.fromtimestamp(moment, UTC).year for moment in span)
    years = "|".join(str(year) for year in range(first, last + 2))
    period = rf"[-_ .]*(?<![^\W_])(?:{years})(?:[-_.]?(?:0[1-9]|1[0-2])(?:[-_.]?[0-3]\d)?|[-_]?q[1-4])?(?![^\W_])"
    stem = re.sub(period, "", path.stem, flags=re.I).strip("-_ .")
    if _TURBINE_NAME.fullmatch(path.parent.name) and not re.search(r"\d", stem):
        return path.parent.name
    return stem or path.stem


def _attributes(channel: Channel, kept: dict[str, str]) -> dict[str, str]:
    attributes = {f"{role}_column": channel.columns[role].name for role in kept if role in _QUANTITY}
    if "direction" in kept and (height := channel.columns["direction"].height_m) is not None:
        attributes["vane_height_m"] = f"{height:g}"
    return attributes
