"""Reads what a file says above its header: position, height, zone, units, and what its stamps mark."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from windetl.readers.tables.columns.names import find_unit, plain, spaced
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.clocks import Zone, find_zone, fixed_zone

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_ANGLE = (
    rf"(?:\b([nsew])\s*)?({_NUMBER})\s*(?:[°º]|deg\w*)?\s*(?:(\d+(?:[.,]\d+)?)\s*['′])?\s*(?:(\d+(?:[.,]\d+)?)\s*[\"″])?"
    r"\s*(?:(n|s|e|w|north|south|east|west)\b)?"
)
_IS = r"(?: ?[(\[][^)\]]*[)\]])?\"?[ \t]*[:=\t ][ \t]*\"?"
_FOOT_M = 0.3048
_KEYS = ("latitude", "longitude", "lat", "lon")


@dataclass
class Facts:
    """What a preamble states. `names` gives a telling name for a column that has none, and `notes` its unit."""

    vendor: str | None = None
    lat: float | None = None
    lon: float | None = None
    height_m: float | None = None
    zone: Zone | None = None
    stamp: str | None = None
    date_order: str | None = None
    turbine: str | None = None
    missing: list[float] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    heights: dict[str, float] = field(default_factory=dict)
    # Keyed by the option that settles the doubt.
    doubts: dict[str, str] = field(default_factory=dict)


def read_preamble(sheet: Sheet) -> Facts:
    """Apply the general rules, then those of the vendor whose mark the file bears."""
    text = _as_text(sheet.preamble)
    facts = Facts()
    _position(text, facts)
    _clock(text, facts)
    if match := re.search(
        r"^(?:wind )?(?:turbine|wtg|wea|anlage)(?: name| id)?[ \t]*[:=\t]\s*([^\t\n]+)", text, re.I | re.M
    ):
        facts.turbine = match[1].strip()
    key = r"(?:^|\t|\b(?:hub|measurement|sensor|anemometer)[-_ ]?)height"
    heights = re.findall(rf"{key}{_IS}({_NUMBER}) ?(ft|feet)?", text, re.I | re.M)
    if len(heights) == 1:
        facts.height_m = _float(heights[0][0]) * (_FOOT_M if heights[0][1] else 1) or None
    facts.missing = [_float(code) for code in re.findall(r"(?:missing|no.?data)[^\n]*?(-9\d+(?:\.\d+)?)", text, re.I)]
    _legend(text, sheet.names, facts)
    header = "\t".join(sheet.names)
    for vendor, mark, rule in _VENDORS:
        if re.search(mark, f"{text}\n{header}", re.I | re.M):
            facts.vendor = vendor
            if rule:
                rule(text, sheet.names, facts)
            break
    return facts


def _as_text(rows: Sequence[Sequence[str]]) -> str:
    """Return the preamble with tabs between cells. A row of keys above one row of values becomes a line a pair."""
    lines = []
    for number, row in enumerate(rows):
        below = [other for other in rows[number + 1 : number + 3] if any(other)]
        if sum(cell.lower() in _KEYS for cell in row) > 1 and not any(re.fullmatch(_NUMBER, cell) for cell in row):
            # Several rows of values are several places, and none of them is the file's.
            several = len(below) > 1 and re.fullmatch(_NUMBER, below[1][0])
            pairs = zip(row, below[0] if below else (), strict=False)
            lines += [f"{key}\t{value}" for key, value in pairs if not (several and key.lower() in _KEYS)]
        else:
            lines.append("\t".join(row).strip("#\t "))
    return "\n".join(lines)


def _float(text: str | None) -> float:
    return float((text or "0").replace(",", "."))


def _position(text: str, facts: Facts) -> None:
    lat, lon = (re.search(rf"\b{key}\b{_IS}{_ANGLE}", text, re.I) for key in ("lat(?:itude)?", "lon(?:g|gitude)?"))
    if lat and lon:
        set_position(facts, _degrees(lat), _degrees(lon))


def read_angle(text: str) -> float | None:
    """Read a latitude or longitude such as `6.212 W` or `53°18'17.6"N`."""
    match = re.fullmatch(_ANGLE, text.strip(), re.I)
    return _degrees(match) if match else None


def _degrees(match: re.Match[str]) -> float:
    size = abs(_float(match[2])) + _float(match[3]) / 60 + _float(match[4]) / 3600
    return -size if match[2].startswith("-") or (match[1] or match[5] or "n")[0].lower() in "sw" else size


def set_position(facts: Facts, lat: float, lon: float) -> None:
    """Take a position, unless it is a placeholder or impossible."""
    if (lat == 0 and lon == 0) or abs(lat) > 90 or not -180 <= lon <= 360:
        facts.doubts["lon"] = f"the position {lat:g}, {lon:g} is unconfirmed, and is not used (--lat, --lon)"
    else:
        facts.lat, facts.lon = lat, round(lon - 360, 8) if lon > 180 else lon


def _clock(text: str, facts: Facts) -> None:
    if match := re.search(rf"utc.offset.seconds{_IS}({_NUMBER})", text, re.I):
        facts.zone = fixed_zone(_float(match[1]))
    elif match := re.search(rf"time offset \((min|h)\w*\){_IS}({_NUMBER})", text, re.I):
        facts.zone = fixed_zone((3600 if match[1] in "hH" else 60) * _float(match[2]))
    else:
        keys = r"data time ?zone", r"(?<!local )(?:time[ _]?zone|time sync|zeitzone|utc offset|offset from utc)"
        if match := next(filter(None, (re.search(rf"{key}{_IS}([^\t\n;]+)", text, re.I) for key in keys)), None):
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


def _campbell(text: str, names: list[str], facts: Facts) -> None:
    facts.doubts["stamp"] = "Campbell loggers usually stamp the end of an interval; if this one did, give --stamp end"


def _nasa_power(text: str, names: list[str], facts: Facts) -> None:
    facts.stamp = "start"
    if "HR" in map(str.upper, names) and facts.zone is None and facts.lon is not None:
        facts.zone = fixed_zone(3600 * round(facts.lon / 15))
        stated = "" if re.search(r"\bLST\b", text) else ", as NASA POWER's are by default"
        facts.doubts["tz"] = f"the stamps are in local solar time{stated}, taken as {facts.zone.name} (--tz)"


def _open_meteo(text: str, names: list[str], facts: Facts) -> None:
    facts.notes |= {name: "km/h" for name in names if "speed" in name.lower()}


def _nrg_channels(text: str, names: list[str], facts: Facts) -> None:
    """Symphonie and Wind Explorer loggers describe each channel in a block of its own."""
    is_imperial = re.search(rf"^units{_IS}(english|imperial)", text, re.I | re.M)
    facts.height_m = None
    for number, block in re.findall(r"^\[?channel ?#?\s*(\d+)\]?(.*?)(?=^\[?channel|\Z)", text, re.I | re.M | re.S):
        said = {key.lower(): value for key, value in re.findall(r"^(\w+):?\t([^\n]*)", block, re.M)}
        height = re.match(rf"({_NUMBER})\s*(m|ft)?", said.get("height", ""))
        unit = find_unit(said.get("units", ""))
        word = {"degrees": "direction", "m/s": "speed", "mph": "speed", "km/h": "speed"}.get(unit or "")
        own = [name for name in names if re.match(rf"ch 0*{int(number)}\b", spaced(name))]
        for name in own or [n for n in names if word and word in n.lower() and n not in facts.notes]:
            facts.notes[name] = said.get("units", "")
            if height and _float(height[1]):
                in_feet = height[2] == "ft" or (is_imperial and not height[2])
                facts.heights[name] = round(_float(height[1]) * (_FOOT_M if in_feet else 1), 2)
    # These loggers keep the hemisphere apart from the angle, and their clock's zone is 0 until someone sets it.
    if facts.lon is not None and facts.lon > 0 and not re.search(r"^longitude[^\n]*\b[ew]\b", text, re.I | re.M):
        facts.doubts["lon"] = (
            f"the position {facts.lat:g}, {facts.lon:g} is unconfirmed, and is not used: "
            "the longitude has no hemisphere (--lat, --lon)"
        )
        facts.lat = facts.lon = None
    if facts.zone and facts.zone.offset_s == 0:
        facts.doubts["tz"] = "the zone 0 is unconfirmed: it is also what a logger says when none was set (--tz)"


def _symphonie_pro(text: str, names: list[str], facts: Facts) -> None:
    """Its heights are those of single channels, and are in their columns' names."""
    facts.height_m = None


