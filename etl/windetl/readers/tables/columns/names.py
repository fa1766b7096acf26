"""Recognises what a column holds, its height and its unit from its name."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache

from windetl.readers.tables.columns import vocabulary as v
from windetl.readers.tables.columns.vocabulary import UNITS

MEASURED = ("speed", "direction", "u", "v", "power", "energy", "temperature", "pressure", "sea_level_pressure")
# The roles that only go with a series: `channels` finds them.
EXTRAS = ("speed_sd", "speed_max", "humidity", "pitch", "setpoint")

# Whole names, as `spaced` gives them, less any spaces.
_LABELS = {
    "year": r"year|yr|yy|yyyy|jahr|annee|ano",
    "month": r"month|mo|mon|mm|monat|mois|mes",
    "day": r"day|dy|dd|tag|jour|dia",
    "day_of_year": r"doy|dayofyear|julianday|jday",
    "hour": r"hours?|hr|hh|stunde",
    "minute": r"minutes?|min|mn|mi",
    "second": r"seconds?|sec|ss",
    "lat": r"lat(itude)?(y|deg\w*|n)?",
    "lon": r"(lon|lng|long|longitude)(x|deg\w*|e)?",
    "height": r"(measurement)?(height|hoehe|hohe)(m|agl)?|heightaboveground",
    "member": r"number|member|realization|ensemble(member)?",
    "level": r"(pressure)?level(hpa)?|isobaricinhpa",
    "turbine": r"(wind)?(turb|turbine?a?|wtg?|wea|wec|wka|anlagen?|eolienne|aerogenerador|aero|machine|device|asset"
    r"|unit|stations?|instance|location|mast|node|风机)(name|id|no|nr|number|nummer|num|code|title|label|编号)?"
    r"|(id|name|nom|nombre)(de|du)?(turbine|turbina|eolienne|wtg)|seriennr|serial(no|number)|alias",
    "label": r"id|name|title|series|system(name|number)?|source",
}
_TIME = re.compile(
    r"date|time|stamp|datum|zeit|fecha|hora|heure|tijd|tarih|时间|日期|日時|дата|время|yyyymmdd"
    r"|\b(dttm|dt|ts|^t$|utc|gmt|valid|data|dato|tid|ora|period|periode|interval|epoch|index|start|end|hhmm|hrmn)\b"
)
_STATISTICS = "|".join(sorted(v.NOT_A_MEAN | v.MEAN, key=len, reverse=True))
_HEIGHT = re.compile(
    r"(?<![\d.])(\d{1,4}(?:[.,]\d+)?)[ _]?(m(?:et(?:er|re)s?)?|ft|feet)(?!in|ax|ean|ph|ps|[ ]?/)"
    rf"(?:[nsew]{{1,3}}|[ab])??(?=(?:{_STATISTICS})|[^a-z]|$)"
)
# Before "min", only a usual length of time is one: `WS_80_Min` and `Ch1Min` are minima.
_PERIOD = re.compile(
    r"(?<![\d.])(\d+[ _-]?(minutes?|mins|h|hr|hour)|((?<![a-z])[12]|5|10|15|20|30|60)[ _-]?min)(?![a-z])"
)
_LEVEL = re.compile(r"(?<![\d.])(\d{3,4})[ _]?(hpa|mb)(?![a-z])")
_PRESSURE_LEVELS = (250, 500, 700, 850, 925, 950, 975, 1000)
_UNIT_PATTERNS = {unit: re.compile(rf"(?<![a-z])(?:{text})(?![a-z])") for unit, text in v.UNIT_SPELLINGS.items()}
_ROLE_WORDS = frozenset().union(*v.ROLE_WORDS.values())
_HARMLESS = _ROLE_WORDS | v.WIND | v.MEAN | v.AMBIENT | v.SURFACE | v.SEA_LEVEL | v.NEUTRAL | v.TURBINE
_KNOWN = _HARMLESS | v.ELSEWHERE | v.NOT_A_MEAN | v.NOT_THE_QUANTITY | v.OTHER | v.HUMIDITY | v.PITCH | v.SETPOINT
# Chinese and Japanese have no spaces between their words.
_UNSPACED = re.compile(f"({'|'.join(sorted((word for word in _KNOWN if word > '⺀'), key=len, reverse=True))})")
# Names too short to be read word by word, less their heights, statistics and units.
_SYMBOLS = {
    "speed": r"(wind|wnd|vent|viento)( sp)?|v wind|si|uv",
    "u": r"u|ua|uas|ugrd|uwnd|u wind|wind u|(u|eastward|zonal)( component)?( wind)?|u component wind|wind u component",
    "v": r"v|vas|vgrd|vwnd|wind v|(v|northward|meridional)( component)?( wind)?|v component wind|wind v component",
    "temperature": r"t|ta",
    "pressure": r"sp|pp",
    "power": r"p",
}
_ROLE_OF_UNIT = {"m/s": "speed", "mph": "speed", "degrees": "direction", "kW": "power", "MW": "power"}
_ROLE_OF_UNIT |= {"°C": "temperature", "°F": "temperature", "hPa": "pressure", "kPa": "pressure"}


@dataclass(frozen=True)
class Column:
    """A column and its role, which is "" for none.

    `doubt` counts the words of its name that are unexplained. `stem` is the name less its statistic and unit, which
    the columns of one sensor share. `owner` is the station or sensor that a vendor's name gives.
    """

    name: str
    role: str = ""
    height_m: float | None = None
    level_hpa: float | None = None
    unit: str | None = None
    doubt: int = 0
    words: tuple[str, ...] = ()
    stem: str = ""
    owner: str | None = None
    is_mapped: bool = False


def plain(text: str) -> str:
    """Return text without accents, and with full-width and other variant letters as the usual ones."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKD", text.replace("º", "°").replace("ß", "ss").replace("ı", "i"))
    return unicodedata.normalize("NFC", "".join(letter for letter in text if not unicodedata.combining(letter)))


