"""NOAA's Integrated Surface Database (global-hourly), whose cells pack values with their quality codes."""

import polars as pl

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.clocks import fixed_zone

# The packed column, the value's place in it, its code for missing, and what it is multiplied by.
_PACKED = {
    "wind direction": ("WND", 0, 999, 1),
    "wind speed (m/s)": ("WND", 3, 9999, 10),
    "air temperature (°C)": ("TMP", 0, 9999, 10),
    "sea level pressure (hPa)": ("SLP", 0, 99999, 10),
}
_ERRONEOUS = ["3", "7"]


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.zone = fixed_zone(0)
    facts.names = {name: "" for name in sheet.names if name not in ("STATION", "DATE", "LATITUDE", "LONGITUDE")}
    facts.doubts["quality"] = "values that NOAA marks as erroneous are missing"
    for name, (source, place, code, factor) in _PACKED.items():
        if source in sheet.names:
            value, quality = (pl.col(source).str.split(",").list.get(i, null_on_oob=True) for i in (place, place + 1))
            number = value.cast(pl.Float64, strict=False)
            facts.unpacked[name] = pl.when(number != code, ~quality.is_in(_ERRONEOUS)).then(number / factor)


VENDOR = Vendor("NOAA ISD", r"\tREPORT_TYPE\t(.*\t)?WND\b", _states)
