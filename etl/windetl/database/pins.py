"""Finds, in the syntax tree of a SELECT, the columns that it holds to a few values, as `where site = 'a'` does."""

from collections.abc import Iterator
from typing import Any, NamedTuple

Node = dict[str, Any]


class Value(NamedTuple):
    """A text constant of a query, or the name or number of the parameter that gives it."""

    text: str
    is_parameter: bool


def pin_tables(select: Node) -> None:
    """Mark each table of a SELECT with the values that its WHERE, carried along its joins, holds a column to."""
    tables = {_alias(table): table for table in _tables(select.get("from_table", {}))}
    links = list(_links(select.get("from_table", {})))
    pins: dict[tuple[str, str], frozenset[Value]] = {}
    for (*owner, name), values in _held_columns(select.get("where_clause")):
        # A column without its table is that of the only table, or one that all the tables are joined USING.
        aliases = owner[-1:] or (list(tables) if _is_shared(select.get("from_table", {}), name) else [])
        pins |= {(alias, name): values for alias in aliases}
    for _ in tables:
        pins = {other: pins[source] for source, other in links if source in pins} | pins
    for (alias, name), held in pins.items():
        if alias in tables:
            tables[alias].setdefault("pins", {})[name] = held


def _tables(source: Node) -> Iterator[Node]:
    """Yield the tables of a FROM clause in which leaving out other rows changes nothing of the rest."""
    if source.get("type") == "BASE_TABLE" and not {"column_name_alias", "sample"} & source.keys():
        yield source
    elif source.get("type") == "JOIN" and source.get("ref_type", "REGULAR") in ("REGULAR", "CROSS"):
        yield from _tables(source["left"])
        yield from _tables(source["right"])


def _links(source: Node) -> Iterator[tuple[tuple[str, str], tuple[str, str]]]:
    """Yield pairs of a table's column and one that a join holds to its values."""
    if source.get("type") != "JOIN" or source.get("join_type") not in ("INNER", "LEFT", "SEMI", "ANTI"):
        return
    yield from _links(source["left"])
    left, right = ([_alias(table) for table in _tables(source[side])] for side in ("left", "right"))
    pairs = []
    if source["left"]["type"] == source["right"]["type"] == "BASE_TABLE" and left and right:
        pairs = [((left[0], name.lower()), (right[0], name.lower())) for name in source.get("using_columns", ())]
    for condition in _conjuncts(source.get("condition")):
        ends = [tuple(part.lower() for part in side.get("column_names", ())) for side in _sides(condition)]
        if [len(end) for end in ends] == [2, 2]:
            pairs += [((a[0], a[1]), (b[0], b[1])) for a, b in (ends, ends[::-1]) if a[0] in left and b[0] in right]
    yield from pairs
    if source["join_type"] == "INNER":
        yield from (pair[::-1] for pair in pairs)


def _is_shared(source: Node, column: str) -> bool:
    if source.get("type") != "JOIN":
        return True
    using = map(str.lower, source.get("using_columns", ()))
    return column in using and _is_shared(source["left"], column) and _is_shared(source["right"], column)


def _held_columns(where: Node | None) -> Iterator[tuple[list[str], frozenset[Value]]]:
    """Yield each column that must equal one of some texts, with those."""
    for condition in _conjuncts(where):
        sides = sorted(_sides(condition), key=lambda side: side["type"] != "COLUMN_REF")
        column, *others = (condition["children"] if condition["type"] == "COMPARE_IN" else sides) or [{}]
        values = [value for other in others if (value := value_of(other))]
        if column.get("type") == "COLUMN_REF" and len(values) == len(others):
            yield [part.lower() for part in column["column_names"]], frozenset(values)


def _alias(table: Node) -> str:
    return str(table.get("alias") or table["table_name"]).lower()


def _conjuncts(condition: Node | None) -> Iterator[Node]:
    if condition is not None and condition["type"] == "CONJUNCTION_AND":
        for part in condition["children"]:
            yield from _conjuncts(part)
    elif condition is not None:
        yield condition


def _sides(condition: Node) -> list[Node]:
    return [condition["left"], condition["right"]] if condition["type"] == "COMPARE_EQUAL" else []


def value_of(expression: Node) -> Value | None:
    """Return the text that an expression is, if it is a constant or a parameter."""
    if expression["type"] == "VALUE_PARAMETER":
        return Value(str(expression["identifier"]), is_parameter=True)
    if expression["type"] == "VALUE_CONSTANT" and expression.get("literal", {}).get("kind") == "STRING":
        return Value(expression["literal"].get("text", ""), is_parameter=False)
    return None
