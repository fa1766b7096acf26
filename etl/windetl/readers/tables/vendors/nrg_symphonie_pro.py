"""NRG SymphoniePRO's text exports. A height is that of one channel, and is in its columns' names."""

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.height_m = None


VENDOR = Vendor("NRG SymphoniePRO", r"symphoniepro", _states)
