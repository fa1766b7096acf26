"""Deletes or renumbers all the rows of a load. The caller holds the transaction, and recomputes the sites."""

from windetl.database.session import Session
from windetl.loading.overlaps import rebuild, withdraw
from windetl.loading.readings import summarise_series

# The tables in which a load has rows, beside its readings.
LOAD_TABLES = (
    *("loads", "load_series", "rejected_rows", "windetl_store.load_notes"),
    *("stored_assets", "stored_power_curves", "stored_exclusions", "stored_mast_sensors", "stored_terrain"),
    *("stored_atlas_sums", "stored_atlas_bins"),
    *("windetl_store.grid_readings", "windetl_store.meter_readings", "windetl_store.status_events"),
)


def remove_load(session: Session, load_id: int) -> None:
    """Delete all that a load stored. `aside.set_aside` keeps it instead."""
    for site, dataset in session.execute(
        "select distinct site, dataset from loads where load_id = ?", [load_id]
    ).fetchall():
        session.forget_results(site, dataset)
    rows = session.execute("select series_id from load_series where load_id = ?", [load_id]).fetchall()
    withdraw(session, load_id)
    for table in LOAD_TABLES:
        session.execute(f"delete from {table} where load_id = ?", [load_id])
    summarise_series(session, [series_id for (series_id,) in rows])


def renumber(session: Session, load_id: int) -> int:
    """Make a load the newest, so that it wins wherever it overlaps another, and return its new number."""
    new_id: int = session.value("select nextval('load_ids')")
    for table in (*LOAD_TABLES, "readings", "overlapped_readings", "windetl_store.set_aside"):
        session.execute(f"update {table} set load_id = ? where load_id = ?", [new_id, load_id])
    rebuild(session, new_id)
    rows = session.execute("select series_id from load_series where load_id = ?", [new_id]).fetchall()
    summarise_series(session, [series_id for (series_id,) in rows])
    return new_id
