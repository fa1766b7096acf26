"""Turns the records of a table into pieces of series: who they belong to, their step, and their converted readings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import PurePosixPath
from typing import cast

import polars as pl

from windetl.durations import DAY_S
from windetl.errors import WindetlError
from windetl.readers.model import CHANNELS, LoadNotes, SeriesKind, SeriesSpec
from windetl.readers.tables.columns.channels import misfit
from windetl.readers.tables.columns.names import EXTRAS
from windetl.readers.tables.columns.selection import Channel
from windetl.readers.tables.columns.units import converted, decide_unit
from windetl.readers.tables.columns.vocabulary import UNITS
from windetl.readers.tables.layout.preamble import Facts, set_position
from windetl.readers.tables.series import averaging
from windetl.readers.tables.series.energy import Energy
from windetl.readers.tables.series.records import Key, Records
from windetl.readers.tables.times import clocks
from windetl.wording import duration

_QUANTITY = {
    "speed": "speed_ms",
    "direction": "direction_deg",
    "power": "power_kw",
    "energy": "power_kw",
    "temperature": "temperature_c",
    "pressure": "pressure_hpa",
    "sea_level_pressure": "sea_level_pressure_hpa",
    "speed_sd": "speed_sd_ms",
    "speed_max": "speed_max_ms",
    "humidity": "humidity_pct",
    "pitch": "pitch_deg",
    "setpoint": "setpoint_kw",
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
        """The stored columns that this piece fills, less the channels."""
        wind = ("speed_ms", "direction_deg") if "u" in self.units else ()
        return frozenset([*wind, *(_QUANTITY[role] for role in self.units if role in _QUANTITY)]) - set(CHANNELS)

    def readings(self, step_s: int | None, load_notes: LoadNotes) -> pl.DataFrame:
        """Return `ts` and the quantities, in the warehouse's units."""
        records, columns = self.records, self.channel.columns
        slots = {role: records.slot(columns[role]) for role in self.units}
        extra = [f"{slots['u']} speed"] if "u" in slots else []
        if "speed" in slots and columns["speed"].name in records.heights:
            height = f"{slots['speed']} height"
            rows = records.rows(self.key, [*slots.values(), height])
            rows = rows.filter((pl.col(height) - self.channel.height_m).abs() < 1e-6)
        else:
            rows = records.rows(self.key, [*slots.values(), *extra])
        values = {role: converted(rows[slot], role, self.units[role]) for role, slot in slots.items()}
        if "u" in values:
            east, north = pl.lit(values.pop("u")), pl.lit(values.pop("v"))
            values.setdefault("direction", pl.select(pl.arctan2(-east, -north).degrees() % 360).to_series())
            values.setdefault("speed", converted(rows[f"{slots['u']} speed"], "u", self.units["u"]))
        elif "direction" in values and -180 <= records.spreads[columns["direction"].name].low < -2:
            values["direction"] = values["direction"] + 360 * values["direction"].is_between(-180, 0, "left").cast(
                pl.Float64
            )
        snapped = clocks.on_grid(rows["ts"], step_s)
        if (snapped != rows["ts"]).any():
            load_notes.assumed.append(f"stamps a little off the grid of {duration(step_s)} are moved onto it")
        starts = clocks.interval_starts(snapped, step_s, self.stamp)
        if "energy" in values:
            energy = Energy(records.label, columns["energy"], starts, step_s, records.parts[self.key].fast_step_s)
            values["power"] = energy.as_power(values.pop("energy"), values.get("speed"), records.options, load_notes)
        for role in [role for role in EXTRAS if role in values]:
            if (reason := misfit(role, values)) and columns[role].is_mapped:
                load_notes.assumed.append(f"warning: {columns[role].name} is read as --map says, though {reason}")
            elif reason:
                load_notes.assumed.append(
                    f"{columns[role].name} is left out of {self.spec.asset}: {reason} (--map {role}=COLUMN)"
                )
                del values[role]
        return pl.DataFrame({"ts": starts} | {_QUANTITY[role]: column for role, column in values.items()})


