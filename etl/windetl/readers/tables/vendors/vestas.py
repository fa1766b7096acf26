"""VestasOnline's exports, which end each column's name with its number: `WT01_Ambient WindSpeed Avg. (1)`."""

import re

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.names = {name: re.sub(r" \(\d+\)$", "", name) for name in sheet.names}


VENDOR = Vendor("VestasOnline", r"^PCTimeStamp\t[^\t]* \(\d+\)(\t|$)", _states)
