"""The station archive of Germany's weather service. The 10 of `FF_10` is minutes, not metres."""

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet

_NAMES = {"f": "speed m/s", "ff": "speed m/s", "fm": "speed m/s", "d": "direction", "dd": "direction"}
_NAMES |= {"tt": "temperature", "pp": "pressure"}


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.names = {name: _NAMES[key] for name in sheet.names if (key := name.lower().removesuffix("_10")) in _NAMES}


VENDOR = Vendor("DWD", r"\bMESS_DATUM\b", _states)