def pieces_of(records: Records, kind: SeriesKind) -> list[Piece]:
    """Return a piece for each key and channel, and add to the records' notes how they were read."""
    units = _units(records)
    pieces = []
    for key in sorted(records.parts):
        stamps = records.rows(key, [])["ts"]
        step_s, stamp = _timing(records, key, stamps, kind)
        span = cast(int, stamps.min()), cast(int, stamps.max())
        for channel in _by_height(records):
            kept = {role: unit for role, c in channel.columns.items() if (unit := units[c.name])}
            if records.parts[key].fast_step_s:
                # The mean of short deviations or maxima is not that of the interval.
                kept = {role: unit for role, unit in kept.items() if role not in ("speed_sd", "speed_max")}
            spec = SeriesSpec(kind, "instant" if stamp == "instant" else "mean", step_s)
            spec = _identified(spec, records, key, channel, span)
            if kind != "model":
                spec = replace(spec, attributes=_attributes(channel, kept))
            if "u" in kept and "speed" not in kept and (step_s or 0) >= DAY_S:
                records.load_notes.assumed.append(
                    f"the speed comes from u and v every {duration(step_s)}: if those are means it is a vector mean, "
                    "well below the mean speed (load a speed column, or hourly values)"
                )
            pieces.append(Piece(records, key, channel, kept, spec, stamp, len(stamps), span))
    return pieces


def _by_height(records: Records) -> Iterator[Channel]:
    """Yield the channels. A column that its metadata moves between heights is a series at each."""
    for channel in records.selection.channels:
        if (heights := records.heights.get(channel.asset or "")) is None:
            yield channel
        for height_m in sorted(heights or ()):
            yield replace(channel, asset=f"{channel.asset} {height_m:g}m", height_m=height_m)


def _units(records: Records) -> dict[str, str | None]:
    load_notes, options = records.load_notes, records.options
    speeds = [records.spreads[c.name] for c in records.columns.values() if c.role == "speed"]
    is_calm = any(spread.count for spread in speeds) and all(spread.high < _CALM_MS for spread in speeds)
    if "speed_unit" in records.facts.doubts and not options.speed_unit:
        raise WindetlError(
            f"{records.facts.doubts['speed_unit']}. Give --speed-unit.", path=records.label, option="speed_unit"
        )
    units, by_role = {}, dict[tuple[str, str], list[str]]()
    for name, column in records.columns.items():
        spread = records.spreads[name]
        if name in records.periods and column.unit is None and records.periods[name].has_units(column.role):
            # Its rows have been converted, each by its period.
            column = replace(column, unit=next(iter(UNITS[column.role])))
        units[name] = unit = decide_unit(records.label, column, spread, options, load_notes, is_calm=is_calm)
        if not spread.count:
            load_notes.assumed += [] if column.role in EXTRAS else [f"{name} holds no values"]
        elif unit:
            by_role.setdefault((column.role, unit), []).append(name)
    for (role, unit), names in by_role.items():
        more = f" and {len(names) - 12} more" if len(names) > 12 else ""
        per = f" {'in all' if options.power_as == 'counter' else 'an interval'}, taken as power" * (role == "energy")
        load_notes.understood.append(f"{role.replace('_', ' ')}: {', '.join(names[:12])}{more} ({unit}{per})")
    return units


def _timing(records: Records, key: Key, stamps: pl.Series, kind: SeriesKind) -> tuple[int | None, str]:
    """Return the step, and what the stamps mark."""
    if records.parts[key].fast_step_s:
        return averaging.AVERAGED_S, "start"
    load_notes, gaps = records.load_notes, clocks.intervals(stamps)
    step_s = clocks.usual_step(gaps)
    if len(stamps) > 20 and len(gaps) < 0.6 * len(stamps) and records.rows(key).n_unique() > 1.5 * (len(gaps) + 1):
        hours = (stamps + ((records.zone and records.zone.offset_s) or 0)) % DAY_S // 3600
        if len(stamps) <= 2 * (len(gaps) + 1) and hours.n_unique() in (12, 13) and (hours <= 12).all():
            raise WindetlError(
                "has a 12-hour clock with no AM or PM, so each time is there twice. Export it with a 24-hour clock.",
                path=records.label,
            )
        role = "height" if kind == "mast" else "turbine"
        raise WindetlError(
            f"has {len(stamps):,} different rows for only {len(gaps) + 1:,} times. Name the column "
            f"that tells them apart with --map {role}=COLUMN, or the date and the time with --map time=COLUMN twice.",
            path=records.label,
            option="map",
        )
    if step_s and step_s < DAY_S and (gaps != step_s).sum() > 100 and (other := clocks.other_step(stamps, step_s)):
        change = f"the step is {duration(step_s)}, but {duration(other[0])} from {other[1]}"
        if other[0] < step_s:
            raise WindetlError(f"{change}. A series has one step: split the file there.", path=records.label)
        load_notes.assumed.append(f"{change}: that part counts as having gaps")
    if records.zone_is_assumed and len(gaps) + 1 < len(stamps) and clocks.looks_like_summer_time(stamps):
        load_notes.assumed.append("the stamps are not local time, though an autumn hour repeats as if they were (--tz)")
    if records.stamp:
        load_notes.understood.append(f"the values are {_MEANINGS[records.stamp]}")
        return step_s, records.stamp
    stamp = clocks.usual_stamp(stamps, step_s, kind)
    load_notes.assumed.append(f"the values are {_MEANINGS[stamp]} (--stamp)")
    return step_s, stamp


