"""Campbell Scientific's TOA5: a line about the logger, then rows of names, units and statistics."""

import re
from collections import Counter

from windetl.readers.tables.columns.names import describe, find_unit
from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet

# By the size of a WindVector array, the places of its mean speed and its direction. The others are the direction's
# deviation and the resultant speed.
_WIND_VECTOR = {4: (1, 3)}


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.doubts["stamp"] = "Campbell loggers usually stamp the end of an interval; if this one did, give --stamp end"
    members = [match for name in sheet.names if (match := re.fullmatch(r"(.*)_WV[cT]\((\d)\)", name, re.I))]
    sizes = Counter(match[1] for match in members)
    for match in members:
        name, (speed_at, direction_at) = match[0], _WIND_VECTOR.get(sizes[match[1]], (1, 2))
        height_m = describe(match[1]).height_m or describe(f"speed {match[1]}").height_m
        facts.heights |= {name: height_m} if height_m else {}
        facts.names[name] = {speed_at: f"{match[1]} speed", direction_at: "wind direction"}.get(int(match[2]), "")
        # The whole array often has one unit.
        if (int(match[2]) == speed_at) == (find_unit(sheet.layout.notes.get(name, "")) == "degrees"):
            facts.notes[name] = ""
    facts.names |= {name: name.removesuffix("_S_WVT") + "_Avg" for name in sheet.names if name.endswith("_S_WVT")}


VENDOR = Vendor("Campbell TOA5", r"\A\W*TOA5\b", _states)