def _zephir(text: str, names: list[str], facts: Facts) -> None:
    facts.date_order = "dmy"


def _dwd(text: str, names: list[str], facts: Facts) -> None:
    """The 10 of `FF_10` is minutes, not metres."""
    meanings = {"f": "speed m/s", "ff": "speed m/s", "fm": "speed m/s", "d": "direction", "dd": "direction"}
    meanings |= {"tt": "temperature", "pp": "pressure"}
    facts.names = {name: meanings[key] for name in names if (key := name.lower().removesuffix("_10")) in meanings}


def _knmi(text: str, names: list[str], facts: Facts) -> None:
    meanings = {"FH": "speed (0.1 m/s)", "FG": "speed (0.1 m/s)", "DD": "direction", "DDVEC": "direction"}
    facts.names = {n: meanings.get(n, "") for n in names if n not in ("STN", "YYYYMMDD", "HH")} | {"STN": "station"}
    # Direction 990 is a variable wind, and hour 1 ends at 01:00.
    facts.missing.append(990)
    facts.stamp, facts.zone = "end" if "HH" in names else "start", fixed_zone(0)


def _meteostat(text: str, names: list[str], facts: Facts) -> None:
    facts.notes |= {name: "km/h" for name in names if name.lower() == "wspd"}


def _units_vary(text: str, names: list[str], facts: Facts) -> None:
    facts.doubts["speed_unit"] = "this source gives speeds in the unit chosen at download, and does not say which"


