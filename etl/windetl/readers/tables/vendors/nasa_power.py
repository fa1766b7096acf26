"""NASA POWER's point CSV. Hourly values are means, in local solar time unless the header says UTC."""

import re

from windetl.readers.tables.layout.preamble import Facts, Vendor
from windetl.readers.tables.layout.sheets import Sheet
from windetl.readers.tables.times.clocks import fixed_zone


def _states(sheet: Sheet, facts: Facts) -> None:
    facts.stamp = "start"
    if "HR" in map(str.upper, sheet.names) and facts.zone is None and facts.lon is not None:
        facts.zone = fixed_zone(3600 * round(facts.lon / 15))
        stated = "" if re.search(r"\bLST\b", facts.text) else ", as NASA POWER's are by default"
        facts.doubts["tz"] = f"the stamps are in local solar time{stated}, taken as {facts.zone.name} (--tz)"


VENDOR = Vendor("NASA POWER", r"NASA/POWER", _states)
