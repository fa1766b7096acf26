"""Finds what SQL names, with DuckDB's own parser. `names_in` is the one way to do so."""

import json
import threading
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

import duckdb

from windetl.database.pins import Node, Value, pin_tables, value_of
from windetl.database.sqltext import literal
from windetl.database.tokens import Statement, statements

_LISTINGS = frozenset(
    {"information_schema", "pg_catalog", "sqlite_master", "duckdb_views", "duckdb_columns", "duckdb_functions"}
)
_QUERY_VERBS = frozenset({"select", "from", "with", "values", "describe", "show", "summarize", "unpivot", "table", "("})
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Mention:
    """One place where a relation is read. `pins` has the only values of a column that can reach the result."""

    name: str
    pins: Mapping[str, frozenset[Value]] = field(default_factory=dict)


@dataclass
class Names:
    """What some SQL names. A name outside the schema main comes with its schema, as `results.findings`."""

    mentions: list[Mention] = field(default_factory=list)
    functions: list[str] = field(default_factory=list)
    has_conditions: bool = False
    lists_catalogue: bool = False

    def counts(self) -> Counter[str]:
        """Return how often each relation and function is named."""
        return Counter([*(mention.name for mention in self.mentions), *self.functions])

    def add(self, other: "Names") -> None:
        """Take in what other SQL names."""
        self.mentions += other.mentions
        self.functions += other.functions
        self.has_conditions |= other.has_conditions
        self.lists_catalogue |= other.lists_catalogue


@lru_cache(maxsize=2048)
def names_in(sql: str) -> Names:
    """Return the relations and functions that a script names, less its own CTEs and what it creates or drops.

    DuckDB gives the syntax tree of queries alone. In any other statement every word may be a name.
    """
    names = Names()
    for statement in statements(sql):
        if statement.verb in ("drop", "comment"):
            continue
        query = _query_of(statement)
        if query is not None and not (tree := _syntax_tree(query))["error"]:
            _visit(tree["statements"], {}, names)
            continue
        words = [token.text for token in statement.tokens if token.kind == "word"]
        if statement.target and (own := statement.target[1]) and own[-1] in words:
            words.remove(own[-1])
        names.mentions += map(Mention, dict.fromkeys(words))
        names.has_conditions = True
        names.lists_catalogue |= statement.verb == "pragma" or not _LISTINGS.isdisjoint(words)
    return names


def text_of(constant: str) -> str:
    """Return the value of a text constant, however it is quoted."""
    with _ONE_AT_A_TIME:
        return str(_parser().execute(f"select {constant}").fetchall()[0][0])


@cache
def _parser() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config={"threads": 1})


def _syntax_tree(query: str) -> Node:
    call = f"select json_serialize_sql({literal(query)}, skip_null := true, skip_empty := true, skip_default := true)"
    with _ONE_AT_A_TIME:
        tree: Node = json.loads(_parser().execute(call).fetchall()[0][0])
    return tree


def _query_of(statement: Statement) -> str | None:
    """Return the query that a statement is, or that defines the table, view or macro which it creates."""
    if statement.verb in _QUERY_VERBS:
        return statement.sql
    if statement.verb != "create" or not statement.target or not (body := statement.after("as")):
        return None
    if statement.target[0] != "macro":
        return statement.text_from(body[0])
    is_table = body[0].text == "table" and len(body) > 1
    return statement.text_from(body[1]) if is_table else f"select {statement.text_from(body[0])}"


def _visit(node: Node | list[Any], ctes: Mapping[str, Names], names: Names) -> None:
    """Add what a part of a tree names. `ctes` has the CTEs in sight, each with what one more use of it costs."""
    if isinstance(node, dict):
        for entry in node.get("cte_map", {}).get("map", ()):
            inner = Names()
            _visit(entry["value"], ctes, inner)
            is_inlined = entry["value"].get("materialized") == "CTE_MATERIALIZE_NEVER"
            if not is_inlined:
                names.add(inner)
            ctes = {**ctes, entry["key"].lower(): inner if is_inlined else Names()}
        ctes = _note(node, ctes, names)
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(child, dict | list) and key not in ("cte_map", "qualified_name", "pins"):
            _visit(child, ctes, names)


def _note(node: Node, ctes: Mapping[str, Names], names: Names) -> Mapping[str, Names]:
    """Add what this node itself names, and return the CTEs that its parts can see."""
    match node.get("type"):
        case "RECURSIVE_CTE_NODE":
            return {**ctes, node["cte_name"].lower(): Names()}
        case "SELECT_NODE":
            pin_tables(node)
            names.has_conditions |= "where_clause" in node or node.get("from_table", {}).get("type") == "JOIN"
        case "BASE_TABLE":
            _mention(node["qualified_name"]["path"], node.get("pins", {}), ctes, names)
        case "SHOW_REF":
            names.lists_catalogue |= "query" not in node
        case "TABLE_FUNCTION":
            # A table macro is given relations by their names, and query() a whole query.
            for argument in (given["expression"] for given in node["function"].get("arguments", ())):
                if argument["type"] == "COLUMN_REF":
                    _mention(argument["column_names"], {}, ctes, names)
                elif (value := value_of(argument)) and node["function"]["function_name"] == "query":
                    names.add(names_in(value.text))
                elif value and node["function"]["function_name"] in ("query_table", "pragma_table_info"):
                    _mention(value.text.split("."), {}, ctes, names)
    if "function_name" in node:
        names.functions.append(node["function_name"].lower())
        names.lists_catalogue |= names.functions[-1] in _LISTINGS
    return ctes


def _mention(path: list[str], pins: Mapping[str, frozenset[Value]], ctes: Mapping[str, Names], names: Names) -> None:
    parts = [part.lower() for part in path]
    if len(parts) == 1 and parts[0] in ctes:
        names.add(ctes[parts[0]])
    else:
        names.mentions.append(Mention(".".join(parts[-2:]).removeprefix("main."), pins))
        names.lists_catalogue |= not _LISTINGS.isdisjoint(parts)
