"""What is true of one vendor's or service's tables alone.

Each module here has a `VENDOR`, and is found by being here.
"""

import importlib
import pkgutil
import re
from functools import cache

from windetl.readers.tables.layout.preamble import Facts, Vendor, read_preamble
from windetl.readers.tables.layout.sheets import Sheet


@cache
def all_vendors() -> list[Vendor]:
    """Return the vendor of each module."""
    return [importlib.import_module(f"{__name__}.{module.name}").VENDOR for module in pkgutil.iter_modules(__path__)]


def read_facts(sheet: Sheet) -> Facts:
    """Apply the general rules, then those of the vendor whose mark comes first: a file names its writer first."""
    facts = read_preamble(sheet)
    head = "\n".join([facts.text, "\t".join(sheet.names)])
    marked = [(mark.start(), one) for one in all_vendors() if (mark := re.search(one.mark, head, re.I | re.M))]
    if marked:
        _, vendor = min(marked, key=lambda found: found[0])
        facts.vendor = vendor.name
        if vendor.states:
            vendor.states(sheet, facts)
    return facts
