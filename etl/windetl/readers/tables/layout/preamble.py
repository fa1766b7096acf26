"""Reads what a file says above its header: position, height, zone, units, and what its stamps mark."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import polars as pl

from windetl.readers.tables.columns.names import find_unit, plain, spaced
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.clocks import Zone, find_zone, fixed_zone
from windetl.readers.zones import ZONE_HOURS

NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_ANGLE = (
    rf"(?:\b([nsew])\s*)?({NUMBER})\s*(?:[°º]|deg\w*)?\s*(?:(\d+(?:[.,]\d+)?)\s*['′])?\s*(?:(\d+(?:[.,]\d+)?)\s*[\"″])?"
    r"\s*(?:(n|s|e|w|north|south|east|west)\b)?"
)
IS = r"(?: ?[(\[][^)\]]*[)\]])?\"?[ \t]*[:=\t ][ \t]*\"?"
FOOT_M = 0.3048
# No mast is taller: a greater height is the ground's above the sea.
HIGHEST_M = 400
_KEYS = ("latitude", "longitude", "lat", "lon")


@dataclass
class Facts:
    """What a file states outside its rows. `text` is its preamble, with tabs between cells."""

    text: str = ""
    vendor: str | None = None
    lat: float | None = None
    lon: float | None = None
    height_m: float | None = None
    zone: Zone | None = None
    stamp: str | None = None
    date_order: str | None = None
    turbine: str | None = None
    missing: list[float] = field(default_factory=list)
    # By column: a plain name for it ("" for one that is not to be read), its unit, its height, and its station.
    names: dict[str, str] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    heights: dict[str, float] = field(default_factory=dict)
    owners: dict[str, str] = field(default_factory=dict)
    # Columns to make from those that pack several values into a cell.
    unpacked: dict[str, pl.Expr] = field(default_factory=dict)
    # By the name in the table's column of stations: its position, and its clock's offset from UTC in seconds.
    places: dict[str, tuple[float, float]] = field(default_factory=dict)
    offsets_s: dict[str, int] = field(default_factory=dict)
    # What the user is told, keyed by the option that settles it where one does.
    doubts: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Vendor:
    """`mark` finds its files, in the preamble and the row of names. `states` adds what the general rules miss."""

    name: str
    mark: str
    states: Callable[[Sheet, Facts], None] | None = None


def read_preamble(sheet: Sheet) -> Facts:
    """Apply the rules that hold for any file."""
    text = _as_text(sheet.preamble)
    facts = Facts(text)
    _position(text, facts)
    _clock(text, facts)
    if match := re.search(
        r"^(?:wind )?(?:turbine|wtg|wea|anlage)(?: name| id)?[ \t]*[:=\t]\s*([^\t\n]+)", text, re.I | re.M
    ):
        facts.turbine = match[1].strip()
    key = r"(?:^|\t|\b(?:hub|measurement|sensor|anemometer)[-_ ]?)height"
    heights = re.findall(rf"{key}{IS}({NUMBER}) ?(ft|feet)?", text, re.I | re.M)
    if len(heights) == 1:
        height_m = to_float(heights[0][0]) * (FOOT_M if heights[0][1] else 1)
        if 0 < height_m <= HIGHEST_M:
            facts.height_m = height_m
        elif height_m:
            facts.doubts["height"] = f"{height_m:g} m is no height above the ground, and is not used (--height)"
    facts.missing = [to_float(code) for code in re.findall(r"(?:missing|no.?data)[^\n]*?(-9\d+(?:\.\d+)?)", text, re.I)]
    _legend(text, sheet.names, facts)
    return facts


def _as_text(rows: Sequence[Sequence[str]]) -> str:
    """Return the preamble with tabs between cells. A row of keys above one row of values becomes a line a pair."""
    lines = []
    for number, row in enumerate(rows):
        below = [other for other in rows[number + 1 : number + 3] if any(other)]
        if sum(cell.lower() in _KEYS for cell in row) > 1 and not any(re.fullmatch(NUMBER, cell) for cell in row):
            # Several rows of values are several places, and none of them is the file's.
            several = len(below) > 1 and re.fullmatch(NUMBER, below[1][0])
            pairs = zip(row, below[0] if below else (), strict=False)
            lines += [f"{key}\t{value}" for key, value in pairs if not (several and key.lower() in _KEYS)]
        else:
            lines.append("\t".join(row).strip("#\t "))
    return "\n".join(lines).replace("\0", "")


def to_float(text: str | None) -> float:
    """Read a number that may have a decimal comma."""
    return float((text or "0").replace(",", "."))


def _position(text: str, facts: Facts) -> None:
    lat, lon = (re.search(rf"\b{key}\b{IS}{_ANGLE}", text, re.I) for key in ("lat(?:itude)?", "lon(?:g|gitude)?"))
    if lat and lon:
        set_position(facts, _degrees(lat), _degrees(lon))


def read_angle(text: str) -> float | None:
    """Read a latitude or longitude such as `6.212 W` or `53°18'17.6"N`."""
    match = re.fullmatch(_ANGLE, text.strip(), re.I)
    return _degrees(match) if match else None


def _degrees(match: re.Match[str]) -> float:
    size = abs(to_float(match[2])) + to_float(match[3]) / 60 + to_float(match[4]) / 3600
    return -size if match[2].startswith("-") or (match[1] or match[5] or "n")[0].lower() in "sw" else size


def set_position(facts: Facts, lat: float, lon: float) -> None:
    """Take a position, unless it is a placeholder or impossible."""
    if (lat == 0 and lon == 0) or abs(lat) > 90 or not -180 <= lon <= 360:
        facts.doubts["lon"] = f"the position {lat:g}, {lon:g} is unconfirmed, and is not used (--lat, --lon)"
    else:
        facts.lat, facts.lon = lat, round(lon - 360, 8) if lon > 180 else lon


def _clock(text: str, facts: Facts) -> None:
    if match := re.search(rf"utc.offset.seconds{IS}({NUMBER})", text, re.I):
        facts.zone = fixed_zone(to_float(match[1]))
    elif match := re.search(rf"(?:time|utc) offset [(\[](min|h)\w*[)\]]{IS}({NUMBER})", text, re.I):
        facts.zone = fixed_zone((3600 if match[1] in "hH" else 60) * to_float(match[2]))
    else:
        keys = r"data time ?zone", r"(?<!local )(?:time[ _]?zone|time sync|zeitzone|utc offset|offset from utc)"
        if match := next(filter(None, (re.search(rf"{key}{IS}([^\t\n;]+)", text, re.I) for key in keys)), None):
            # Windows names a zone by its winter offset: `(UTC+01:00) Amsterdam` may or may not keep summer time.
            facts.zone = find_zone(match[1]) or find_zone(match[1].split()[0] if match[1].split() else "")
            if facts.zone is None:
                facts.doubts["tz"] = f"the zone {match[1]!r} is not one that windetl knows, and is not used (--tz)"
            elif match[1].startswith("(") and find_zone(match[1]) is None:
                facts.doubts["tz"] = f"the zone {match[1]!r} is unconfirmed: it is taken to have no summer time (--tz)"
        elif re.search(r"\b(times?|stamps?|dates?)\b[^\n]*\b(in|are) (utc|gmt)\b(?! ?[-+])", text, re.I):
            facts.zone = fixed_zone(0)
    if match := re.search(r"time ?stamps?\b[^\n\t]{0,30}?\b(beginning|start|middle|cent(?:er|re)|end)\b", text, re.I):
        facts.stamp = {"b": "start", "s": "start", "e": "end"}.get(match[1][0].lower(), "middle")


def _legend(text: str, names: list[str], facts: Facts) -> None:
    """Take units, and the meaning of codes, from lines such as `wdsp: - Mean Wind Speed (kt)`."""
    wanted = {name.lower(): name for name in names}
    for key, meaning in re.findall(r"^(\w+)[ \t]*[ \t:=][ \t:=-]*([^\n]{8,200})$", text, re.M):
        if (name := wanted.get(key.lower())) and (units := re.findall(r"\(([^)]*)\)", meaning)):
            facts.notes[name] = next((unit for unit in units if find_unit(unit)), "")


def stated_by_name(name: str, facts: Facts) -> None:
    """Take the zone and the meaning of the stamps from the time column's name, as in `Time (UTC+1), end of period`."""
    if match := re.search(r"(?<![a-z])(?:utc|gmt)(?: ?[-+] ?\d[\d:.]*)?|\w+/\w+(?=[)\]])", plain(name).lower()):
        facts.zone = find_zone(match[0]) or facts.zone
    elif named := [word for word in re.findall(r"(?<![A-Za-z])[A-Z]{3,4}\b", name) if word.lower() in ZONE_HOURS]:
        facts.zone = fixed_zone(3600 * ZONE_HOURS[named[0].lower()])
    words = spaced(name).split()
    if {"end", "ende", "ending", "fin"}.intersection(words):
        facts.stamp = "end"
    elif {"start", "begin", "beginning", "beginn"}.intersection(words):
        facts.stamp = "start"
