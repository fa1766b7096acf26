"""NREL's typical meteorological years. Line 1 is the station, name, state, zone, latitude, longitude and elevation."""

import re

from windetl.readers.tables.layout.preamble import NUMBER, Facts, Vendor, set_position, to_float
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.clocks import fixed_zone

_NAMES = {"Wspd (m/s)": "speed at 10 m (m/s)", "Wdir (degrees)": "direction at 10 m", "Dry-bulb (C)": "temperature"}
_NAMES |= {"Pressure (mbar)": "pressure", "RHum (%)": "humidity"}


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.stamp, facts.date_order = "end", "mdy"
    facts.names = {name: _NAMES.get(name, "") for name in sheet.names[2:]}
    facts.doubts["product"] = "warning: a typical year is made of months of different years, and is no record of any"
    if match := re.search(rf"\t({NUMBER})\t({NUMBER})\t({NUMBER})\t{NUMBER}$", facts.text, re.M):
        facts.zone = fixed_zone(3600 * to_float(match[1]))
        set_position(facts, to_float(match[2]), to_float(match[3]))


VENDOR = Vendor("TMY3", r"^Date \(MM/DD/YYYY\)\tTime \(HH:MM\)\tETR\b", _states)
