"""Charts on x and y axes, built from layers: `plot(line(rows, "ts", "speed_ms", by="label"), x="Time", y="m/s")`.

A layer names the columns it draws. `by` names a column whose values get a colour each and a legend entry; `label`
names a whole layer instead. NULLs leave gaps.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from windetl.database.session import Row
from windetl.fits.arrays import Floats
from windetl.rendering.charts.palette import palette
from windetl.rendering.charts.second_core import on_either_core
from windetl.rendering.charts.style import GREY, INK, WIDTH_IN, data_uri, new_figure

_NAMED_COLOURS = {"ink": INK, "grey": GREY}
# The number of a group, and how many groups there are.
Place = tuple[int, int]


@dataclass
class Layer:
    """Rows, and how to draw one group of them: `draw(axes, rows, colour, place)`."""

    rows: Sequence[Row]
    draw: Callable[[Axes, list[Row], str, Place], Any]
    by: str | None = None
    label: str | None = None
    colour: str | None = None
    x: str | None = None
    scale: tuple[ScalarMappable, str] | None = field(default=None, kw_only=True)

    def groups(self) -> list[object]:
        """Return the values of the column `by` in the order of the rows, or else the layer's label."""
        return list(dict.fromkeys(row[self.by] for row in self.rows)) if self.by else [self.label]


def numbers(rows: Iterable[Row], column: str) -> Floats:
    """Return a column as floats, with NaN for NULL."""
    return np.array([np.nan if row[column] is None else row[column] for row in rows], dtype=float)


def line(
    rows: Iterable[Row], x: str, y: str, *, dashed: bool = False, markers: bool = False, steps: bool = False,
    width: float = 1.4, **group: str | None,
) -> Layer:  # fmt: skip
    """A line through the rows in their order. With `steps`, an outline of a histogram whose `x` are bin centres."""
    style = {
        "linewidth": width,
        "linestyle": "--" if dashed else "-",
        "marker": "o" if markers else "",
        "drawstyle": "steps-mid" if steps else "default",
    }
    return _layer(rows, partial(_line, x, y, style), x, group)


def _line(x: str, y: str, style: dict[str, Any], axes: Axes, part: list[Row], colour: str, _: Place) -> Any:
    return axes.plot([row[x] for row in part], numbers(part, y), color=colour, markersize=3.5, **style)[0]


def points(rows: Iterable[Row], x: str, y: str, *, size: float = 18, **group: str | None) -> Layer:
    """A scatter. Past 1,000 points it is rasterised; bin far denser ones in SQL and use `cells`."""
    return _layer(rows, partial(_points, x, y, size), x, group)


def _points(x: str, y: str, size: float, axes: Axes, part: list[Row], colour: str, _: Place) -> Any:
    xs = [row[x] for row in part]
    return axes.scatter(xs, numbers(part, y), size, colour, linewidths=0, zorder=3, rasterized=len(part) > 1000)


def bars(rows: Iterable[Row], x: str, y: str, *, width: float = 0.8, **group: str | None) -> Layer:
    """Bars, with the groups side by side. `width` is in units of x: days for dates, 1 a category."""
    return _layer(rows, partial(_bars, x, y, width), x, group)


def _bars(x: str, y: str, width: float, axes: Axes, part: list[Row], colour: str, place: Place) -> Any:
    xs = [row[x] for row in part]
    axis: Any = axes.xaxis
    axis.update_units(xs)
    each = width / place[1]
    centres = np.asarray(axis.convert_units(xs), dtype=np.float64) + each * (place[0] + 0.5) - width / 2
    return axes.bar(centres, numbers(part, y), each, color=colour, linewidth=0)


def band(rows: Iterable[Row], x: str, low: str, high: str, **group: str | None) -> Layer:
    """A shaded range."""
    return _layer(rows, partial(_band, x, low, high), x, group)


def _band(x: str, low: str, high: str, axes: Axes, part: list[Row], colour: str, _: Place) -> Any:
    xs = [row[x] for row in part]
    return axes.fill_between(xs, numbers(part, low), numbers(part, high), color=colour, alpha=0.25, linewidth=0)


def cells(
    rows: Iterable[Row], x: str, y: str, value: str, *, dx: float, dy: float, title: str, log: bool = False,
    colours: str = "viridis", limits: tuple[float, float] | None = None,
) -> Layer:  # fmt: skip
    """A heat map of cells `dx` by `dy`, centred on numeric `x` and `y`, with a colour bar called `title`."""
    filled = [row for row in rows if None not in (row[x], row[y], row[value])]
    values = numbers(filled, value) if filled else np.ones(1)
    scale = ScalarMappable((LogNorm if log else Normalize)(*(limits or (values.min(), values.max()))), colours)
    return Layer(filled, partial(_cells, (x, y, value), dx, dy, scale), x=x, scale=(scale, title))


def _cells(
    columns: tuple[str, str, str], dx: float, dy: float, scale: ScalarMappable, axes: Axes, part: list[Row], *_: object
) -> None:
    xs, ys, values = (numbers(part, column) for column in columns)
    i, j = (np.rint((v - v.min()) / step).astype(int) for v, step in ((xs, dx), (ys, dy)))
    grid = np.full((j.max() + 1, i.max() + 1), np.nan)
    grid[j, i] = values
    extent = (xs.min() - dx / 2, xs.max() + dx / 2, ys.min() - dy / 2, ys.max() + dy / 2)
    norm: Any = scale.norm
    axes.imshow(grid, scale.cmap, norm, origin="lower", extent=extent, aspect="auto", interpolation="none")
    axes.grid(visible=False)


