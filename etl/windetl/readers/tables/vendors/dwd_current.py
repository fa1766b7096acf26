"""The current observations of Germany's weather service, whose first row describes each column with its height."""

import re

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    for name, description in zip(sheet.names, next(iter(sheet.preamble), sheet.names), strict=False):
        if height := re.search(r"(\d+)_meters?_above_ground", description):
            facts.heights[name] = float(height[1])


VENDOR = Vendor("DWD current observations", r"^surface observations\tParameter description", _states)
