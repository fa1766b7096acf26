"""Reads sheets of fields as series, a bounded slab of time at once."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from windetl.durations import DAY_S
from windetl.errors import WindetlError
from windetl.readers.grids.clocks import Seconds, is_real
from windetl.readers.grids.containers import OpenFiles
from windetl.readers.grids.fields import FIXED_ROLES, WIND_ROLES, Field, Level, Role, Values, listing
from windetl.readers.grids.layers import SLOTS_PER_SECOND, Layer, convert, speed_scale
from windetl.readers.grids.mesh import Indices
from windetl.readers.grids.sea_level import sign_of_terrain
from windetl.readers.grids.selection import Cut
from windetl.readers.grids.tallies import TalliedSeries, add_tally
from windetl.readers.grids.values import stored_values
from windetl.readers.model import PROVISIONAL, LoadNotes, ReadOptions, SeriesSpec

# A slab is sorted by series, so the longer it is, the fewer row groups a query of one series reads.
SLAB_VALUES = 16_000_000
BATCH_ROWS = 4_000_000
_CALENDAR_NOTES = {
    "noleap": "dates are kept, and 29 February is empty",
    "360_day": "its first 90 days fill 1 January to 31 March, later dates are kept, and a 31st is empty",
}


@dataclass(frozen=True, eq=False)
class Sheet:
    """The layers that make one series at each node of a grid. `lead` gives its grid, level, member and timing."""

    lead: Field
    slots: Seconds
    layers: dict[Role, Layer]

    @property
    def is_wind(self) -> bool:
        """Whether it holds wind, as against sea-level pressure."""
        return self.lead.role in WIND_ROLES

    @property
    def is_vector_mean(self) -> bool:
        """Whether its speed comes from components that were averaged over a day or more."""
        timing, clock = self.lead.timing, self.lead.clock
        is_long = timing.sampling == "mean" and (timing.step_s or 0) >= DAY_S
        return self.lead.role == "u" and (is_long or (clock is not None and clock.stated == "monthly"))


@dataclass(frozen=True, eq=False)
class Share:
    """The stamps and the series to read, where not all are wanted, and whom to tell how much is done."""

    stamps: NDArray[np.datetime64] | None = None
    series: Sequence[int] | None = None
    progress: Callable[[float], None] | None = None


def read_sheets(
    path: Path,
    sheets: list[Sheet],
    cut: Cut,
    options: ReadOptions,
    skipped: list[str],
    share: Share,
) -> TalliedSeries:
    """Describe the series of the sheets, and return them with batches that read the values."""
    load_notes = LoadNotes()
    cuts: dict[tuple[str, bool], Indices] = {}
    for sheet in sheets:
        if (key := (sheet.lead.mesh.key, sheet.is_wind)) not in cuts:
            mesh = sheet.lead.mesh
            load_notes.understood.append(f"grid: {mesh.description}" + (f"; {mesh.extent()}" if mesh.is_placed else ""))
            cuts[key] = cut.nodes(path, mesh, load_notes, for_gradient=not sheet.is_wind)
    with OpenFiles() as files:
        sheets = _without_false_sea_level(path, sheets, cuts, files, load_notes)
        work = _without_repeats([(sheet, cuts[sheet.lead.mesh.key, sheet.is_wind]) for sheet in sheets], load_notes)
        series = [spec for sheet, nodes in work for spec in _specs(sheet, nodes, options, files)]
    _explain(sheets, options, load_notes)
    load_notes.assumed += skipped
    unique_times = not any((sheet.slots % SLOTS_PER_SECOND).any() for sheet in sheets)
    tallies: list[pa.Table] = []
    return TalliedSeries(series, _batches(work, load_notes, share, tallies), load_notes, unique_times, tallies=tallies)


def _without_repeats(work: list[tuple[Sheet, Indices]], load_notes: LoadNotes) -> list[tuple[Sheet, Indices]]:
    """Where two grids of a unit share nodes and times, as tiles do along their edges, read those from the first."""
    earlier: dict[object, list[tuple[Sheet, Indices]]] = {}
    for sheet, nodes in work:
        alike = earlier.setdefault((sheet.is_wind, *sheet.lead.place[1:]), [])
        for other, taken in alike:
            repeated = np.isin(other.lead.mesh.find(sheet.lead.mesh, nodes), taken)
            if repeated.any() and np.isin(sheet.slots, other.slots).any():
                load_notes.assumed.append(f"{repeated.sum():,} nodes that are in two grids are read from the first")
                nodes = nodes[~repeated]
        if len(nodes):
            alike.append((sheet, nodes))
    return [item for alike in earlier.values() for item in alike]


def _without_false_sea_level(
    path: Path, sheets: list[Sheet], cuts: dict[tuple[str, bool], Indices], files: OpenFiles, load_notes: LoadNotes
) -> list[Sheet]:
    """Move a sea-level pressure that is really the surface's onto the wind series, where they have none."""
    for sheet in [sheet for sheet in sheets if not sheet.is_wind]:
        layer, nodes = sheet.layers["sea_level_pressure"], cuts[sheet.lead.mesh.key, False]
        if (sign := sign_of_terrain(layer, files, int(nodes[len(nodes) // 2]))) is None:
            continue
        verdict = f"{sheet.lead.name} is surface pressure, not sea-level pressure: {sign}"
        sheets = [
            replace(other, layers={"pressure": layer, **other.layers})
            if other.lead.level.level_hpa is None and other.lead.member == sheet.lead.member and other.is_wind
            else other
            for other in sheets
            if other is not sheet
        ]
        if not sheets:
            raise WindetlError(f"holds no wind, and {verdict}. Download the mean sea-level pressure.", path=path)
        load_notes.assumed.append(f"{verdict}. It is not stored as sea-level pressure, and gives no geostrophic wind")
    return sheets


def _specs(sheet: Sheet, nodes: Indices, options: ReadOptions, files: OpenFiles) -> Iterator[SeriesSpec]:
    lead, mesh = sheet.lead, sheet.lead.mesh
    common = {"vector_mean": "true"} if sheet.is_vector_mean else {}
    if lead.clock is not None and not is_real(lead.clock.calendar):
        common["calendar"] = lead.clock.calendar
    by_node: dict[str, list[Any]] = {}
    if len(mesh.shape) == 2:
        by_node["grid_j"], by_node["grid_i"] = (index.tolist() for index in np.divmod(nodes, mesh.shape[1]))
    if "land" in sheet.layers:
        by_node["land_fraction"] = _fixed(sheet.layers["land"], sheet, nodes, files).clip(0, 1).round(4).tolist()
    if "terrain" in sheet.layers:
        by_node["terrain_m"] = _fixed(sheet.layers["terrain"], sheet, nodes, files).round(1).tolist()
    level = lead.level if sheet.is_wind else Level()
    lats, lons = (
        (mesh.lat[nodes].tolist(), mesh.lon[nodes].tolist()) if mesh.is_placed else ([options.lat], [options.lon])
    )
    for i, (lat, lon) in enumerate(zip(lats, lons, strict=True)):
        own = {name: str(values[i]) for name, values in by_node.items() if not math.isnan(values[i])}
        yield SeriesSpec(
            "model",
            lead.timing.sampling,
            lead.timing.step_s,
            asset=options.node,
            lat=lat,
            lon=lon,
            height_m=level.height_m,
            level_hpa=level.level_hpa,
            member=lead.member,
            attributes=common | own,
        )


def _fixed(layer: Layer, sheet: Sheet, nodes: Indices, files: OpenFiles) -> NDArray[np.float64]:
    """Return a value for each node that does not change with time. A geopotential that does is not the ground's."""
    values = np.full(len(nodes), np.nan)
    for source in layer.fields:
        own = source.mesh.find(sheet.lead.mesh, nodes)
        wanted = (own >= 0) & np.isnan(values)
        if wanted.any():
            steps = np.unique([0, 0 if source.clock is None else len(source.clock.seconds) - 1])
            ends = convert(source, source.store.read(files, steps, own[wanted]))
            if source.role == "land" or not (np.ptp(ends, axis=0) > 1).any():
                values[wanted] = np.fmax.reduce(ends, axis=0)
    return values


def _explain(sheets: list[Sheet], options: ReadOptions, load_notes: LoadNotes) -> None:
    """Note how the variables and the times were read."""
    levels: dict[str, list[str]] = {}
    for sheet in sheets:
        lead, timing = sheet.lead, sheet.lead.timing
        wind = [layer.first for role, layer in sorted(sheet.layers.items()) if role in WIND_ROLES]
        if wind:
            unit = options.speed_unit or lead.unit or "m/s"
            levels.setdefault(f"wind: {' and '.join(f.name for f in wind)} ({unit})", []).append(str(lead.level))
        for role, layer in sheet.layers.items():
            load_notes.assumed += layer.first.assumed
            if role in ("u", "v", "speed"):
                speed_scale(layer.first, options.speed_unit)
                if not (layer.first.unit or options.speed_unit):
                    load_notes.assumed.append(f"{layer.first.name} is in m/s (--speed-unit)")
            elif role != "direction":
                levels.setdefault(f"{role.replace('_', ' ')}: {layer.first.name}", [])
        if wind and lead.level == Level():
            load_notes.assumed.append(f"the height of {lead.name} is unknown (--height)")
        if "u" in sheet.layers and sheet.layers["u"].first.grid_relative:
            if lead.mesh.north is None:
                load_notes.assumed.append(
                    "no direction is stored: u and v lie along grid axes whose bearing is unknown"
                )
            elif lead.mesh.north.any():
                load_notes.understood.append("direction: turned from the grid's axes to true north")
        if lead.role == "u" and (alone := len(np.setxor1d(sheet.layers["u"].slots, sheet.layers["v"].slots))):
            load_notes.assumed.append(f"{alone:,} times are left out at {lead.level}: they have only one of u and v")
        if sheet.is_vector_mean:
            period = "daily" if timing.step_s == DAY_S else "monthly"
            load_notes.assumed.append(
                f"warning: speed from {period} mean u and v is a vector mean, too low because opposite winds cancel. "
                "Load hourly values, or the mean wind speed itself"
            )
        elif lead.role == "u" and timing.sampling == "mean" and (timing.step_s or 0) >= 3 * 3600:
            load_notes.assumed.append("speed from means of u and v over several hours is a little below the mean speed")
        if timing.is_assumed:
            load_notes.assumed.append(f"the values are {timing.meaning} (--stamp)")
        else:
            load_notes.understood.append(f"time: UTC, {timing.meaning}")
        if lead.clock is not None and not is_real(name := lead.clock.calendar):
            note = _CALENDAR_NOTES.get(
                name, "dates are kept, and a 29 February that the real year lacks shares the 28th"
            )
            load_notes.assumed.append(f"the {name} calendar: {note}")
    load_notes.understood += [f"{text} at {listing(at)}" if at else text for text, at in levels.items()]
    if members := sorted({sheet.lead.member for sheet in sheets if sheet.lead.member is not None}):
        load_notes.understood.append(f"ensemble members, kept apart: {listing([str(member) for member in members])}")


def _batches(
    work: list[tuple[Sheet, Indices]], load_notes: LoadNotes, share: Share, tallies: list[pa.Table]
) -> Iterator[pa.Table]:
    ends = np.cumsum([len(nodes) for _, nodes in work])
    with OpenFiles() as files:
        for (sheet, nodes), end in zip(work, ends, strict=True):
            indices, slots = np.arange(end - len(nodes), end), sheet.slots
            if share.series is not None:
                wanted = np.isin(indices, share.series)
                indices, nodes = indices[wanted], nodes[wanted]
            if share.stamps is not None:
                slots = slots[np.isin(slots // SLOTS_PER_SECOND, share.stamps.astype("datetime64[s]").astype(np.int64))]
            layers = {role: layer for role, layer in sheet.layers.items() if role not in FIXED_ROLES}
            own = {role: layer.first.mesh.find(sheet.lead.mesh, nodes) for role, layer in layers.items()}
            slabs = _split(slots, len(nodes), SLAB_VALUES)
            for number, some_slots in enumerate(slabs):
                slab = {role: layer.read(files, some_slots, own[role]) for role, layer in layers.items()}
                filled = np.flatnonzero(~np.isnan(slab[sheet.lead.role]).all(axis=0))
                if len(filled) < len(nodes):
                    load_notes.assumed.append("nodes with no values, such as masked ones, are left out")
                for columns in _split(filled, len(some_slots), BATCH_ROWS):
                    load_notes.rows_read += len(columns) * len(some_slots)
                    batch = _table(sheet, slab, some_slots, columns, nodes[columns], indices[columns])
                    add_tally(tallies, batch, indices[columns], sheet.lead.timing.step_s)
                    yield batch
                if share.progress:
                    share.progress((end - len(nodes) * (1 - (number + 1) / len(slabs))) / ends[-1])
    if not load_notes.rows_read and share.stamps is None and share.series is None:
        lead = work[0][0].lead
        raise WindetlError(
            f"every value of {lead.name} is missing at the {len(work[0][1]):,} nodes to read.", path=lead.path
        )
    if early := {slot for sheet, _ in work for slot in sheet.layers[sheet.lead.role].provisional_slots}:
        start = np.datetime64(min(early) // SLOTS_PER_SECOND, "s").astype("datetime64[D]")
        load_notes.understood.append(f"expver: {len(early):,} times from {start} have {PROVISIONAL}")


def _split(items: NDArray[Any], values_each: int, limit: int) -> list[NDArray[Any]]:
    """Split items into equal parts of about `limit` values at most."""
    count = min(-(-len(items) * values_each // limit), len(items))
    return np.array_split(items, count) if count else []


def _table(
    sheet: Sheet, slab: dict[Role, Values], slots: Seconds, columns: Indices, nodes: Indices, indices: Indices
) -> pa.Table:
    """Return some columns of a slab as rows, sorted by series and time."""
    north = None
    if "u" in slab:
        north = sheet.lead.mesh.north if sheet.layers["u"].first.grid_relative else np.zeros(len(sheet.lead.mesh))
    return pa.table(
        {
            "series_index": pa.array(np.repeat(indices.astype(np.int32), len(slots))),
            "ts": pa.array(np.tile(slots // SLOTS_PER_SECOND * 1_000_000, len(columns)), pa.timestamp("us")),
            **stored_values(slab, columns, None if north is None else north[nodes] if north.any() else 0),
        }
    )