def spaced(name: str) -> str:
    """Return a name as lower-case words and numbers: `WS50m_m/s` is `ws 50 m m s`."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", plain(name))
    return " ".join(re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?", name.lower()))


def find_unit(text: str, role: str = "") -> str | None:
    """Return the unit that a name or a cell of a units row spells, preferring one that fits the role."""
    text = re.sub(r"(?<=[a-z]{2})(?=(?:Kw|KW|MW|Mph|MPH|Kmh|Kts|Knots)\b)", " ", plain(text)).lower().replace("_", " ")
    found = [unit for unit, pattern in _UNIT_PATTERNS.items() if pattern.search(text)]
    if letter := re.search(r"(?:^|[ (\[/,])([wcfk])[)\] ]*$", text):
        found += [unit for unit in [v.LETTER_UNITS[letter[1]]] if not role or unit in UNITS.get(role, ())]
    return next((unit for unit in found if unit in UNITS.get(role, ())), found[0] if found else None)


def is_unit(cell: str) -> bool:
    """Tell whether a cell holds a unit and nothing else."""
    text = plain(cell).lower().strip("()[] ")
    return text in v.LETTER_UNITS or any(pattern.fullmatch(text) for pattern in _UNIT_PATTERNS.values())


@cache
def describe(name: str, note: str = "") -> Column:
    """Read a column's name. `note` is what else the file says of it: its cells in rows of units or statistics."""
    text = spaced(name)
    glued = re.sub(r" (utc|lst|local)$", "", text).replace(" ", "")
    if label := next((role for role, pattern in _LABELS.items() if re.fullmatch(pattern, glued)), None):
        return Column(name, label)
    rest, height_m, level_hpa = _take_height(name)
    # "Ref" before "station" or "mast" names a place, and Z4 is a level: neither is another quantity.
    words = _split(re.sub(r"(?i)ref(?:erence)?[ _]?(?=station|mast)|(?<![a-z])z(?=\d(?!\d))", " ", rest))
    stem = _stem(name, words)
    doubt = len(unexplained(words))
    other = Column(name, "", height_m, None, find_unit(rest) or find_unit(note), doubt, words + _statistics(note), stem)
    role = _role(words, height_m)
    if not role and all(
        word in v.NEUTRAL | v.MEAN | v.TURBINE or word[0].isdigit() or word in v.COMPASS for word in words
    ):
        said = find_unit(rest) or find_unit(note) or ""
        # Only a logger's channel is told by its unit alone; `kW` is a common name for power.
        is_channel = bool({"ch", "channel"}.intersection(words))
        role = _ROLE_OF_UNIT.get(said, "") if is_channel or said in ("kW", "MW") else ""
    # A letter and a unit, as in `M(m/s)` and `D(deg)`.
    if not role and (letter := re.fullmatch(r"\s*([msdt])\s*([(\[].*[)\]])?\s*", rest, re.I)):
        meant = {"d": "direction", "t": "temperature"}.get(letter[1].lower(), "speed")
        role = meant if find_unit(letter[2] or note, meant) in UNITS[meant] else ""
    if not role:
        return replace(other, role="time") if _TIME.search(text) else other
    if role == "v" and ({"ch", "channel"}.intersection(words) or re.search(r"[(\[]V[)\]]|^V ", f"{note} {name}")):
        # The V is volts.
        return other
    unit = find_unit(note, role)
    if unit not in (*UNITS[role], "other", "%", "m/s²", *(UNITS["energy"] if role == "power" else ())):
        unit = "degrees" if role == "speed" and unit == "degrees" else None
    unit = find_unit("" if {"wtur", "w"} <= set(words) else rest, role) or unit
    if role == "power" and unit in UNITS["energy"]:
        role = "energy"
    elif role == "energy" and unit in UNITS["power"]:
        role = "power"
    if _is_something_else(words, note, role) or (unit is not None and unit not in UNITS[role]):
        return other
    if height_m is None and level_hpa is None:
        height_m, level_hpa = _bare_number(rest, words)
    if height_m is None and (glued in ("uas", "vas", "sfcwind")):
        height_m = 10.0
    if role in ("temperature", "pressure") and (doubt or "hub" in words) and not _is_air(words):
        return other
    if role == "pressure" and v.SEA_LEVEL.intersection(words):
        role = "sea_level_pressure"
    return Column(name, role, height_m, level_hpa, unit, doubt, words, stem)


