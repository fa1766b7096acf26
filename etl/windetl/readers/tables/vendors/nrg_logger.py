"""NRG's Symphonie, Wind Explorer and LOGR loggers, which describe each channel in a block of its own."""

import re

from windetl.readers.tables.columns.names import find_unit, spaced
from windetl.readers.tables.layout.preamble import FOOT_M, IS, NUMBER, Facts, Vendor, to_float
from windetl.readers.tables.layout.sheets import Sheet

_MEASURES = {"degrees": "direction", "m/s": "speed", "mph": "speed", "km/h": "speed"}


def _states(sheet: Sheet, facts: Facts) -> None:
    text = facts.text
    is_imperial = re.search(rf"^units{IS}(english|imperial)", text, re.I | re.M)
    facts.height_m = None
    facts.doubts.pop("height", None)
    for number, block in re.findall(r"^\[?channel ?[#:]?\s*(\d+)\]?(.*?)(?=^\[?channel|\Z)", text, re.I | re.M | re.S):
        said = {key.lower(): value for key, value in re.findall(r"^(\w+):?\t([^\n]*)", block, re.M)}
        height = re.match(rf"({NUMBER})\s*(m|ft)?", said.get("height", ""))
        word = _MEASURES.get(find_unit(said.get("units", "")) or "")
        own = [name for name in sheet.names if re.match(rf"ch 0*{int(number)}\b", spaced(name))]
        for name in own or [n for n in sheet.names if word and word in n.lower() and n not in facts.notes]:
            facts.notes[name] = said.get("units", "")
            if height and to_float(height[1]):
                in_feet = height[2] == "ft" or (is_imperial and not height[2])
                facts.heights[name] = round(to_float(height[1]) * (FOOT_M if in_feet else 1), 2)
    # All but LOGR keep the hemisphere apart from the angle. A clock's zone is 0 until someone sets it.
    is_signed = re.search(r"^longitude[^\n]*\b[ew]\b|^channel:\t", text, re.I | re.M)
    if facts.lon is not None and facts.lon > 0 and not is_signed:
        facts.doubts["lon"] = (
            f"the position {facts.lat:g}, {facts.lon:g} is unconfirmed, and is not used: "
            "the longitude has no hemisphere (--lat, --lon)"
        )
        facts.lat = facts.lon = None
    if facts.zone and facts.zone.offset_s == 0:
        facts.doubts["tz"] = "the zone 0 is unconfirmed: it is also what a logger says when none was set (--tz)"


VENDOR = Vendor("NRG logger", r"^\[channel ?\d+\]|^channel( #|:)\t\d", _states)
