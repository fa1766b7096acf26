"""EMD windPRO's meteo exports, whose columns are named `SignalUID_height|description|limits`."""

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.names = {name: name.partition("|")[0].replace("UID", " ") for name in sheet.names if "UID" in name}


VENDOR = Vendor("windPRO", r"\tMeanWindSpeedUID", _states)
