"""Kintech's loggers, whose columns are named by channel, quantity, height, boom and model: `F1_WS_100_315_TFCA`."""

import re

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    for name in sheet.names:
        if match := re.fullmatch(r"[A-Z]+(\d+)_([A-Z]+)_(\d+(?:\.\d+)?)_\d+_[^\W_]+(.*)", name):
            facts.names[name] = f"ch {match[1]} {match[2]} {match[3]} m {match[4]}"


VENDOR = Vendor("Kintech", r"\tF\d+_WS_\d+(\.\d+)?_\d+_", _states)
