"""Spells datasets as their makers do, on the page. Relations, JSON tables and sheets keep the names that SQL uses."""

import re

_PRODUCTS = {
    "ERA5-Land": "era5[-_]?land",
    "ERA5": "era5",
    "ERA-Interim": "era[-_]?interim",
    "MERRA-2": "merra[-_]?2",
    "MERRA": "merra",
    "JRA-55": "jra[-_]?55",
    "CFSv2": "cfsv2",
    "Vortex": "vortex",
    **{name.upper(): name for name in ("barra", "cerra", "cfsr", "cordex", "ncep", "newa", "nora3", "remo", "wrf")},
}
_END = r"(?:-(?:daily|monthly|cds|power))?(?:$|[\s,;:)”’]|(?:'|&#39;)s\b|\.(?:\s|$))"
# A whole word in lower case, so no part of a file's name, a series' name or a quoted string. A node that is named after
# its file may say the product again, as in `merra2 MERRA-2_NE`.
_MENTIONS = {
    proper: re.compile(rf"(?<![^\s(“;]){name}(?:(?P<space> )(?i:{name})[-_](?=\w)|(?={_END}))")
    for proper, name in _PRODUCTS.items()
}
_ANY = re.compile("|".join(_PRODUCTS.values()))
_PARTS = re.compile(r"<(pre|code|samp|style|script)\b.*?</\1>|<[^>]*>|(?P<prose>[^<]+)", re.DOTALL)


def proper_names(text: str) -> str:
    """Return a text with each well-known dataset under its proper name: `merra2 50 m` is `MERRA-2 50 m`."""
    if _ANY.search(text):
        for proper, mention in _MENTIONS.items():
            text = mention.sub(rf"{proper}\g<space>", text)
    return text


def proper_names_in_html(html: str) -> str:
    """Do the same in the prose of a page. Attributes, and what is set as code or as a file's name, stay as they are."""
    return _PARTS.sub(lambda part: proper_names(part[0]) if part["prose"] else part[0], html)
