"""ZephIR and ZX lidars: dates are day-first, and the position is in a GPS column."""

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.date_order = "dmy"


VENDOR = Vendor("ZephIR", r"zephir|^CSV Converter:", _states)
