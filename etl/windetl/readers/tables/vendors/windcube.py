"""WindCube lidars' .sta files. Version 1 numbers its columns by their place in the list of altitudes."""

import re

from windetl.readers.tables.layout.preamble import NUMBER, Facts, Vendor, read_angle, set_position
from windetl.readers.tables.layout.sheets import Sheet

_VERSION_1 = {"Vhm": "speed (m/s)", "dVh": "speed sd (m/s)", "VhMax": "speed max (m/s)", "Azim": "direction"}


def _states(sheet: Sheet, facts: Facts) -> None:
    listed = re.search(r"^Altitudes ?\(m\)=(.*)", facts.text, re.M)
    if not listed or "Vhm1" not in sheet.names:
        return
    facts.date_order = "dmy"
    facts.doubts["stamp"] = "later WindCubes stamp the end of an interval; if this one did, give --stamp end"
    facts.names = dict.fromkeys(sheet.names[1:], "")
    for number, height in enumerate(re.findall(NUMBER, listed[1]), 1):
        facts.names |= {f"{code}{number}": f"{name} at {height} m" for code, name in _VERSION_1.items()}
    fix = re.search(r"^GPS Locali[sz]ation=(.*?[NS]) +(.*?[EW])", facts.text, re.M)
    if fix and (lat := read_angle(fix[1])) is not None and (lon := read_angle(fix[2])) is not None:
        set_position(facts, lat, lon)


VENDOR = Vendor("WindCube", r"^Header(Size|Length)=|windcube", _states)
