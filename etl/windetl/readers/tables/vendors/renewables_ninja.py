"""Renewables.ninja, whose comment lines hold the request as JSON. A spreadsheet cuts that up and doubles its quotes."""

import re

from windetl.readers.tables.layout.preamble import Facts, Vendor, set_position
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.clocks import fixed_zone


def _states(sheet: Sheet, facts: Facts) -> None:
    lat, lon, height = (re.search(rf'\b{key}"*:[ "]*(-?[\d.]+)', facts.text) for key in ("lat", "lon", "height"))
    if lat and lon:
        set_position(facts, float(lat[1]), float(lon[1]))
    facts.height_m = float(height[1]) if height else facts.height_m
    facts.names["local_time"], facts.zone = "", fixed_zone(0)


VENDOR = Vendor("Renewables.ninja", r"renewables\.ninja", _states)
