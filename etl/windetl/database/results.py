"""`windetl refresh`: computes the views that need Python, and stores their rows in the schema `results`."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from windetl.database import freshness
from windetl.database.checks import findings_view
from windetl.database.copies import comment_columns
from windetl.database.definitions import Definition
from windetl.database.freshness import WHOLE, Owner
from windetl.database.scope import Scope
from windetl.database.session import Session
from windetl.database.sqltext import identifier, literal
from windetl.errors import WindetlError
from windetl.progress import progress_bar

# These have a row for each window, and are quick to compute from the results that are stored.
_TOO_LONG = frozenset({"modelled_power"})


@dataclass
class Refreshed:
    """The sites and datasets whose results were stored now, and the number that were current already."""

    sites: list[str] = field(default_factory=list)
    datasets: list[str] = field(default_factory=list)
    n_current: int = 0


def fitted_views(session: Session) -> list[Definition]:
    """Return the views whose rows are stored."""
    known = session.known
    views = (view for name, view in known.definitions.items() if name in known.needing_python and name not in _TOO_LONG)
    return [view for view in views if view.object_type == "view" and not view.is_intermediate]


def refresh(session: Session, sites: Collection[str] | None = None, datasets: Collection[str] = ()) -> Refreshed:
    """Store the results that are absent: of these sites and datasets, or with no sites given, of all.

    Each site and dataset is stored in a transaction of its own.
    """
    for name in sites or ():
        session.require_site(name)
    owners: list[Owner] = [(site, None) for site in (session.sites() if sites is None else sites)]
    owners += [(None, dataset) for dataset in session.datasets() if sites is None or dataset in datasets]
    fresh = freshness.current(session.connection, session.known)
    done = Refreshed(n_current=len(fresh.intersection(owners)))
    if {(site, None) for site in session.sites()} | {(None, name) for name in session.datasets()} <= {*owners, *fresh}:
        owners.append(WHOLE)
    wanted = [owner for owner in owners if owner not in fresh]
    with progress_bar() as show:
        for number, (site, dataset) in enumerate(wanted):
            show(f"Results of {site or dataset or 'the whole warehouse'}", number / len(wanted))
            _store(session, site, dataset)
            done.sites += filter(None, [site])
            done.datasets += filter(None, [dataset])
    return done


def _owners(view: Definition) -> list[str]:
    """Return what the rows of a view belong to."""
    if view.name == "findings":
        return ["site", "dataset"]
    return [{"site": "site", "pair": "site", "series": "series"}.get(view.per or "", "whole")]


def _store(session: Session, site: str | None, dataset: str | None) -> None:
    own = f"site is not distinct from {literal(site)}" + (f" and dataset = {literal(dataset)}" if dataset else "")
    series = f"select series from stored_series where {own if site or dataset else 'false'}"
    conditions = {"site": own, "series": f"series in ({series})"} if site else {"whole": "true"}
    if dataset:
        conditions = {"dataset": own} | ({"series": f"series in ({series})"} if session.value(series) else {})
    sources = {
        view: (findings_view("dataset") if sort == "dataset" else view, conditions[sort])
        for view, sorts in ((view.name, _owners(view)) for view in fitted_views(session))
        for sort in sorts
        if sort in conditions
    }
    with session.scoped(Scope.of(site, dataset)):
        session.prepare(
            [f"from {source}" for source, _ in sources.values()], materialize=[s for s, _ in sources.values()]
        )
        with session.transaction():
            earlier = f"site is not distinct from {literal(site)} and dataset is not distinct from {literal(dataset)}"
            freshness.delete_results(session.connection, earlier)
            _make_tables(session, [(name, source) for name, (source, _) in sources.items()])
            for name, (source, condition) in sources.items():
                session.connection.execute(f"insert into results.{identifier(name)} from {source} where {condition}")
            session.connection.execute(
                f"insert into windetl_store.refreshes values (?, ?, array({series}), ?, now()::timestamp)",
                [site, dataset, session.known.fingerprint],
            )


def _make_tables(session: Session, wanted: Iterable[tuple[str, str]]) -> None:
    connection = session.connection
    ours = freshness.result_tables(connection)
    connection.execute("create schema if not exists results")
    listing = """select lower(table_name) from duckdb_tables() where schema_name = 'results'
        union all select lower(view_name) from duckdb_views() where schema_name = 'results'"""
    taken = {name for (name,) in connection.execute(listing).fetchall()}
    new = {name: source for name, source in wanted if name not in ours}
    if clashes := sorted(taken.intersection(new)):
        raise WindetlError(f"results.{clashes[0]} is your own, and windetl would store results there. Rename it.")
    for name, source in new.items():
        view = session.known.definitions[name]
        connection.execute(
            f"""create table results.{identifier(name)} as from {source} limit 0;
            comment on table results.{identifier(name)} is {literal(view.description)};
            delete from windetl_store.result_tables where name = {literal(name)}"""
        )
        connection.execute("insert into windetl_store.result_tables values (?, ?)", [name, _owners(view)])
    comment_columns(connection, session.known, {f"results.{name}" for name in new})