def unexplained(words: tuple[str, ...]) -> list[str]:
    """Return the words that a plain measurement's name would not have."""
    return [word for word in words if len(word) > 1 and word not in _HARMLESS and not word[0].isdigit()]


def _statistics(note: str) -> tuple[str, ...]:
    return tuple(word for word in _split(note) if word in v.NOT_A_MEAN - {"count", "counts"})


def _stem(name: str, words: tuple[str, ...]) -> str:
    """Cut the name as it is spelled, so that the N of `Spd80mNStd` still tells its boom."""
    text = plain(name).lower().replace("_", " ")
    for word in words:
        if word in v.NOT_A_MEAN or word in v.MEAN or word == "standard":
            text = " ".join(text.rsplit(word, 1))
    return re.sub(r"[\W_]", "", _UNIT_PATTERNS["m/s"].sub("", re.sub(r"[(\[][^)\]]*[)\]]", _unless_unit, text)))


def _unless_unit(bracket: re.Match[str]) -> str:
    return " " * len(bracket[0]) if is_unit(bracket[0]) else bracket[0]


def turbine_in(name: str) -> str | None:
    """Return the part of a column's name that could name a turbine: `WTG01` in `WTG01_WindSpeed_avg`."""
    text = re.sub(r"[(\[][^)\]]*[)\]]", _unless_unit, name)
    spans = []
    for match in re.finditer(r"[A-Z]?[a-z]+(?![^\W\d_a-zA-Z])|[A-Z]+(?![a-z])|[^\W\d_]+|\d+", text):
        words, after = _split(match[0]), text[match.end() :]
        is_prefix = re.match(r"[ _-]?\d" if v.TURBINE.intersection(words) else r"\d", after) is not None
        is_known = all(word in _KNOWN or word == "p" for word in words)
        is_id_letter = len(match[0]) == 1 and match[0] not in "pP"
        if not is_known or (is_prefix and (is_id_letter or v.TURBINE.intersection(words))):
            spans.append(match.span())
    if len(spans) > 1 and re.fullmatch(r"\(\d+\) *", text[spans[-1][0] - 1 :]):
        # Some exports number their columns.
        spans.pop()
    return text[spans[0][0] : spans[-1][1]] if spans else None


def _take_height(name: str) -> tuple[str, float | None, float | None]:
    """Return the name less its height or pressure level, and that height and level."""
    text = plain(name)
    lower = text.lower()
    if len(lower) != len(text):
        text = lower
    for period in _PERIOD.finditer(lower):
        text, lower = (f"{t[: period.start()]}{' ' * len(period[0])}{t[period.end() :]}" for t in (text, lower))
    if match := _HEIGHT.search(lower):
        height_m = float(match[1].replace(",", ".")) * (0.3048 if match[2][0] == "f" else 1)
        return f"{text[: match.start()]} {text[match.end() :]}", round(height_m, 2), None
    if match := _LEVEL.search(lower):
        return f"{text[: match.start()]} {text[match.end() :]}", None, float(match[1])
    return text, None, None


