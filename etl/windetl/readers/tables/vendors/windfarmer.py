"""DNV WindFarmer's exports, whose columns are named `station~signal~statistic`, as in `M1~ws80~Mean`."""

import re

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    for name in sheet.names:
        if match := re.fullmatch(r"([^~]+)~([^~]+)~(\w+)", name):
            signal = re.sub(r"^([A-Za-z]+)(\d+(?:\.\d+)?)m?", r"\1 \2 m ", match[2])
            facts.names[name], facts.owners[name] = f"{signal} {match[3]}", match[1]


VENDOR = Vendor("WindFarmer", r"\t[^\t~]+~[^\t~]+~\w+", _states)
