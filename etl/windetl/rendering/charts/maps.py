"""Maps of rows that have a `lat` and a `lon`: `panels(rows, [field("mean_speed_ms", "Mean speed (m/s)")])`.

Each pixel takes the value of its node, so any grid is drawn where it lies: regular, Gaussian, rotated or Lambert,
across the date line or round a pole. Scattered stations are dots. Give the rows of one height at a time.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Polygon
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogLocator, MaxNLocator
from numpy.typing import NDArray

from windetl.database.session import Row
from windetl.fits.arrays import Floats
from windetl.rendering.charts.second_core import draw
from windetl.rendering.charts.style import COLOURS, INK, WIDTH_IN, data_uri, new_figure
from windetl.rendering.charts.xy import numbers

_PIXELS = 800
_DPI = 130
# Room for the latitudes, a colour bar, a title and the longitudes, inches.
_LEFT_IN, _BAR_IN, _TITLE_IN, _TICKS_IN = 0.75, 0.68, 0.3, 0.25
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
    return draw(partial(_panels, parts, [replace(f, rows=None) for f in fields], columns, marked))


def _panels(parts: list[list[Row]], fields: list[Field], columns: int, marked: list[Row]) -> str:
    layouts = [layout_of(tuple((row["lat"], row["lon"]) for row in part)) for part in parts]
    shape = layouts[0].shape
    n_rows = math.ceil(len(fields) / min(columns, 2 if shape < 0.55 else columns))
    n_columns = math.ceil(len(fields) / n_rows)
    # Laid out by hand, in inches: an automatic layout of fifty maps takes longer than all their statistics.
    width = min((WIDTH_IN - _LEFT_IN) / n_columns - _BAR_IN, 6.5)
    height = min(max(shape * width, 1.2), 5.5 if n_columns == 1 else 3.3)
    width = min(width, max(height / shape, 2.0))
    foot = 0.25 + 0.3 * any(f.categories for f in fields)
    size = (_LEFT_IN + n_columns * (width + _BAR_IN), n_rows * (height + _TITLE_IN + _TICKS_IN) + foot)
    with new_figure(size[1], size[0]) as figure:
        with mpl.rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
            figure.set_layout_engine(None)

        def place(left: float, bottom: float, across: float, up: float) -> Axes:
            return figure.add_axes((left / size[0], bottom / size[1], across / size[0], up / size[1]))

        legend: dict[str, Patch] = {}
        for index, (f, part, layout) in enumerate(zip(fields, parts, layouts, strict=True)):
            row, column = divmod(index, n_columns)
            left = _LEFT_IN + column * (width + _BAR_IN)
            bottom = size[1] - (row + 1) * (height + _TITLE_IN + _TICKS_IN) + _TICKS_IN
            across, up = min(width, height / layout.shape), min(height, width * layout.shape)
            axes = place(left, bottom + (height - up) / 2, across, up)
            axes.set_title(f.title, y=1)
            values, scale = _values(f, part)
            if f.categories:
                legend = {name: Patch(color=colour) for name, colour in zip(f.categories, COLOURS, strict=False)}
            elif np.isfinite(values).any():
                _colour_bar(place(left + across + 0.07, bottom, 0.1, height), scale, values)
            else:
                axes.text(0.5, 0.5, "no values", transform=axes.transAxes, ha="center", backgroundcolor="white")
            _paint(axes, layout, scale.to_rgba(np.append(values, np.nan), bytes=True), round(across * _DPI))
            _frame(axes, layout, marked, is_first=column == 0, is_last=index + n_columns >= len(fields))
        if legend:
            figure.legend(legend.values(), legend.keys(), loc="lower center", ncols=len(legend), borderaxespad=0)
        return data_uri(figure)


@dataclass(frozen=True)
class Layout:
    """Where nodes lie. `lons` run on past 180 where the map does. `pixels` holds each pixel's node, south row first."""

    lats: Floats
    lons: Floats
    extent: tuple[float, float, float, float]
    pixels: NDArray[np.intp] | None

    @property
    def shape(self) -> float:
        """Height over width of the map, which is true to scale at its middle latitude."""
        west, east, south, north = self.extent
        return (north - south) / (east - west) / max(math.cos(math.radians((south + north) / 2)), 0.25)


@lru_cache(maxsize=16)
def layout_of(positions: tuple[tuple[float, float], ...]) -> Layout:
    """Lay out nodes given as (lat, lon). Scattered nodes get no pixels."""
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

    from scipy.spatial import KDTree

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


def _values(f: Field, rows: list[Row]) -> tuple[Floats, ScalarMappable]:
    """Return a number for each row, NaN where it has none, and the scale that colours them."""
    if f.categories:
        codes = {name: float(code) for code, name in enumerate(f.categories)}
        scale = ScalarMappable(Normalize(-0.5, len(codes) - 0.5), ListedColormap(COLOURS[: len(codes)]))
        return np.array([codes.get(row[f.column], np.nan) for row in rows]), scale
    values = numbers(rows, f.column)
    known = values[values > 0] if f.log else values[np.isfinite(values)]
    if not len(known):
        return np.full(len(rows), np.nan), ScalarMappable(Normalize(0, 1))
    low, high = f.limits or np.percentile(known, [1, 99] if len(known) > 200 else [0, 100])
    if f.centre is not None:
        reach = max(high - f.centre, f.centre - low, 1e-3)
        low, high = f.centre - reach, f.centre + reach
    elif high - low <= 1e-9 * abs(high):
        low, high = low - 0.05 * (abs(low) or 1), high + 0.05 * (abs(high) or 1)
    norm = LogNorm if f.log and high > 5 * low > 0 else Normalize
    return values, ScalarMappable(norm(low, high, clip=True), "viridis" if f.centre is None else "RdBu_r")


