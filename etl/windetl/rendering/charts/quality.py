"""Heat maps of sensors against time, and the coverage calendar."""

import calendar
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windetl.database.session import Row
from windetl.fits.arrays import Floats
from windetl.rendering.charts.style import INK, data_uri, new_figure

_COVERAGE: dict[str, Any] = {"cmap": "YlGnBu", "vmin": 0, "vmax": 100}
_COVERAGE_TITLE = "Valid speeds (%)"
_NO_VALUE = "#d9dee4"


def coverage(rows: Sequence[Row], labels: Sequence[str]) -> str:
    """Draw `coverage_pct` for each of `labels` and each `period_days` from `day`. A period with no row has none."""
    first, width = min(row["day"] for row in rows), rows[0]["period_days"]
    places = [(row["day"] - first).days // width for row in rows]
    edges = [first + timedelta(days=width * i) for i in range(max(places) + 2)]
    grid = np.nan_to_num(_grid(rows, labels, places, "coverage_pct"))
    return _strips(grid, labels, edges, _COVERAGE_TITLE, _COVERAGE)


def ratios(rows: Sequence[Row], limit: float) -> str:
    """Draw `ratio_change_pct` for each `label` and `month`, in colours that end at plus and minus `limit`."""
    labels = list(dict.fromkeys(row["label"] for row in rows))
    months = [12 * row["month"].year + row["month"].month - 1 for row in rows]
    first = min(months)
    edges = [date(month // 12, month % 12 + 1, 1) for month in range(first, max(months) + 2)]
    grid = _grid(rows, labels, [month - first for month in months], "ratio_change_pct")
    return _strips(grid, labels, edges, "Change (%)", {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit})


def months(rows: Sequence[Row]) -> str:
    """Draw `coverage_pct` as a calendar of `year` by `month`, with the figure in each cell."""
    years = range(rows[0]["year"], rows[-1]["year"] + 1)
    grid = np.full((len(years), 12), np.nan)
    with new_figure(0.7 + 0.25 * len(years)) as figure:
        axes = figure.subplots()
        for row in rows:
            y, x, share = row["year"] - years[0], row["month"] - 1, row["coverage_pct"]
            grid[y, x] = share
            axes.text(x + 0.5, y + 0.5, f"{share:.1f}", ha="center", va="center", color="white" if share > 55 else INK)
        axes.pcolormesh(grid, edgecolors="white", **_COVERAGE)
        axes.set_xticks(np.arange(12) + 0.5, calendar.month_abbr[1:])
        axes.set(xlabel="Month (UTC)", ylabel="Year")
        return _finish(figure, axes, [str(year) for year in years], 9)


def _grid(rows: Sequence[Row], labels: Sequence[str], places: Sequence[int], column: str) -> Floats:
    index = {label: i for i, label in enumerate(labels)}
    grid = np.full((len(labels), max(places) + 1), np.nan)
    for row, place in zip(rows, places, strict=True):
        grid[index[row["label"]], place] = row[column]
    return grid


def _strips(grid: Floats, labels: Sequence[str], edges: Sequence[date], title: str, colours: dict[str, Any]) -> str:
    row_in = min(0.24, 9.5 / len(labels))
    with new_figure(max(1.5, 0.7 + row_in * len(labels))) as figure:
        axes = figure.subplots()
        axes.set_facecolor(_NO_VALUE)
        times = np.array(edges, dtype="datetime64[D]")
        mesh = axes.pcolormesh(times, np.arange(len(labels) + 1), grid, rasterized=True, **colours)
        if len(labels) <= 40:
            axes.hlines(range(1, len(labels)), times[0], times[-1], color="white", linewidth=1)
        figure.colorbar(mesh, ax=axes, label=title, pad=0.015, fraction=0.02, aspect=max(10, len(labels) // 2))
        axes.set(xlabel="Date (UTC)", ylabel="Sensor")
        return _finish(figure, axes, labels, min(9, 65 * row_in))


def _finish(figure: Figure, axes: Axes, labels: Sequence[str], size: float) -> str:
    axes.set_yticks(np.arange(len(labels)) + 0.5, labels, fontsize=size)
    axes.set_ylim(len(labels), 0)
    axes.tick_params("y", length=0)
    axes.grid(visible=False)
    return data_uri(figure)
