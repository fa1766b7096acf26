"""Works out which days of which nodes a site needs, and which of them must be asked for."""

import math
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import groupby
from numbers import Integral
from pathlib import Path

from windetl.errors import WindetlError
from windetl.fetching import clock
from windetl.fetching.folder import Folder
from windetl.fetching.holdings import Holdings
from windetl.fetching.products import Node, Product, Request

_DAY = timedelta(days=1)
# Every service revises its newest values, for about three months.
_REVISED_MONTHS = 4
# None has the last few days.
_LAG = timedelta(days=7)
_INTERPOLATED_NODES = 4


@dataclass
class Plan:
    """The `requests` to make, the recent ones last, and the kept `files` that the warehouse lacks.

    `recent` are the first and last of the days that may still be revised.
    """

    nodes: list[Node]
    first: date
    last: date
    recent: tuple[date, date]
    requests: list[Request] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)


def check_years(product: Product, first_year: object, last_year: object) -> None:
    """Refuse years that no reply could hold."""
    for which, year in (("first", first_year), ("last", last_year)):
        if year is not None and (not isinstance(year, Integral) or not 1000 <= int(year) <= 9999):
            raise WindetlError(f"The {which} year must have four digits, not {year!r}.", option=f"{which}_year")
    first, last = (int(year) if isinstance(year, Integral) else None for year in (first_year, last_year))
    if first and first > clock.today().year:
        raise WindetlError(f"The first year, {first}, has not begun.", option="first_year")
    if first and last and first > last:
        raise WindetlError(f"The first year, {first}, is after the last, {last}.", option="first_year")
    if last and last < product.first_year:
        raise WindetlError(
            f"{product.service} has nothing before {product.first_year}, and the last year is {last}.",
            option="last_year",
        )


def make_plan(held: Holdings, folder: Folder, first_year: int | None, last_year: int | None) -> Plan:
    """Return what brings the site's nodes up to these years. By default they are those of `_first_year` until today."""
    product, today = folder.product, clock.today()
    first = date(max(first_year or _first_year(held, last_year), product.first_year), 1, 1)
    last = min(date(last_year or today.year, 12, 31), today)
    # The recent days start on the first of a month, so that for a month each reply covers the one before it.
    year, month = divmod(12 * today.year + today.month - 1 - _REVISED_MONTHS, 12)
    revised_from = date(year, month + 1, 1)
    plan = Plan(_nodes(product, held), first, last, (max(first, revised_from), last))
    settled = _days(first, min(last, revised_from - _DAY))
    for node in plan.nodes:
        missing = settled - held.days.get(node, set())
        for path, span in folder.settled_files(node, first, last).items():
            if missing & _days(*span) and (reply := folder.read(path)) and missing & reply.days:
                plan.files.append(path)
                missing -= reply.days
        plan.requests += [Request(product, node, *span) for span in _spans(missing, by_year=product.by_year)]
    if plan.recent[0] <= min(last, today - _LAG):
        plan.requests += [Request(product, node, *plan.recent, recent=True) for node in plan.nodes]
    return plan


def _first_year(held: Holdings, last_year: int | None) -> int:
    """Return where the long-term window starts, or the measurements if they start earlier."""
    ends = [(clock.today() - _LAG).year - 1, held.window_end_year, last_year]
    return min(min(filter(None, ends)) - held.window_years + 1, held.first_measured_year or 9999)


def _nodes(product: Product, held: Holdings) -> list[Node]:
    """Return the nodes to keep current.

    After a site has moved, an earlier node may still be interpolated from, and would end that series if left.
    """
    lat, lon = held.position
    around = product.nodes_around(lat, lon)

    def distance(node: Node) -> float:
        return math.hypot(node[0] - lat, ((node[1] - lon + 180) % 360 - 180) * math.cos(math.radians(lat)))

    return sorted({*around, *sorted({*around, *held.days}, key=distance)[:_INTERPOLATED_NODES]})


def _days(first: date, last: date) -> set[date]:
    return set(map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1)))


def _spans(days: set[date], *, by_year: bool) -> list[tuple[date, date]]:
    """Return few spans that cover these days: one a calendar year, or one for all that are less than a year apart."""
    spans: list[tuple[date, date]] = []
    for _, of_year in groupby(sorted(days), lambda day: day.year):
        run = list(of_year)
        joins = spans and not by_year and (run[0] - spans[-1][1]).days < 365
        spans.append((spans.pop()[0] if joins else run[0], run[-1]))
    return spans