def _bare_number(rest: str, words: tuple[str, ...]) -> tuple[float | None, float | None]:
    """Read the number of `u100` or `WS_80` as a height, but not that of `Windspeed1` or `Ch13`."""
    numbers = [(i, word) for i, word in enumerate(words) if word[0].isdigit() and word[0] != "0" and float(word) >= 10]
    if len(numbers) != 1 or {"ch", "channel", "sensor", "no", "id", *v.TURBINE}.intersection(words[: numbers[0][0]]):
        return None, None
    number = float(numbers[0][1])
    if number in _PRESSURE_LEVELS and not (number == 250 and len(rest) > 6):
        return None, number
    return (number if number <= 500 else None), None


def _split(text: str) -> tuple[str, ...]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", plain(text))
    text = text if text.isascii() else _UNSPACED.sub(r" \1 ", text)
    return tuple(part for word in spaced(text).split() for part in _unglue(word) or _less_statistic(word))


def _less_statistic(word: str) -> tuple[str, ...]:
    """Split a statistic off the end of a word.

    However odd the rest of a word, `std` or `max` at its end must not be missed.
    """
    if word.startswith("temperat"):
        return ("temperature",)
    match = re.fullmatch(r"(.+?)(std|stdev|stddev|sdev|max|min|gust)|([nsew]{1,3})(sd|ti|avg)", word)
    return tuple(filter(None, match.groups())) if match else (word,)


@cache
def _unglue(word: str) -> tuple[str, ...] | None:
    """Split `windspeedavg` into the fewest known words, or return None."""
    if word in _KNOWN:
        return (word,)
    if len(word) > 48:
        return None
    splits = [
        (word[:end], *rest) for end in range(2, len(word) - 1) if word[:end] in _KNOWN and (rest := _unglue(word[end:]))
    ]
    # Runs of two-letter words spell too many other things.
    return min((s for s in splits if max(map(len, s)) > 2 or s[0] in ("ws", "wd")), key=len, default=None)


def _role(words: tuple[str, ...], height_m: float | None) -> str:
    kept = [w for w in words if not w[0].isdigit() and w not in v.MEAN | v.NEUTRAL | v.TURBINE | v.SURFACE]
    core = " ".join(kept)
    if re.fullmatch(r"(wind )?(speed |vel |velocity )?[uv]( component)?( wind)?( speed| vel| velocity)?", core):
        return "u" if "u" in kept else "v"
    for role, known in v.ROLE_WORDS.items():
        if known.intersection(words):
            # Campbell's `Anem1_Dir` is a direction, and IEC 61400-25's `WdSpd` a speed.
            return "direction" if role == "speed" and {"dir", "direction"}.intersection(words) else role
    if {"wtur", "w"} <= set(words):
        return "power"
    if "wind sp" in core:
        return "speed"
    # The same without a turbine's name, as in `T01_P_avg`.
    unnamed = " ".join(
        word
        for word, after in zip(words, (*words[1:], " "), strict=False)
        if word in kept and not (after[0].isdigit() and word not in ("p", *v.WIND))
    )
    for text in (core, unnamed):
        role = next((role for role, pattern in _SYMBOLS.items() if re.fullmatch(pattern, text)), "")
        if role == "power" and (height_m is not None or {"hpa", "mbar", "pa", "kpa"}.intersection(words)):
            return "pressure"
        # `T` alone is the time, and `T01` a turbine.
        if role == "temperature" and height_m is None and not {"c", "k", "degc", *v.MEAN}.intersection(words):
            return role if any(w.isdigit() and int(w) in _PRESSURE_LEVELS for w in words) else ""
        if role:
            return role
    return ""


def _is_something_else(words: tuple[str, ...], note: str, role: str) -> bool:
    against = v.NOT_A_MEAN | v.NOT_THE_QUANTITY | {"time", "date"}
    if role != "power":
        against |= {"generator", "gen"}
    if role == "direction" and not v.WIND.intersection(words):
        against |= {"nacelle", "nac", "gondel"}
    if role == "speed" and "w" in words[:1]:
        return not {"speed", "spd"}.intersection(words)
    return bool(against.intersection(words) or _statistics(note))


def _is_air(words: tuple[str, ...]) -> bool:
    """Tell whether a name is of the outside air.

    A turbine logs dozens of temperatures and pressures. One with unexplained words must say that it is the air's.
    """
    if v.AMBIENT.intersection(words):
        return True
    if "hub" in words:
        return "height" in words
    return all(word in v.ELSEWHERE or word in ("sensor", "sp", "pp", "ta") for word in unexplained(words))