def _identified(spec: SeriesSpec, records: Records, key: Key, channel: Channel, span: tuple[int, int]) -> SeriesSpec:
    """Add the name, position and height: from the options, else the rows, else the preamble."""
    options, facts = records.options, records.facts
    said = dict(zip(records.selection.keys, key, strict=True)) | records.parts[key].place
    is_beside_others = spec.kind == "model" and channel.asset is not None
    place = Facts() if is_beside_others else Facts(lat=facts.lat, lon=facts.lon)
    if periods := records.periods.get(channel.columns["speed"].name) if records.heights else None:
        place.lat, place.lon = periods.sensors[0].lat, periods.sensors[0].lon
    has_several = len(records.parts) > 1
    if said.get("turbine") in facts.places:
        said["lat"], said["lon"] = facts.places[str(said["turbine"])]
    if said.get("lat") is not None and said.get("lon") is not None and not is_beside_others:
        set_position(place, cast(float, said["lat"]), cast(float, said["lon"]))
        if place.doubts and "lat" in records.selection.keys and len({k[:2] for k in records.parts}) > 1:
            if said["lat"] or said["lon"]:
                raise WindetlError(
                    f"has a node at {said['lat']:g}, {said['lon']:g}, which is not on Earth. Give latitude and "
                    "longitude in degrees, or name their columns with --map lat=COLUMN --map lon=COLUMN.",
                    path=records.label,
                    option="map",
                )
            place = Facts(lat=0, lon=0)
        facts.doubts |= place.doubts
    is_placed = spec.kind == "model" and (options.lat is not None or options.node is not None)
    nodes = {k[: 2 if "lat" in records.selection.keys else int("turbine" in said)] for k in records.parts}
    if is_placed and (is_beside_others or len(nodes) > 1):
        raise WindetlError("holds several nodes, so --lat, --lon and --node cannot apply.", path=records.label)
    lat, lon = place.lat if options.lat is None else options.lat, place.lon if options.lon is None else options.lon
    name = cast(str | None, said.get("turbine"))
    height = channel.height_m or cast(float | None, said.get("height"))
    level = channel.level_hpa or cast(float | None, said.get("level"))
    spec = replace(spec, lat=lat, lon=lon, height_m=height or (None if level else options.height or facts.height_m))
    if spec.kind == "model":
        member = int(cast(float, said["member"])) if "member" in said else None
        node = " ".join(filter(None, (name if has_several else None, channel.asset)))
        return replace(spec, asset=options.node or node or None, level_hpa=level, member=member)
    if spec.kind == "mast":
        station = name if name and len({k[0] for k in records.parts}) > 1 else None
        parts = (station, channel.asset, f"{height:g}m" if "height" in said else None)
        return replace(spec, asset=" ".join(part for part in parts if part))
    if options.turbine and (has_several or len(records.selection.channels) > 1):
        raise WindetlError(
            "names several turbines itself, so --turbine cannot apply.", path=records.label, option="turbine"
        )
    asset = options.turbine or channel.asset or name or facts.turbine
    if asset is None:
        asset = named_by_file(records.file_name, records.title, span)
        records.load_notes.assumed.append(f"the turbine is {asset}, after the file (--turbine)")
    return replace(spec, asset=asset, rated_kw=options.rated_kw)


def named_by_file(path: PurePosixPath, title: str, span: tuple[int, int]) -> str:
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
    attributes = {
        f"{role}_column": channel.columns[role].name
        for role in kept
        if role in _QUANTITY and (role not in EXTRAS or role == "humidity")
    }
    if "direction" in kept and (height := channel.columns["direction"].height_m) is not None:
        attributes["vane_height_m"] = f"{height:g}"
    return attributes
