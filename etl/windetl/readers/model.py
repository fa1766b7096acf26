"""What every reader is given, and what it gives back."""

import dataclasses
import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Literal

import pyarrow as pa

QUANTITIES = ("speed_ms", "direction_deg", "power_kw", "temperature_c", "pressure_hpa", "sea_level_pressure_hpa")
# What a logger records beside them. These have no flags of their own, and take no part in finding duplicates.
CHANNELS = ("speed_sd_ms", "speed_max_ms", "humidity_pct", "pitch_deg", "setpoint_kw")
VALUES = (*QUANTITIES, *CHANNELS)

# A load that says this in `understood` gives way to a later file of final values.
PROVISIONAL = "only provisional values"

Sampling = Literal["mean", "instant"]
Stamp = Literal["start", "middle", "end", "instant"]
DateOrder = Literal["dmy", "mdy", "ymd"]
PowerAs = Literal["power", "energy", "counter"]
SeriesKind = Literal["turbine", "mast", "model"]


@dataclass(frozen=True)
class Sensor:
    """What IEA Task 43 metadata says about one logger column in one period: a row of `mast_sensor_periods`.

    The dates are by the logger's clock. A true value is the logged one times `gain`, plus `shift`.
    """

    asset: str | None
    measures: str | None = None
    height_m: float | None = None
    unit: str | None = None
    lat: float | None = None
    lon: float | None = None
    utc_offset_h: float | None = None
    stamps_at_end: bool | None = None
    date_from: datetime | None = None
    date_to: datetime | None = None
    gain: float | None = None
    shift: float | None = None
    statistic_of: str | None = None


@dataclass(frozen=True)
class ReadOptions:
    """The options that change how a file is read. Each is named as its command-line flag is.

    `sensors` is no flag: the loader fills it from the site's stored metadata.
    """

    turbine: str | None = None
    rated_kw: float | None = None
    node: str | None = None
    lat: float | None = None
    lon: float | None = None
    height: float | None = None
    tz: str | None = None
    ignore_offsets: bool = False
    stamp: Stamp | None = None
    date_order: DateOrder | None = None
    speed_unit: str | None = None
    power_unit: str | None = None
    power_as: PowerAs | None = None
    map: tuple[str, ...] = ()
    model: str | None = None
    bbox: tuple[float, float, float, float] | None = None
    codes: Path | None = None
    sensors: tuple[Sensor, ...] = ()

    def given(self) -> dict[str, object]:
        """Return the options that differ from their defaults. A table of codes stands as its name and its hash."""
        given = {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if getattr(self, f.name) != f.default}
        return given | ({"codes": _name_and_hash(self.codes)} if self.codes else {})


def _name_and_hash(path: Path) -> str:
    try:
        return f"{path.name} {hashlib.sha256(path.read_bytes()).hexdigest()[:16]}"
    except OSError:
        # The reader says why.
        return path.name


@dataclass(frozen=True)
class SeriesSpec:
    """One series of a file.

    `asset` is the turbine id, the mast column or the `--node` name; for a model it may be None. `step_s` is None for a
    single reading. `attributes` keeps what else is known, such as the surface type of a node.
    """

    kind: SeriesKind
    sampling: Sampling
    step_s: int | None
    asset: str | None = None
    lat: float | None = None
    lon: float | None = None
    height_m: float | None = None
    level_hpa: float | None = None
    member: int | None = None
    rated_kw: float | None = None
    attributes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Reject:
    """A line that could not be stored."""

    line: int | None
    reason: str
    text: str | None = None


@dataclass
class LoadNotes:
    """What a reader tells the user about a file. `rows_read` counts the rejected rows too."""

    rows_read: int = 0
    understood: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    rejects: list[Reject] = field(default_factory=list)


@dataclass
class TimeSeries:
    """The series of one file.

    Each batch has `series_index` (into `series`), `ts` (UTC, no zone: the start of the interval, or the instant) and
    any of `VALUES`, with missing values as nulls. Batches are consumed once, and are best sorted by series and
    time. `load_notes` is read after the last batch. `unique_times` promises that no series has a time twice, which
    saves the search for duplicates.
    """

    series: list[SeriesSpec]
    batches: Iterable[pa.Table]
    load_notes: LoadNotes
    unique_times: bool = False


@dataclass
class Rows:
    """A file that is a plain table, such as an asset table, with the column names of its stored table.

    `into` names that table, where it is not the one of the load's kind.
    """

    table: pa.Table
    load_notes: LoadNotes
    into: str | None = None
