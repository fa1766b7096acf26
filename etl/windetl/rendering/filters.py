"""The Jinja filters that format query values. An absent value shows as a dash."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from markupsafe import Markup, escape

from windetl.database.session import Row
from windetl.wording import duration

ABSENT = "–"


def show(value: object, spec: str = "") -> str:
    """Format a value with a Python format spec, such as `,.1f`, `+.1%` or `%b %Y`, or as a `duration` or `hours`."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ABSENT
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return format(value, spec or "%Y-%m-%d")
    if not isinstance(value, int | float | Decimal):
        return str(value)
    if spec == "duration":
        return duration(float(value))
    if spec == "hours":
        if value < 2:
            return f"{60 * value:.0f} minutes"
        return f"{value / 24:,.1f} days" if value >= 48 else f"{value:.0f} hours"
    text = format(value, spec or ("," if isinstance(value, int) else ".4g"))
    if not text.strip("+-0.,%"):
        text = text.lstrip("+-")
    return text.replace("-", "−")


def where(rows: Iterable[Row], **wanted: object) -> list[Row]:
    """Keep the rows that have these values."""
    return [row for row in rows if all(row[column] == value for column, value in wanted.items())]


def listed(items: Iterable[object], most: int = 6) -> str:
    """Join as prose: `a, b and c`, or `a, b and 4 more`."""
    words: Sequence[str] = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def with_code(text: str) -> Markup:
    """Set what stands between backticks as code."""
    parts = text.split("`")
    return Markup().join(Markup("<code>{}</code>").format(part) if i % 2 else part for i, part in enumerate(parts))


def with_lead(message: str) -> Markup:
    """Set the first sentence of a finding, which gives its conclusion, in bold."""
    lead, *rest = re.split(r"(?<=\.) (?=[A-Z0-9])", message, maxsplit=1)
    return Markup(" ").join([Markup("<strong>{}</strong>").format(lead), *rest])


def with_whole_unit(heading: str) -> Markup:
    """Keep the unit that ends a column's heading, such as `(m/s)`, on one line."""
    return Markup(re.sub(r"\([^() ]+\)$", r'<span class="unit">\g<0></span>', str(escape(heading))))


def without_flags(text: str) -> str:
    """Drop the options that a load's notes name in brackets, such as `(--tz)`, which mean nothing to a client."""
    return re.sub(r" \(--[^()]*\)", "", text)


def headings(body: Markup) -> list[tuple[str, Markup]]:
    """Return the anchor and the heading of each section that has both, for a table of contents."""
    found = re.findall(r'<section id="([\w-]+)">\s*<h2>(.*?)</h2>', body)
    return [(anchor, Markup(heading)) for anchor, heading in found]


FILTERS: dict[str, Callable[..., Any]] = {
    function.__name__: function
    for function in (show, where, listed, with_code, with_lead, with_whole_unit, without_flags, headings)
}
