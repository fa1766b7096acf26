"""Maps of rows that have a `lat` and a `lon`: `panels(rows, [field("mean_speed_ms", "Mean speed (m/s)")])`.

Each pixel takes the value of its node, so any grid is drawn where it lies: regular, Gaussian, rotated or Lambert,
across the date line or round a pole. Scattered stations are dots. Give the rows of one height at a time.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import NDArray

from windetl.database.session import Row
from windetl.fits.arrays import Floats
from windetl.rendering.charts.style import COLOURS, INK, WIDTH_IN, data_uri, new_figure
from windetl.rendering.charts.xy import numbers

_PIXELS = 500
_NO_NODE = -1


@dataclass(frozen=True)
class Field:
    """One panel. See `field`."""

    column: str
    title: str
    centre: float | None
    log: bool
    limits: tuple[float, float] | None
    categories: Sequence[str] | None
    rows: Sequence[Row] | None


def field(
    column: str, title: str, *, centre: float | None = None, log: bool = False,
    limits: tuple[float, float] | None = None, categories: Sequence[str] | None = None,
    rows: Sequence[Row] | None = None,
) -> Field:  # fmt: skip
    """A column to map, titled with its unit.

    Colours diverge about `centre` if it is given, and span `limits` or else all but the extreme 1% at each end. A text
    column needs its `categories`. `rows` replaces the rows of the figure for this panel.
    """
    return Field(column, title, centre, log, limits, categories, rows)


def panels(rows: Iterable[Row], fields: Sequence[Field], *, columns: int = 3, marks: Iterable[Row] = ()) -> str:
    """Draw a map for each field, with coastlines. `marks` are places to point out, with a `lat`, `lon` and `label`."""
    shared, marked = _placed(rows), _placed(marks)
    parts = [shared if f.rows is None else _placed(f.rows) for f in fields]
    layouts = [layout_of(tuple((row["lat"], row["lon"]) for row in part)) for part in parts]
    west, east, south, north = layouts[0].extent
    shape = (north - south) * layouts[0].aspect / (east - west)
    n_rows = math.ceil(len(fields) / min(columns, 2 if shape < 0.55 else columns))
    n_columns = math.ceil(len(fields) / n_rows)
    width = min(WIDTH_IN, 6.5 * n_columns)
    height = min(max(shape * (width / n_columns - 0.9), 1.3), 6.0 if n_columns == 1 else 3.6)
    with new_figure(n_rows * (height + 0.5) + 0.6, width) as figure:
        legend: dict[str, Any] = {}
        for index, (f, part, layout) in enumerate(zip(fields, parts, layouts, strict=True)):
            axes = figure.add_subplot(n_rows, n_columns, index + 1)
            axes.set_title(f.title)
            legend |= _paint(figure, axes, layout, f, part)
            _frame(axes, layout, marked)
            axes.tick_params(labelleft=index % n_columns == 0, labelsize=8)
            axes.set_ylabel("Latitude" if index % n_columns == 0 else "")
            axes.set_xlabel("Longitude" if index + n_columns >= len(fields) else "")
        if legend:
            figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=len(legend))
        return data_uri(figure)


@dataclass(frozen=True)
class Layout:
    """Where nodes lie. `lons` run on past 180 where the map does. `pixels` holds each pixel's node, south row first."""

    lats: Floats
    lons: Floats
    extent: tuple[float, float, float, float]
    pixels: NDArray[np.intp] | None

    @property
    def aspect(self) -> float:
        """Length of a degree of latitude over that of one of longitude, in the middle of the map."""
        return 1 / max(math.cos(math.radians((self.extent[2] + self.extent[3]) / 2)), 0.25)


