"""Which stored results are current, and how a change takes them away."""

from collections.abc import Callable, Collection
from functools import cache

import duckdb

from windetl.database.catalogue import Catalogue
from windetl.database.scope import Scope, among
from windetl.database.sqltext import identifier, literal

Owner = tuple[str | None, str | None]
# The owner of the results that combine sites with datasets.
WHOLE: Owner = (None, None)


def current(connection: duckdb.DuckDBPyConnection, known: Catalogue) -> set[Owner]:
    """Return the site or the dataset of all results that these views and checks stored."""
    query = f"select site, dataset from windetl_store.refreshes where fingerprint = {literal(known.fingerprint)}"
    return set(connection.execute(query).fetchall())


def result_tables(connection: duckdb.DuckDBPyConnection) -> list[str]:
    """Return the tables that windetl made in the schema results, and that are still there."""
    query = """select name from windetl_store.result_tables where name in (
        select table_name from duckdb_tables() where schema_name = 'results' and database_name = current_database()
    )"""
    return [name for (name,) in connection.execute(query).fetchall()]


def stored_query(connection: duckdb.DuckDBPyConnection, known: Catalogue, scope: Scope) -> Callable[[str], str | None]:
    """Return a function that gives the query for a view's stored rows, where they are current for all of the scope."""

    @cache
    def stored() -> tuple[set[Owner], list[str]]:
        is_any = connection.execute("select count(*) from windetl_store.refreshes").fetchall()[0][0]
        return (current(connection, known), result_tables(connection)) if is_any else (set(), [])

    @cache
    def owners(per: str | None) -> set[Owner] | None:
        return _owners(connection, scope, per)

    def query(name: str) -> str | None:
        view = known.definitions[name]
        if view.is_intermediate and not view.stored_as:
            return None
        fresh, tables = stored()
        if name == "findings" or ("findings" if view.stored_as else name) not in tables:
            return None
        needed = owners(view.per)
        if needed is None or not needed <= fresh or (scope.filters and scope.filters.keys() & {*known.closure([name])}):
            return None
        rows = view.stored_as or f"from results.{identifier(name)}"
        if view.per == "series":
            return rows if scope == Scope() else f"from ({rows}) where series in (select series from series)"
        if view.per == "dataset" and scope.dataset is not None:
            return f"from ({rows}) where dataset = {literal(scope.dataset)}"
        return f"from ({rows}) where {among('site', scope.sites)}" if scope.sites else rows

    return query


def _owners(connection: duckdb.DuckDBPyConnection, scope: Scope, per: str | None) -> set[Owner] | None:
    """Return those whose results make up a view's rows in a scope, or None where the scope cuts across them."""
    is_whole = not scope.sites and scope.dataset is None
    if per is None:
        return {WHOLE} if is_whole else None
    if per in ("site", "pair"):
        query = f"select site, null from stored_sites where {among('site', scope.sites) if scope.sites else 'true'}"
        return set(connection.execute(query).fetchall()) if scope.dataset is None else None
    if per == "dataset":
        if scope.dataset is not None:
            return {(None, scope.dataset)}
        return set(connection.execute("select null, dataset from loads where dataset is not null").fetchall())
    # A series belongs to its site, and without one to its dataset.
    among_them = "true"
    if scope.dataset is not None:
        among_them = f"dataset = {literal(scope.dataset)} or {among('site', scope.sites)}"
    elif scope.sites:
        among_them = f"site is null or {among('site', scope.sites)}"
    query = f"select distinct site, if(site is null, dataset, null) from stored_series where {among_them}"
    return set(connection.execute(query).fetchall())


def forget(
    connection: duckdb.DuckDBPyConnection, sites: Collection[str] | None = None, datasets: Collection[str] | None = None
) -> None:
    """Delete the results of these sites and datasets, and those that combine them with others. None stands for all."""
    of_sites = "site is not null" if sites is None else among("site", sites)
    of_datasets = "dataset is not null" if datasets is None else among("dataset", datasets)
    delete_results(connection, f"{of_sites} or {of_datasets} or (site is null and dataset is null)")


def delete_results(connection: duckdb.DuckDBPyConnection, condition: str) -> None:
    """Delete the results of the rows of windetl_store.refreshes that meet a condition."""
    gone = f"(from windetl_store.refreshes where {condition})"
    if not connection.execute(f"select count(*) from {gone}").fetchall()[0][0]:
        return
    owned = {
        "site": f"site in (select site from {gone})",
        "dataset": f"site is null and dataset in (select dataset from {gone})",
        "series": f"series in (select unnest(series) from {gone})",
        "whole": f"exists (from {gone} where site is null and dataset is null)",
    }
    tables = result_tables(connection)
    for name, owners in connection.execute("select name, owners from windetl_store.result_tables").fetchall():
        if name in tables:
            connection.execute(
                f"delete from results.{identifier(name)} where {' or '.join(f'({owned[o]})' for o in owners)}"
            )
    connection.execute(f"delete from windetl_store.refreshes where {condition}")


def drop_results(connection: duckdb.DuckDBPyConnection) -> None:
    """Drop all results with their tables, whose columns may have changed."""
    for name in result_tables(connection):
        connection.execute(f"drop table results.{identifier(name)}")
    connection.execute("delete from windetl_store.result_tables; delete from windetl_store.refreshes")
