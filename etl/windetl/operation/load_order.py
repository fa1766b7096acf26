"""Puts a project's loads in the order of their files, so that the right one wins where they overlap."""

from windetl.database.session import Session
from windetl.loading.unload import renumber


def renumber_in_order(session: Session, load_ids: list[int]) -> dict[int, int]:
    """Give a new, higher id to each load that should win over a rival with a higher one. Return the new ids by the old.

    `load_ids` are in the order that the loads should have, the winner last.
    """
    if load_ids == sorted(load_ids):
        return {}
    places = {load_id: place for place, load_id in enumerate(load_ids)}
    behind: set[int] = set()
    rivals = [(a, b) for a, b in _rivals(session, load_ids) if places[a] < places[b]]
    for earlier, later in sorted(rivals, key=lambda pair: places[pair[1]]):
        if earlier > later or earlier in behind:
            behind.add(later)
    return {load_id: renumber(session, load_id) for load_id in load_ids if load_id in behind}


def _rivals(session: Session, load_ids: list[int]) -> list[tuple[int, int]]:
    """Return the pairs whose order matters: they hold one series at the same time, or describe it differently.

    Loads with no series, such as asset tables, can all contradict each other.
    """
    return session.execute(
        """with own as (select unnest(?::integer[]) as load_id),
        spans as (
            select load_id, min(first_ts) as first_ts, max(last_ts) as last_ts,
                list(series_id order by series_id) as ids,
                hash(list((lat, lon, height_m, rated_kw, attributes) order by series_id)) as described
            from load_series semi join own using (load_id) group by load_id
        ),
        loaded as (from own left join spans using (load_id))
        select a.load_id, b.load_id from loaded as a cross join loaded as b
        where case
            when a.ids is null or b.ids is null then true
            when a.described != b.described or (a.first_ts <= b.last_ts and b.first_ts <= a.last_ts)
                then list_has_any(a.ids, b.ids)
        end""",
        [load_ids],
    ).fetchall()
