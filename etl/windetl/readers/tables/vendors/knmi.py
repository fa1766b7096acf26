"""The Dutch weather service's hourly and daily station data: speeds in 0.1 m/s, and stamps in UTC."""

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.clocks import fixed_zone

_NAMES = {"STN": "station", "FH": "speed (0.1 m/s)", "FG": "speed (0.1 m/s)", "DD": "direction", "DDVEC": "direction"}


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.names = {name: _NAMES.get(name, "") for name in sheet.names if name not in ("YYYYMMDD", "HH")}
    # Direction 990 is a variable wind, and hour 1 ends at 01:00.
    facts.missing.append(990)
    facts.stamp, facts.zone = "end" if "HH" in sheet.names else "start", fixed_zone(0)


VENDOR = Vendor("KNMI", r"\bSTN\tYYYYMMDD\b", _states)
