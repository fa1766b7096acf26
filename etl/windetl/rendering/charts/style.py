"""The look that all charts share, and their way into the page."""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib as mpl
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.text import Text

from windetl.rendering.names import proper_names

WIDTH_IN = 9.0
INK = "#1f2933"
GREY = "#9aa5b1"
# Okabe and Ito's colour-blind-safe set, less its yellow, with two more of Paul Tol's.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#332288", "#999933", "#882255")


@contextmanager
def new_figure(height_in: float, width_in: float = WIDTH_IN) -> Iterator[Figure]:
    """Yield a figure in the house style. Call `data_uri` inside the block."""
    with mpl.rc_context(
        {
            "font.size": 9,
            "font.family": "sans-serif",
            "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
            # Names from users' files stay text: a $ in one is not TeX.
            "text.parse_math": False,
            "text.color": INK,
            "axes.titlesize": 9,
            "axes.titleweight": "bold",
            "axes.titlelocation": "left",
            "axes.edgecolor": GREY,
            "axes.labelcolor": INK,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.formatter.useoffset": False,
            "grid.color": "#e4e7eb",
            "grid.linewidth": 0.6,
            "xtick.color": GREY,
            "ytick.color": GREY,
            "xtick.labelcolor": INK,
            "ytick.labelcolor": INK,
            "figure.labelsize": 9,
            "legend.frameon": False,
            "date.converter": "concise",
            "svg.fonttype": "none",
            "svg.hashsalt": "windetl",
        }
    ):
        figure = Figure(figsize=(width_in, height_in), layout="constrained")
        FigureCanvasSVG(figure)
        yield figure


def data_uri(figure: Figure) -> str:
    """Return the figure as an SVG data URI. Artists marked `rasterized` are embedded as pixels."""
    for text in figure.findobj(Text):
        text.set_text(proper_names(text.get_text()))
    buffer = io.BytesIO()
    figure.savefig(
        buffer, format="svg", dpi=150, metadata={"Date": None, "Creator": None, "Format": None, "Type": None}
    )
    return "data:image/svg+xml;base64," + base64.b64encode(buffer.getvalue()).decode()
