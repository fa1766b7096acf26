"""Which loads hold a project's files, and which of them are out of turn."""

import json

from windetl.database.session import Session
from windetl.loading.request import LoadRequest
from windetl.operation.inbox import Arrival
from windetl.readers.model import PROVISIONAL


class Holdings:
    """The loads of one kind, site and dataset as they are now, by the contents and options of their files.

    Grid files that are read together share a load, and a mask may serve several.
    """

    def __init__(self, session: Session, request: LoadRequest) -> None:
        self._parts: dict[tuple[str, str], dict[int, str | None]] = {}
        self._cut_around: dict[int, list[float] | None] = {}
        self._provisional: set[int] = set()
        rows = session.execute(
            "select load_id, sha256, options, part, contains(understood::varchar, ?) from loads "
            "where kind = ? and site is not distinct from ? and dataset is not distinct from ?",
            [PROVISIONAL, request.kind, request.site, request.dataset],
        )
        for load_id, sha256, text, part, is_provisional in rows.fetchall():
            if is_provisional:
                self._provisional.add(load_id)
            options = json.loads(text)
            self._cut_around[load_id] = options.pop("around", None)
            self._parts.setdefault((sha256, json.dumps(options, sort_keys=True)), {})[load_id] = part
        self.position: list[float] | None = None
        if request.kind == "reanalysis":
            place = session.value(
                "select [lat, lon] from sites where site = ? and lat + lon is not null", [request.site]
            )
            self.position = place and [round(degrees, 2) for degrees in place]

    def of(self, sha256: str, options: str) -> dict[int, str | None]:
        """Return the loads that read these bytes with these options, and the `part` that they played."""
        return self._parts.get((sha256, options), {})

    def has_moved(self, arrival: Arrival) -> bool:
        """Tell whether this is a grid that was cut around another position than the site has now."""
        return any(self._cut_around[i] not in (None, self.position) for i in self.of(arrival.sha256, arrival.options))

    def in_turn(self, arrivals: list[Arrival]) -> list[int]:
        """Return the loads of these files in the order of each one's first file, but provisional data before all."""
        own = [i for a in arrivals for i, part in sorted(self.of(a.sha256, a.options).items()) if part != "support"]
        return sorted(dict.fromkeys(own), key=lambda load_id: load_id not in self._provisional)


def overtaken(session: Session, load_ids: list[int]) -> set[int]:
    """Given loads in the order they should have, return those to load again so that the right one wins everywhere."""
    if load_ids == sorted(load_ids):
        return set()
    turns = {load_id: turn for turn, load_id in enumerate(load_ids)}
    behind: set[int] = set()
    rivals = [(a, b) for a, b in _rivals(session, load_ids) if turns[a] < turns[b]]
    for earlier, later in sorted(rivals, key=lambda pair: turns[pair[1]]):
        if earlier > later or earlier in behind:
            behind.add(later)
    return behind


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
