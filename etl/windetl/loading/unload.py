"""Takes a load out of the warehouse again."""

from windetl.database.session import Row, Session
from windetl.database.sqltext import identifier
from windetl.errors import WindetlError
from windetl.loading.overlaps import withdraw
from windetl.loading.readings import summarise_series
from windetl.loading.sites import sites_using


def unload(session: Session, load_id: int) -> Row:
    """Undo a load, bringing back any values it replaced, and return its row of `loads`."""
    found = session.rows("select * from loads where load_id = ? order by part nulls first", [load_id])
    if not found:
        raise WindetlError(f"The warehouse has no load {load_id}. `windetl status` lists the loads.")
    load = found[0]
    with session.transaction():
        touched = set(sites_using(session, load["site"], load["dataset"]))
        remove_load(session, load_id)
        session.refresh(sorted(touched.union(sites_using(session, load["site"], load["dataset"]))))
    return load


def remove_load(session: Session, load_id: int) -> None:
    """Delete all that a load stored. The caller holds the transaction, and refreshes the sites afterwards."""
    rows = session.execute("select series_id from load_series where load_id = ?", [load_id]).fetchall()
    withdraw(session, load_id)
    stored = session.execute(
        "select table_name from duckdb_columns() semi join duckdb_tables() using (table_oid) "
        "where column_name = 'load_id' and starts_with(table_name, 'stored_')"
    ).fetchall()
    for table in ["load_series", "rejected_rows", "loads", *(name for (name,) in stored)]:
        session.execute(f"delete from {identifier(table)} where load_id = ?", [load_id])
    summarise_series(session, [series_id for (series_id,) in rows])