@cache
def layout_of(positions: tuple[tuple[float, float], ...]) -> Layout:
    """Lay out nodes given as (lat, lon). Scattered nodes get no pixels."""
    from scipy.spatial import KDTree

    lats, lons = np.array(positions, dtype=float).T
    lons = _unwrapped(lons)
    rows, columns = np.unique(lats.round(4)), np.unique(lons.round(4))
    if min(len(rows), len(columns)) > 1 and len(lats) >= 0.3 * len(rows) * len(columns) and len(lats) > len(rows) + 2:
        (south, north), row_of = _cells(rows, -90, 90)
        (west, east), column_of = _cells(columns, -720, 720)
        # The extra row and column are where the pixels outside every cell land.
        nodes = np.full((len(rows) + 1, len(columns) + 1), _NO_NODE)
        nodes[np.searchsorted(rows, lats.round(4)), np.searchsorted(columns, lons.round(4))] = np.arange(len(lats))
        return Layout(lats, lons, (west, east, south, north), nodes[np.ix_(row_of, column_of)])

    tree = KDTree(_on_sphere(lats, lons))
    # A node's second neighbour is one step away even in a corner.
    steps = np.minimum(tree.query(tree.data, k=[3])[0][:, 0], 0.05 if len(lats) < 3 else 2)
    margin = max(math.degrees(float(np.median(steps))), 0.01)
    south, north = max(lats.min() - margin, -90), min(lats.max() + margin, 90)
    margin /= max(math.cos(math.radians((south + north) / 2)), 0.25)
    west, east = lons.min() - margin, lons.max() + margin
    if east - west > 360:
        west, east = (west + east) / 2 - 180, (west + east) / 2 + 180
    narrow, wide = np.percentile(steps, [10, 90])
    if min(len(rows), len(columns)) == 1 or len(lats) < 9 or wide > 2 * narrow:
        return Layout(lats, lons, (west, east, south, north), None)
    lon, lat = np.meshgrid(_centres(west, east), _centres(south, north))
    distance, node = tree.query(_on_sphere(lat, lon), distance_upper_bound=steps.max())
    inside = distance <= 0.75 * np.append(steps, 0)[node]
    return Layout(lats, lons, (west, east, south, north), np.where(inside, node, _NO_NODE))


def _placed(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if row["lat"] is not None and row["lon"] is not None]


def _unwrapped(lons: Floats) -> Floats:
    """Cut the circle of longitudes at its widest gap, or at the date line where the nodes go right round."""
    lons = (lons + 180) % 360 - 180
    ordered = np.unique(lons)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    if gaps.max() < max(1.5 * gaps[0], 5):
        return lons
    return np.where(lons < ordered[gaps.argmax()], lons + 360, lons)


def _centres(start: float, stop: float, count: int = _PIXELS) -> Floats:
    return start + (np.arange(count) + 0.5) * (stop - start) / count


def _cells(axis: Floats, lowest: float, highest: float) -> tuple[tuple[float, float], NDArray[np.intp]]:
    """Return the ends of a regular axis, and the cell of each pixel along it. Gaps in the axis stay empty."""
    step = float(np.median(np.diff(axis)))
    start, stop = max(axis[0] - step / 2, lowest), min(axis[-1] + step / 2, highest)
    centres = _centres(start, stop, max(_PIXELS, len(axis)))
    nearest = np.searchsorted((axis[1:] + axis[:-1]) / 2, centres)
    return (start, stop), np.where(np.abs(centres - axis[nearest]) <= 0.6 * step, nearest, len(axis))


def _on_sphere(lats: Floats, lons: Floats) -> Floats:
    lat, lon = np.radians(lats), np.radians(lons)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)


def _paint(figure: Figure, axes: Axes, layout: Layout, f: Field, rows: list[Row]) -> dict[str, Patch]:
    """Colour the nodes, and return the legend's entries."""
    legend = {}
    if f.categories:
        codes = {name: float(code) for code, name in enumerate(f.categories)}
        values: Floats = np.array([codes.get(row[f.column], np.nan) for row in rows])
        scale = ScalarMappable(Normalize(-0.5, len(codes) - 0.5), ListedColormap(COLOURS[: len(codes)]))
        legend = {name: Patch(color=colour) for name, colour in zip(codes, COLOURS, strict=False)}
    else:
        values = numbers(rows, f.column)
        known = values[values > 0] if f.log else values[np.isfinite(values)]
        if not len(known):
            axes.text(0.5, 0.5, "no values", transform=axes.transAxes, ha="center", backgroundcolor="white")
            return {}
        scale = _colour_bar(figure, axes, f, known)
    colours = scale.to_rgba(np.append(values, np.nan), bytes=True)
    if layout.pixels is None:
        axes.scatter(layout.lons, layout.lats, 30, colours[:-1] / 255, linewidths=0.3, edgecolors=INK, zorder=3)
    else:
        axes.imshow(colours[layout.pixels], origin="lower", extent=layout.extent, interpolation="nearest", zorder=0)
    return legend


