"""Finds the loads whose files would be read differently today."""

from collections.abc import Container
from pathlib import Path

from windetl.database.session import Row, Session
from windetl.loading.kinds import KINDS

_OUTDATED = """
with readers as (select unnest(?::varchar[]) as kind, unnest(?::integer[]) as version),
described as (from loads semi join stored_mast_sensors using (load_id))
select load_id, l.kind, l.site, l.dataset, l.file, l.sha256, l.size_bytes, case
    when coalesce(n.reader_version, 1) < r.version then 'an older reader made it'
    when l.kind = 'mast' and load_id not in (select load_id from described)
        and l.loaded_at < (select max(d.loaded_at) from described as d where d.site = l.site)
        then 'its IEA Task 43 metadata came later'
end as reason
from loads as l join readers as r using (kind) left join windetl_store.load_notes as n using (load_id)
where reason is not null and not coalesce(n.is_edited, false)
order by load_id, l.part nulls first
"""


def _files_by_load(session: Session) -> dict[int, list[Row]]:
    loads: dict[int, list[Row]] = {}
    for row in session.rows(_OUTDATED, [list(KINDS), [kind.version for kind in KINDS.values()]]):
        loads.setdefault(row["load_id"], []).append(row)
    return loads


def outdated_among(session: Session, hashes: Container[str]) -> set[int]:
    """Return the outdated loads that the files with these hashes can make again, with none of theirs missing."""
    return {load_id for load_id, files in _files_by_load(session).items() if all(f["sha256"] in hashes for f in files)}


def list_outdated(session: Session) -> list[Row]:
    """Return a row for each file of the outdated loads whose files are all still in place."""
    return [
        {key: file[key] for key in ("load_id", "kind", "site", "dataset", "file")}
        | {"advice": f"{file['reason']}: load it again, with the same options"}
        for files in _files_by_load(session).values()
        if all(map(_is_in_place, files))
        for file in files
    ]


def _is_in_place(file: Row) -> bool:
    try:
        return bool(Path(file["file"]).stat().st_size == file["size_bytes"])
    except OSError:
        return False
