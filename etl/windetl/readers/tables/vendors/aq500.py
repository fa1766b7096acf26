"""AQSystem's AQ500 sodar. It has no row of names: the header lists the numbers of each quantity's fields."""

import re

from windetl.readers.tables.layout.preamble import NUMBER, Facts, Vendor, to_float
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    lowest, interval = (
        re.search(rf"^{key}[^=\n]*=({NUMBER})", facts.text, re.M) for key in ("Lowest level", "Interval")
    )
    for numbers, name in re.findall(r"^Data field ([\d\t,. ]+): *(Speed m/s|Dir degrees)", facts.text, re.M):
        first, *later = map(int, re.findall(r"\d+", numbers))
        fields = range(first, len(sheet.names) + 1, later[0] - first) if later else [first]
        for level, number in enumerate(fields):
            facts.names[f"column {number}"] = name
            if lowest and interval:
                facts.heights[f"column {number}"] = to_float(lowest[1]) + level * to_float(interval[1])


VENDOR = Vendor("AQ500", r"^AQ500 ", _states)
