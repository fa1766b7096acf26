"""Finds what each column of a status log holds, from its name and its first values."""

import re
from collections.abc import Sequence

import polars as pl

from windetl.errors import WindetlError
from windetl.readers.status.categories import FAULT, LIMITED, NOTHING, RUNNING, UNKNOWN, find_category
from windetl.readers.tables.columns.names import describe, spaced
from windetl.readers.tables.layout.sheets import Sheet

Roles = dict[str, list[str]]

_WHEN = r"(?:(?:date|time|stamp|timestamp|datetime|datum|(?:uhr)?zeit|ts|utc|local|fecha|hora|heure|de|at|format) ?)"
_OF = r"(?:(?:event|alarm|fault|error|status|state|stop|log|outage|downtime|shutdown) )?"
_NAMES = {
    "start": rf"{_OF}{_WHEN}*(start(ed)?|from|begin|beginn|von|debut|inicio|desde|on|ini|detected|raised) ?{_WHEN}*",
    "stop": rf"{_OF}{_WHEN}*(stop|end(ed)?|to|until|finish|ende|bis|fin|hasta|off|reset|cleared) ?{_WHEN}*",
    "time": rf"{_OF}{_WHEN}+",
    "duration": rf"{_OF}(duration|dauer|duree|duracion|downtime|(seconds|minutes|hours) (stopped|down))( in)?( \w+)?",
    "turbine": r"((wind )?turbine|wtg?|wea|wec|asset|unit|station|anlage|eolienne|device)"
    r"( (name|id|n[or]|num\w*|title))?",
    "code": rf"{_OF}(code|(alarm|error|fault|event|status|fehler)code)|(alarm|error|fault|status) (id|n[or]|number)"
    r"|main status|hauptstatus",
    "subcode": r"sub ?(status|code)|zusatzstatus",
    "category": rf"iec( \d+)*( category)?|{_OF}(cat|category|kategorie|categorie)",
    "message": rf"{_OF}(message|text|description|remark|reason|cause|meldung|statustext|beschreibung)s?",
    "state": r"(turbine |operating )?(status|state)|(event |alarm )?(type|class|severity)|event|alarm",
}
ROLES = ("start", "stop", "duration", "turbine", "code", "category", "message")
_MOST_SEVERITIES = 8
_ALSO_CALLED = {"time": "start", "end": "stop"}


def find_roles(sheet: Sheet, mapped: Sequence[str] = ()) -> Roles:
    """Return the columns of each role. `severity` is one that tells a log's stops from its warnings."""
    given = _mapped(sheet, mapped)
    free = [name for name in sheet.names[:200] if not any(name in names for names in given.values())]
    roles = {role: [name for name in free if re.fullmatch(text, spaced(name[:80]))] for role, text in _NAMES.items()}
    times, states = roles.pop("time"), roles.pop("state")
    roles["start"] = roles["start"] or times
    roles["category"].sort(key=lambda name: "iec" not in name.lower())
    roles |= given
    for name in states:
        cells = sheet.sample[name].cast(pl.String).str.strip_chars().replace("", None).drop_nulls()
        role = _role_of_state(cells, has_category=bool(roles["category"]))
        if role != "severity" or "category" not in given:
            roles[role] = roles.get(role) or [name]
    return {role: names for role, names in roles.items() if names}


def _role_of_state(cells: pl.Series, *, has_category: bool) -> str:
    """Tell from its cells what a column is.

    A column called status may hold codes, categories, free text, or the severity of each row.
    """
    if cells.str.contains(r"^[-\d.: ]+$").all():
        return "code"
    found = {find_category(text) for text in cells.unique()}
    is_graded = NOTHING in found or (has_category and FAULT in found)
    if is_graded and found <= {FAULT, LIMITED, UNKNOWN, NOTHING, None} and cells.n_unique() <= _MOST_SEVERITIES:
        return "severity"
    return "category" if None not in found or RUNNING in found else "message"


def _mapped(sheet: Sheet, entries: Sequence[str]) -> Roles:
    given: Roles = {}
    for entry in entries:
        role, equals, name = (part.strip() for part in entry.partition("="))
        role = _ALSO_CALLED.get(role, role)
        if role not in ROLES or not equals:
            raise WindetlError(f"--map {entry} needs ROLE=COLUMN, with a role among {', '.join(ROLES)}.", option="map")
        found = [n for n in sheet.names if n in (name, f"column {name}")]
        found = found or [n for n in sheet.names if spaced(n) == spaced(name)]
        if not found and name.lower() != "none":
            raise sheet.lacks(f"has no column {name!r} for --map {role}.", option="map")
        given.setdefault(role, []).extend(found[:1])
    return given


def holds_measurements(sheet: Sheet) -> bool:
    """Tell whether a table has wind speeds or powers, as SCADA does."""
    return any(describe(name[:300]).role in ("speed", "power") for name in sheet.names[:300])


def looks_like_log(sheet: Sheet) -> bool:
    """Tell a status log from SCADA with a status column, and from a table of exclusions."""
    roles = find_roles(sheet)
    if "start" not in roles or (holds_measurements(sheet) and not {"stop", "subcode"} & roles.keys()):
        return False
    names = spaced(" ".join(sheet.names[:50]))
    is_worded = re.search(r"\b(alarm|event|fault|detected|reset|shutdown|downtime|outage)\b", names)
    is_timed = "duration" in roles and "stop" not in roles
    return bool({"code", "category", "severity"} & roles.keys() or (is_worded and (is_timed or "message" in roles)))