def rule(
    *, x: Any = None, y: float | None = None, slope: float | None = None, label: str | None = None, colour: str = "grey"
) -> Layer:
    """A dashed guide in every panel: upright at `x`, level at `y`, or through the origin with `slope`."""
    return Layer([{}], partial(_rule, x, y, slope), label=label, colour=colour)


def _rule(x: Any, y: float | None, slope: float | None, axes: Axes, _rows: list[Row], colour: str, _: Place) -> Any:
    style: dict[str, Any] = {"color": colour, "linewidth": 1, "linestyle": "--"}
    if slope is not None:
        limits = axes.axis()
        guide = axes.axline((0, 0), slope=slope, **style)
        axes.axis(limits)
        return guide
    return axes.axvline(x, **style) if y is None else axes.axhline(y, **style)


def _layer(rows: Iterable[Row], draw: Callable[..., Any], x: str, group: dict[str, Any]) -> Layer:
    return Layer([row for row in rows if row[x] is not None], draw, x=x, **group)


@on_either_core
def plot(
    *layers: Layer,
    x: str,
    y: str,
    facet: str | None = None,
    columns: int = 3,
    height: float = 3.0,
    width: float = WIDTH_IN,
    log: Literal["", "x", "y", "xy"] = "",
    xlim: tuple[float | None, float | None] | None = None,
    ylim: tuple[float | None, float | None] | None = None,
    xticks: Sequence[float] | dict[float, str] | None = None,
    share_y: bool = True,
    datasets: Sequence[str] = (),
) -> str:
    """Draw layers under the axis titles `x` and `y`. `facet` names a column whose values get a panel each.

    `height` is that of one row of panels, in inches. A layer without the facet column is drawn in every panel.
    `datasets` are those of the site: with them, a model has the colour that it has in every other chart.
    """
    panels = list(dict.fromkeys(row[facet] for layer in layers for row in layer.rows if facet in row)) or [None]
    n_rows = math.ceil(len(panels) / columns)
    n_columns = math.ceil(len(panels) / n_rows)
    coloured = [layer for layer in layers if not (layer.colour or layer.scale)]
    colours = palette([group for layer in coloured for group in layer.groups()], datasets)
    legend: dict[str, Any] = {}
    with new_figure(height * n_rows + 0.3, width) as figure:
        grid = figure.subplots(n_rows, n_columns, sharex=True, sharey=share_y, squeeze=False).ravel()
        for axes, panel in zip(grid, panels, strict=False):
            if panel is not None:
                axes.set_title(str(panel))
            for layer in layers:
                rows = [row for row in layer.rows if facet is None or row.get(facet, panel) == panel]
                _draw(axes, layer, rows, colours, legend)
        for axes in grid[: len(panels)]:
            _scale_axes(axes, layers, log, xticks)
            axes.set(**{name: value for name, value in (("xlim", xlim), ("ylim", ylim)) if value})
        for index in range(len(panels), len(grid)):
            grid[index].remove()
            grid[index - n_columns].xaxis.set_tick_params(labelbottom=True)
        _annotate(figure, list(grid[: len(panels)]), layers, legend, x, y)
        return data_uri(figure)


def _draw(axes: Axes, layer: Layer, rows: list[Row], colours: dict[object, str], legend: dict[str, Any]) -> None:
    groups = layer.groups()
    for number, group in enumerate(groups):
        part = [row for row in rows if row[layer.by] == group] if layer.by else rows
        if layer.colour or layer.scale:
            colour = _NAMED_COLOURS.get(layer.colour or "ink", layer.colour or INK)
        else:
            colour = colours[group]
        if not part:
            continue
        handle = layer.draw(axes, part, colour, (number, len(groups)))
        # Many lines of one fixed colour, such as all the turbines of a fleet, share the layer's label.
        name = layer.label if layer.colour else group
        if name is not None:
            legend.setdefault(str(name), handle)


def _scale_axes(
    axes: Axes, layers: Sequence[Layer], log: str, xticks: Sequence[float] | dict[float, str] | None
) -> None:
    for name, axis, set_scale in (("x", axes.xaxis, axes.set_xscale), ("y", axes.yaxis, axes.set_yscale)):
        if name in log:
            set_scale("log")
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
    samples = [layer.rows[0][layer.x] for layer in layers if layer.x and layer.rows]
    if xticks is not None:
        axes.set_xticks(list(xticks), list(xticks.values()) if isinstance(xticks, dict) else None)
    elif samples and "x" not in log and all(isinstance(sample, int) for sample in samples):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    elif samples and isinstance(samples[0], str):
        labels = [label.get_text() for label in axes.get_xticklabels()]
        if len(labels) * max(map(len, labels), default=0) > 100 * axes.get_position().width:
            axes.tick_params("x", labelrotation=90, labelsize=9 if len(labels) < 50 else 6)


def _annotate(
    figure: Figure, panels: list[Axes], layers: Sequence[Layer], legend: dict[str, Any], x: str, y: str
) -> None:
    if len(panels) == 1:
        panels[0].set(xlabel=x, ylabel=y)
    else:
        figure.supxlabel(x)
        figure.supylabel(y)
    for layer in layers:
        if layer.scale and layer.rows:
            bar = figure.colorbar(layer.scale[0], ax=panels, label=layer.scale[1], aspect=30, pad=0.02)
            if isinstance(layer.scale[0].norm, LogNorm):
                bar.ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
                bar.ax.yaxis.set_minor_formatter(NullFormatter())
    if legend:
        fit = int(figure.get_figwidth() * 12.5 / (max(map(len, legend)) + 7))
        figure.legend(legend.values(), legend.keys(), loc="outside upper center", ncols=max(1, min(len(legend), fit)))
