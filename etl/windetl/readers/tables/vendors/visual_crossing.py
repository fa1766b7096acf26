"""Visual Crossing's weather history, which does not state its units."""

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.doubts["speed_unit"] = "this source gives speeds in the unit chosen at download, and does not say which"


VENDOR = Vendor("Visual Crossing", r"\tfeelslike\t.*\twindspeed\t", _states)