_Rule = Callable[[str, list[str], Facts], None]
_VENDORS: tuple[tuple[str, str, _Rule | None], ...] = (
    ("Greenbyte", r"exported by greenbyte", None),
    ("Campbell TOA5", r"\A\W*TOA5\b", _campbell),
    ("Windographer", r"by windographer", None),
    ("NRG SymphoniePRO", r"symphoniepro", _symphonie_pro),
    ("NRG logger", r"^\[channel ?\d+\]|^channel #\t", _nrg_channels),
    ("WindCube", r"^HeaderSize=|windcube", None),
    ("ZephIR", r"zephir|^CSV Converter:", _zephir),
    ("NASA POWER", r"NASA/POWER", _nasa_power),
    ("Open-Meteo", r"^utc_offset_seconds", _open_meteo),
    ("WIND Toolkit", r"^SiteID\t.*Timezone", None),
    ("Vortex", r"^VORTEX\b", None),
    ("DWD", r"\bMESS_DATUM\b", _dwd),
    ("KNMI", r"\bSTN\tYYYYMMDD\b", _knmi),
    ("Meteostat", r"\bwspd\twpgt\b", _meteostat),
    ("Visual Crossing", r"\tfeelslike\t.*\twindspeed\t", _units_vary),
    ("NOAA LCD", r"\bHourlyWindSpeed\b", _units_vary),
)


def stated_by_name(name: str, facts: Facts) -> None:
    """Take the zone and the meaning of the stamps from the time column's name, as in `Time (UTC+1), end of period`."""
    if match := re.search(r"(?<![a-z])(?:utc|gmt)(?: ?[-+] ?\d[\d:.]*)?|\w+/\w+(?=[)\]])", plain(name).lower()):
        facts.zone = find_zone(match[0]) or facts.zone
    words = spaced(name).split()
    if {"end", "ende", "ending", "fin"}.intersection(words):
        facts.stamp = "end"
    elif {"start", "begin", "beginning", "beginn"}.intersection(words):
        facts.stamp = "start"
