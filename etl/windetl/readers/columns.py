"""Recognises what a column holds, its height and its unit from its name."""

import re
from dataclasses import dataclass, replace

from windetl.readers.model import ReadOptions
from windetl.readers.table import Table

# Patterns are matched against the name in lower case, with words and numbers separated by single spaces.
_ROLES = {
    "turbine": r"^(wind )?(turbine|wtg|device|asset)( (name|id))?$",
    "time": r"\b(date ?time|time ?stamp|date|time)\b",
    "lat": r"^lat(itude)?$",
    "lon": r"^lon(g|gitude)?$",
    "u": r"^u( \d+ ?m?)?$",
    "v": r"^v( \d+ ?m?)?$",
    "direction": r"\b(wd|wa|dir|(wind ?)?direction)\b",
    "speed": r"\b(ws|spd|(wind ?)?speed)\b",
    "power": r"^p( avg)?$|\bpower\b",
    "temperature": r"^t \d+ m\b|\b(ot|temp|temperature)\b",
    "pressure": r"^p \d+ m$|\b(ps|sp|pres|pressure)\b",
}
_NOT_A_MEAN = r"\b(min|max|std|sd|var|reactive|skin|rotor|generator)\b"
_PRESSURE_LEVELS = (250, 500, 700, 850, 925, 950, 975, 1000)
_UNITS = {"m s": "m/s", "km h": "km/h", "mph": "mph", "knots": "knots", "kw": "kW", "mw": "MW", "w": "W"}


@dataclass(frozen=True)
class Column:
    """A recognised column."""

    name: str
    role: str
    height_m: float | None = None
    level_hpa: float | None = None
    unit: str | None = None


def spaced(name: str) -> str:
    """Return a name as lower-case words and numbers: `WS50m_m/s` is `ws 50 m m s`."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)
    return " ".join(re.findall(r"[a-z]+|\d+(?:\.\d+)?", name.lower()))


def recognise(table: Table, options: ReadOptions) -> list[Column]:
    """Return the columns that have a role. `--map` replaces what was recognised for its roles."""
    mapped = []
    for entry in options.map:
        role, _, name = entry.partition("=")
        if role not in _ROLES:
            raise table.error(f"--map {entry} needs ROLE=COLUMN, with a role among {', '.join(_ROLES)}.")
        if name not in table.names:
            raise table.error(f"has no column {name!r} for --map {role}.")
        mapped.append(replace(_describe(name), role=role))
    found = [_describe(name) for name in table.names]
    return mapped + [c for c in found if c.role and not any(c.role == m.role or c.name == m.name for m in mapped)]


def _describe(name: str) -> Column:
    text = spaced(name)
    role = next((role for role, pattern in _ROLES.items() if re.search(pattern, text)), "")
    if re.search(_NOT_A_MEAN, text) or name.endswith(("Std", "Max")):
        role = ""
    unit = next((unit for spelling, unit in _UNITS.items() if text.endswith(f" {spelling}")), None)
    if match := re.search(r"\b([\d.]+) m[nsew]?\b", text):
        return Column(name, role, height_m=float(match[1]), unit=unit)
    if match := re.fullmatch(r"(?:u|v|ws|wd|t|temp) (\d+)", text):
        number = float(match[1])
        is_level = number in _PRESSURE_LEVELS
        return Column(name, role, None if is_level else number, number if is_level else None)
    return Column(name, role, unit=unit)
