"""Meteostat's station data, whose speeds are in km/h."""

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.notes |= {name: "km/h" for name in sheet.names if name.lower() == "wspd"}


VENDOR = Vendor("Meteostat", r"\bwspd\twpgt\b", _states)