def _colour_bar(figure: Figure, axes: Axes, f: Field, values: Floats) -> ScalarMappable:
    low, high = f.limits or np.percentile(values, [1, 99] if len(values) > 200 else [0, 100])
    if f.centre is not None:
        reach = max(high - f.centre, f.centre - low, 1e-3)
        low, high = f.centre - reach, f.centre + reach
    elif high - low <= 1e-9 * abs(high):
        low, high = low - 0.05 * (abs(low) or 1), high + 0.05 * (abs(high) or 1)
    is_log = f.log and high > 5 * low
    scale = ScalarMappable((LogNorm if is_log else Normalize)(low, high), "viridis" if f.centre is None else "RdBu_r")
    extend = ("neither", "min", "max", "both")[int(values.min() < low) + 2 * int(values.max() > high)]
    bar = figure.colorbar(scale, cax=axes.inset_axes((1.03, 0, 0.045, 1)), extend=extend)
    ticks = LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,), numticks=7) if is_log else MaxNLocator(5)
    bar.ax.yaxis.set(major_locator=ticks, minor_locator=NullLocator(), major_formatter=FuncFormatter(_number))
    bar.ax.tick_params(labelsize=8)
    return scale


def _number(value: float, _position: object) -> str:
    return f"{round(value, 12) + 0:g}".replace("-", "−")


def _frame(axes: Axes, layout: Layout, marks: list[Row]) -> None:
    west, east, south, north = layout.extent
    axes.plot(*coastline(layout.extent), color="black", linewidth=0.45, zorder=0.5)
    # As vectors, the coast would be written out again for every panel.
    axes.set_rasterization_zorder(0.6)
    halo = [withStroke(linewidth=2, foreground="white")]
    for mark in marks:
        spot = ((mark["lon"] - west) % 360 + west, mark["lat"])
        axes.plot(*spot, "o", markersize=5, markerfacecolor="white", markeredgecolor=INK, zorder=4)
        axes.annotate(mark["label"], spot, (4, 3), textcoords="offset points", weight="bold", path_effects=halo)
    axes.set(xlim=(west, east), ylim=(south, north), aspect=layout.aspect)
    axes.grid(visible=False)
    axes.spines[:].set_visible(True)
    for axis, sides in ((axes.xaxis, "EW"), (axes.yaxis, "NS")):
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 3, 5, 6, 10]))
        axis.set_major_formatter(FuncFormatter(lambda value, _, sides=sides: _degrees(value, sides)))


def _degrees(value: float, sides: str) -> str:
    value = round((value + 180) % 360 - 180, 4)
    return f"{abs(value):g}°{'' if value % 180 == 0 else sides[value < 0]}"


@cache
def coastline(extent: tuple[float, float, float, float]) -> tuple[Floats, Floats]:
    """Return the longitudes and latitudes of the coasts in and near a map, with NaN between the lines."""
    with np.load(Path(__file__).with_name("coastline") / "coastline.npz") as stored:
        points = np.cumsum(stored["steps"], axis=1, dtype=np.int16) / 100
        lon, lat = np.insert(points, np.cumsum(stored["lengths"]), np.nan, axis=1)
    lon, lat = np.concatenate([lon - 360, lon, lon + 360]), np.tile(lat, 3)
    west, east, south, north = extent
    near = (lon > west - 3) & (lon < east + 3) & (lat > south - 3) & (lat < north + 3)
    kept = near | np.roll(near, 1)
    return np.where(near, lon, np.nan)[kept], lat[kept]