def _colour_bar(axes: Axes, scale: ScalarMappable, values: Floats) -> None:
    """Draw the scale, with a point at each end that some value passes. matplotlib's own is several times slower."""
    low, high = scale.get_clim()
    axes.imshow(
        np.arange(256)[:, None], scale.cmap, origin="lower", extent=(0, 1, 0, 1), aspect="auto", interpolation="none"
    )
    if not isinstance(scale.norm, LogNorm):
        ticks = MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    else:
        ticks = LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,), numticks=7).tick_values(low, high)
    axes.set_axis_off()
    shown = np.array([tick for tick in ticks if low <= tick <= high])
    for tick, place in zip(shown, np.asarray(scale.norm(shown)), strict=True):
        axes.text(1.3, place, f"{tick + 0:.4g}".replace("-", "−"), va="center", fontsize=8)
    for end, reach, is_passed in ((0.0, -0.03, np.nanmin(values) < low), (1.0, 1.03, np.nanmax(values) > high)):
        if is_passed:
            axes.add_artist(Polygon([(0, end), (1, end), (0.5, reach)], facecolor=scale.cmap(end), clip_on=False))


def _paint(axes: Axes, layout: Layout, colours: NDArray[np.uint8], across: int) -> None:
    """Draw the nodes and the coast as one image, `across` pixels wide. The last colour is for pixels without a node."""
    coast = _coast_cover(layout.extent, across, max(round(across * layout.shape), 1))
    picture = np.full((*coast.shape, 3), 255, np.uint8)
    if layout.pixels is None:
        axes.scatter(layout.lons, layout.lats, 30, colours[:-1] / 255, linewidths=0.3, edgecolors=INK, zorder=3)
    else:
        rows, columns = (_centres(0, n, m).astype(int) for n, m in zip(layout.pixels.shape, coast.shape, strict=True))
        picture = np.where(colours[:, 3:] > 0, colours[:, :3], np.uint8(255))[layout.pixels[np.ix_(rows, columns)]]
    picture = (picture * (1 - coast[..., None])).astype(np.uint8)
    axes.imshow(picture, origin="lower", extent=layout.extent, aspect="auto", interpolation="none")


@lru_cache(maxsize=16)
def _coast_cover(extent: tuple[float, float, float, float], across: int, up: int) -> Floats:
    """Return the share of each pixel that the coastline covers, south row first."""
    figure = Figure(figsize=(across, up), dpi=1)
    axes = figure.add_axes((0, 0, 1, 1), xlim=extent[:2], ylim=extent[2:])
    axes.set_axis_off()
    axes.plot(*coastline(extent), color="black", linewidth=1.2 * 72)
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    # A few shades are as smooth to the eye, and make a smaller image.
    cover: Floats = np.round(3 - np.asarray(canvas.buffer_rgba())[::-1, :, 0] / 85) / 3
    return cover


def _frame(axes: Axes, layout: Layout, marks: list[Row], *, is_first: bool, is_last: bool) -> None:
    """Add the marks and the graticule's labels. `is_first` in its row and `is_last` in its column get the titles."""
    west, east, south, north = layout.extent
    halo = [withStroke(linewidth=2, foreground="white")]
    for mark in marks:
        spot = ((mark["lon"] - west) % 360 + west, mark["lat"])
        axes.plot(*spot, "o", markersize=5, markerfacecolor="white", markeredgecolor=INK, zorder=4)
        # At the eastern edge, a label to the right would lie under the colour bar.
        shift, side = (-4, "right") if east - spot[0] < 0.1 * (east - west) else (4, "left")
        axes.annotate(
            mark["label"], spot, (shift, 3), textcoords="offset points", ha=side, weight="bold", path_effects=halo
        )
    axes.grid(visible=False)
    axes.spines[:].set_visible(True)
    box = axes.get_position().transformed(axes.figure.transFigure)
    for axis, low, high, sides, room in (
        (axes.xaxis, west, east, "EW", box.width / 60),
        (axes.yaxis, south, north, "NS", box.height / 40),
    ):
        locator = MaxNLocator(int(np.clip(room, 2, 6)), steps=[1, 2, 3, 5, 6, 10], min_n_ticks=1)
        ticks = [tick for tick in locator.tick_values(low, high) if low <= tick <= high]
        is_labelled = is_first or sides == "EW"
        axis.set_ticks(ticks, [_degrees(tick, sides) if is_labelled else "" for tick in ticks], fontsize=8)
    axes.set(xlim=(west, east), ylim=(south, north))
    axes.set(xlabel="Longitude" if is_last else "", ylabel="Latitude" if is_first else "")


def _degrees(value: float, sides: str) -> str:
    value = round((value + 180) % 360 - 180, 4)
    return f"{abs(value):g}°{'' if value % 180 == 0 else sides[int(value < 0)]}"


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
