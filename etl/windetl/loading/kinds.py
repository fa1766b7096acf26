"""The kinds of load: which reader each one uses, and where its rows go."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from windetl.database.steps import Change
from windetl.errors import WindetlError

if TYPE_CHECKING:
    from windetl.readers.model import ReadOptions, Rows, TimeSeries


@dataclass(frozen=True)
class LoadKind:
    """`table` takes the `Rows` of its reader, with load_id and site.

    Raise `version` when its reader comes to read some file differently: its earlier loads are then outdated.
    """

    changes: Change = "measurements"
    table: str | None = None
    version: int = 1


KINDS = {
    "assets": LoadKind(table="stored_assets", version=2),
    "scada": LoadKind(version=2),
    "mast": LoadKind(version=2),
    "meter": LoadKind(table="windetl_store.meter_readings"),
    "status": LoadKind(table="windetl_store.status_events"),
    "power-curve": LoadKind(table="stored_power_curves", version=2),
    "exclusions": LoadKind(table="stored_exclusions"),
    "terrain": LoadKind(table="stored_terrain"),
    "reanalysis": LoadKind(changes="models", version=2),
}


def find_kind(name: str) -> LoadKind:
    """Return the kind of load called `name`."""
    if name not in KINDS:
        raise WindetlError(f"There is no kind of load {name!r}. The kinds are: {', '.join(KINDS)}.")
    return KINDS[name]


def find_reader(name: str) -> "Callable[[Path, ReadOptions], TimeSeries | Rows]":
    """Import the reader of a kind of load, and no other."""
    match name:
        case "assets":
            from windetl.readers.assets import read_assets

            return read_assets
        case "scada":
            from windetl.readers.series_tables import read_scada

            return read_scada
        case "mast":
            from windetl.readers.series_tables import read_mast

            return read_mast
        case "meter":
            from windetl.readers.meters import read_meter

            return read_meter
        case "status":
            from windetl.readers.status_logs import read_status_log

            return read_status_log
        case "power-curve":
            from windetl.readers.power_curves import read_power_curves

            return read_power_curves
        case "exclusions":
            from windetl.readers.exclusions import read_exclusions

            return read_exclusions
        case "terrain":
            from windetl.readers.terrain import read_terrain

            return read_terrain
        case "reanalysis":
            from windetl.readers.reanalysis import read_reanalysis

            return read_reanalysis
    raise KeyError(name)
