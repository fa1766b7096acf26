"""Reads what a site has of a source, and stores what was fetched."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from windetl.database.scope import Scope
from windetl.database.session import Row, Session
from windetl.errors import WindetlError
from windetl.fetching.products import RECENT, Node, Product
from windetl.loading.aside import set_aside
from windetl.loading.kinds import find_kind
from windetl.loading.load import load_files, progress_for
from windetl.loading.losses import count_losses
from windetl.loading.options import read_options
from windetl.loading.planning import site_position
from windetl.loading.request import LoadRequest
from windetl.loading.sources import Source, find_sources
from windetl.loading.summary import LoadSummary, summarise
from windetl.loading.unload import remove_load, renumber
from windetl.readers.model import QUANTITIES
from windetl.wording import quoted

# What marks a fetched load, as a line of `loads.understood`. Reports print the rest of that line.
_CREDIT = "credit: "
_LOADS = f"""
select load_id, dataset, parse_filename(file) as name, sha256,
    len(list_filter(understood, lambda line: starts_with(line, '{_CREDIT}'))) > 0 as is_fetched
from loads where kind = 'reanalysis' and site = ? order by load_id
"""
_WHOLE_DAYS = """
select parse_filename(file), list(day) from (
    select load_id, ts::date as day from readings where load_id in (select unnest(?::integer[]))
    group by all having count(distinct ts) >= 24
) join loads using (load_id) group by all
"""
# A short reference does not bound the long-term window.
_YEARS = """
select
    any_value(c.long_term_years) as window_years,
    coalesce(any_value(c.long_term_end_year), min(year(s.last_ts + interval 1 day) - 1) filter (
        where s.kind = 'model' and s.dataset != $2 and 2 * date_diff('year', s.first_ts, s.last_ts) >= c.long_term_years
    )) as window_end_year,
    least(
        min(year(s.first_ts)) filter (where s.is_measured),
        (select min(year(start_ts + interval 1 day)) from meter_periods where site = $1)
    ) as first_measured_year
from site_settings as c left join site_series as s using (site) where site = $1
"""
# The loads with no reading in force, and whether each has a quantity that its successors lack, or other values.
_SUPERSEDED = f"""
select o.load_id, bool_or(not list_has_all(new.quantities, old.quantities)) as is_needed,
    bool_or({" or ".join(f"o.{q} is not null and o.{q} is distinct from r.{q}" for q in QUANTITIES)}) as differs
from overlapped_readings as o
join readings as r on (r.series_id, r.ts) = (o.series_id, o.ts)
join load_series as old on (old.load_id, old.series_id) = (o.load_id, o.series_id)
join load_series as new on (new.load_id, new.series_id) = (r.load_id, r.series_id)
where o.load_id in (select unnest(?::integer[]) except select load_id from readings)
group by all order by 1
"""


@dataclass(frozen=True)
class Holdings:
    """A site as a fetch finds it.

    `days` are each node's whole days that are past revision, and `newest` has the
    hash that each file had when it was last loaded.
    """

    dataset: str
    position: tuple[float, float]
    days: dict[Node, set[date]]
    newest: dict[str, str]
    window_years: int
    window_end_year: int | None
    first_measured_year: int | None


def read_holdings(session: Session, product: Product, site: str, reserved: Collection[str] = ()) -> Holdings:
    """Return what the site has. The datasets that are `reserved` are for the user's own files."""
    try:
        session.require_site(site)
    except WindetlError as error:
        raise WindetlError(error.reason, option="site") from None
    if (position := site_position(session, site)) is None:
        raise WindetlError(
            f"Site {site} has no position to fetch for. Load its asset table, or give it the settings lat and lon: "
            f"windetl site {quoted(site)} --set lat=48.45 --set lon=5.59",
            option="site",
        )
    dataset, loads = _dataset(session, product, site, reserved)
    days: dict[Node, set[date]] = {node: set() for load in loads if (node := product.node_of(load["name"]))}
    settled = [load["load_id"] for load in loads if not load["name"].endswith(RECENT)]
    for name, whole in session.execute(_WHOLE_DAYS, [settled]).fetchall():
        if node := product.node_of(name):
            days[node].update(whole)
    with session.scoped(Scope.of(site)):
        [years] = session.rows(_YEARS, [site, dataset])
    return Holdings(dataset, position, days, {load["name"]: load["sha256"] for load in loads}, **years)


def _dataset(session: Session, product: Product, site: str, reserved: Collection[str]) -> tuple[str, list[Row]]:
    """Return the dataset that the source goes into, and its loads. It never shares one with the user's own files."""
    loads = session.rows(_LOADS, [site])
    ours = [load for load in loads if load["is_fetched"] and product.node_of(load["name"])]
    if ours:
        dataset = ours[-1]["dataset"]
        if other := next((load for load in loads if load["dataset"] == dataset and load not in ours), None):
            raise WindetlError(
                f"Dataset {dataset} of site {site} holds fetched files, and also {other['name']}, which a fetch could "
                f"overwrite. Load that under another dataset's name, and `windetl unload {other['load_id']}`."
            )
        return dataset, [load for load in ours if load["dataset"] == dataset]
    # A site's own dataset would also hide the nodes that it has from a grid of that name.
    rows = session.execute("select distinct dataset from loads where site is null and dataset is not null").fetchall()
    taken = {name.casefold() for name in (*reserved, *(load["dataset"] for load in loads), *(row[0] for row in rows))}
    names = (product.name, product.other_name, *(f"{product.other_name}-{n + 2}" for n in range(len(taken))))
    return next(name for name in names if name not in taken), []


def store(
    session: Session, product: Product, site: str, paths: list[Path], credit: str, reserved: Collection[str] = ()
) -> list[LoadSummary]:
    """Load replies in one transaction, and take out the earlier ones that they wholly replace."""
    sources = find_sources(paths)
    with progress_for(sources) as show, session.transaction():
        dataset, before = _dataset(session, product, site, reserved)
        request = LoadRequest("reanalysis", site, dataset, read_options(product.options))
        made = {load_id: job.own[0] for load_id, job in load_files(session, sources, request, show).made.items()}
        session.execute(
            "update loads set understood = list_append(understood, ?) where list_contains(?::integer[], load_id)",
            [_CREDIT + credit, list(made)],
        )
        made |= _bring_forward(session, [source for source in sources if source not in made.values()], site, dataset)
        if made:
            _retire(session, [load["load_id"] for load in before])
            show("Checking", 1)
            session.forget_results(site, dataset)
            session.recompute([site], {find_kind("reanalysis").changes})
        count_losses(session)
        return [summarise(session, load_id, source.path, is_new=True) for load_id, source in made.items()]


def _bring_forward(session: Session, sources: list[Source], site: str, dataset: str) -> dict[int, Source]:
    """Where a service has gone back to an earlier reply, let the load of that win again."""
    moved = {}
    for source in sources:
        loads = [
            load
            for load in session.rows(_LOADS, [site])
            if (load["dataset"], load["name"]) == (dataset, source.path.name)
        ]
        for load in loads[:-1]:
            if load["sha256"] == source.sha256:
                moved[renumber(session, load["load_id"])] = source
    return moved


def _retire(session: Session, load_ids: list[int]) -> None:
    """Drop a load whose every value a later one repeats. One whose values were revised is set aside."""
    for load in session.rows(_SUPERSEDED, [load_ids]):
        if load["is_needed"]:
            continue
        if load["differs"]:
            set_aside(session, load["load_id"], "the service revised its values")
        else:
            remove_load(session, load["load_id"])
