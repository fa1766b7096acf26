"""Gives each model the same colour in every chart and report of a site."""

import colorsys
import re
from collections.abc import Iterable, Sequence

from matplotlib.colors import to_hex, to_rgb

from windetl.rendering.charts.style import COLOURS
from windetl.rendering.names import proper_names

# These have their colour at every site. Other datasets take the rest in the order of their names.
_FIXED = {"ERA5": COLOURS[0], "MERRA-2": COLOURS[1]}
# How far the series of a dataset lie from its colour: around the wheel of hues, and towards black (below 0) or white.
_SHADES = ((0, 0), (0, -0.42), (-0.08, 0), (0.04, -0.15), (-0.08, 0.45), (0, 0.45), (-0.08, -0.42), (0.04, 0.3))


def palette(groups: Iterable[object], datasets: Sequence[str]) -> dict[object, str]:
    """Return a colour for each group of a chart. One that starts with a dataset's name gets a shade of its hue."""
    free = [colour for colour in COLOURS if not datasets or colour not in _FIXED.values()]
    others = [dataset for dataset in datasets if proper_names(dataset) not in _FIXED]
    hues = {name: _FIXED.get(proper_names(name)) or free[others.index(name) % len(free)] for name in datasets}
    owners = {group: _dataset_of(group, datasets) for group in groups}
    colours: dict[object, str] = {}
    for dataset, hue in hues.items():
        own = sorted((group for group, owner in owners.items() if owner == dataset), key=_highest_first)
        colours |= {group: _shaded(hue, *_SHADES[place % len(_SHADES)]) for place, group in enumerate(own)}
    free = [colour for colour in free if colour not in hues.values()] or free
    rest = [group for group in owners if group not in colours]
    return colours | {group: free[place % len(free)] for place, group in enumerate(rest)}


def _dataset_of(group: object, datasets: Sequence[str]) -> str | None:
    return max((name for name in datasets if f"{group} ".startswith((f"{name} ", f"{name},"))), key=len, default=None)


def _highest_first(group: object) -> tuple[float, str]:
    height = re.search(r" ([\d.]+) m\b", str(group))
    return -float(height[1]) if height else 0, str(group)


def _shaded(colour: str, turn: float, lightness: float) -> str:
    hue, saturation, value = colorsys.rgb_to_hsv(*to_rgb(colour))
    turned = colorsys.hsv_to_rgb((hue + turn) % 1, saturation, value)
    red, green, blue = (part + abs(lightness) * ((lightness > 0) - part) for part in turned)
    return to_hex((red, green, blue))
