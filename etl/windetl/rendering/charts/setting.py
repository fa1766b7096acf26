"""Where the series are, and when."""

import math
from collections.abc import Sequence

from matplotlib.dates import date2num

from windetl.database.session import Row
from windetl.rendering.charts.palette import palette
from windetl.rendering.charts.style import COLOURS, INK, data_uri, new_figure
from windetl.rendering.names import proper_names

_KM_PER_DEGREE = 111.195
_MARKERS = {"turbine": ("Turbines", "^"), "mast": ("Masts", "D"), "model": ("Model nodes", "s")}


def timeline(rows: Sequence[Row], datasets: Sequence[str] = ()) -> str:
    """Draw a bar from `first_ts` to `last_ts` for each `label`: in ink if it `is_measured`, else in its colour."""
    colours = palette([row["label"] for row in rows if not row["is_measured"]], datasets)
    with new_figure(0.7 + 0.22 * len(rows)) as figure:
        axes = figure.subplots()
        for index, row in enumerate(rows):
            start, end = (date2num(row[column]) for column in ("first_ts", "last_ts"))  # type: ignore[no-untyped-call]
            axes.barh(index, end - start, 0.6, start, color=colours.get(row["label"], INK))
        axes.set_yticks(range(len(rows)), [proper_names(row["label"]) for row in rows])
        axes.invert_yaxis()
        axes.xaxis_date()
        axes.grid(axis="y", visible=False)
        axes.set_xlabel("Period of record (UTC)")
        return data_uri(figure)


def positions(rows: Sequence[Row]) -> str:
    """Draw the turbines, masts and nodes that have a `lat` and `lon`, in kilometres from the first."""
    placed = [row for row in rows if row["lat"] is not None and row["lon"] is not None]
    lat, lon = placed[0]["lat"], placed[0]["lon"]
    with new_figure(3.2, 6) as figure:
        axes = figure.subplots()
        for colour, (kind, (name, marker)) in zip(COLOURS, _MARKERS.items(), strict=False):
            part = [row for row in placed if row["kind"] == kind]
            east = [((r["lon"] - lon + 180) % 360 - 180) * _KM_PER_DEGREE * math.cos(math.radians(lat)) for r in part]
            north = [(r["lat"] - lat) * _KM_PER_DEGREE for r in part]
            if part:
                axes.scatter(east, north, color=colour, marker=marker, label=name)
            if kind == "turbine" and len(part) == len(placed) - 1 <= 12:
                for row, spot in zip(part, zip(east, north, strict=True), strict=True):
                    axes.annotate(row["label"], spot, (6, 0), textcoords="offset points", va="center", fontsize=8)
        axes.margins(0.12)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set(xlabel=f"East of longitude {lon:.3f}° (km)", ylabel=f"North of latitude {lat:.3f}° (km)")
        figure.legend(loc="outside upper center", ncols=3)
        return data_uri(figure)
