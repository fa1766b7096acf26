"""Wind roses."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from windetl.database.session import Row
from windetl.rendering.charts.palette import palette
from windetl.rendering.charts.style import COLOURS, GREY, INK, WIDTH_IN, data_uri, new_figure
from windetl.rendering.charts.xy import numbers

_COLUMNS = 4


def panels(
    rows: Iterable[Row],
    facet: str,
    *,
    outline: Iterable[Row] = (),
    outline_label: str = "",
    datasets: Sequence[str] = (),
) -> str:
    """Draw a rose of `frequency_pct` by `sector_deg` for each value of `facet`, all to one scale.

    Sectors that are `is_thin` are hatched. The rows of `outline` are drawn as a line over the rose of their facet.
    With the site's `datasets`, a model's rose has its colour and a measured one is grey.
    """
    filled, outlined = list(rows), list(outline)
    names = list(dict.fromkeys(row[facet] for row in filled))
    n_rows = math.ceil(len(names) / _COLUMNS)
    n_columns = math.ceil(len(names) / n_rows)
    top = 1.05 * max(row["frequency_pct"] for row in filled + outlined)
    rings = [ring for ring in MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(0, top) if 0 < ring <= top]
    rarest = min(filled, key=lambda row: row["frequency_pct"])["sector_deg"] + 7
    colours = palette([row[facet] for row in filled if datasets and not row["is_measured"]], datasets)
    plain = GREY if datasets else COLOURS[0]
    legend: dict[str, Any] = {"Share of the time that the wind comes from a sector": Patch(**_style(plain, False))}
    with new_figure(2.35 * n_rows + 0.4, WIDTH_IN) as figure:
        for index, name in enumerate(names):
            axes: Any = figure.add_subplot(n_rows, n_columns, index + 1, projection="polar")
            axes.set(theta_zero_location="N", theta_direction=-1, ylim=(0, top), rlabel_position=rarest)
            axes.set_title(str(name), loc="center", fontsize=8)
            axes.set_xticks(np.radians([0, 90, 180, 270]), list("NESW"))
            axes.set_yticks(rings, [f"{ring:g}%" for ring in rings], fontsize=7)
            axes.tick_params("x", pad=-3, labelsize=8)
            part = [row for row in filled if row[facet] == name]
            width = 2 * math.pi / len(part)
            for is_thin in (False, True):
                style = _style(colours.get(name, plain), is_thin)
                if sectors := [row for row in part if row["is_thin"] == is_thin]:
                    axes.bar(
                        np.radians(numbers(sectors, "sector_deg")), numbers(sectors, "frequency_pct"), width, **style
                    )
                    if is_thin:
                        legend["Thin sector"] = Patch(**_style(plain, True))
            if line := [row for row in outlined if row[facet] == name]:
                edges = np.radians(numbers(line, "sector_deg"))[:, None] + np.linspace(-width / 2, width / 2, 5)
                radii = np.repeat(numbers(line, "frequency_pct"), 5)
                axes.fill(edges.ravel(), radii, fill=False, edgecolor=INK, linewidth=1.1, zorder=3)
                legend[outline_label] = Line2D([], [], color=INK)
        figure.legend(legend.values(), legend.keys(), loc="outside upper center", ncols=len(legend))
        return data_uri(figure)


def _style(colour: str, is_thin: bool) -> dict[str, Any]:
    if is_thin:
        return {"facecolor": "white", "edgecolor": colour, "hatch": "////", "linewidth": 0.6}
    return {"facecolor": colour, "edgecolor": "white", "linewidth": 0.6, "alpha": 0.85}
