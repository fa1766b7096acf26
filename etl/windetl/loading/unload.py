"""Takes a load out of the warehouse again."""

from windetl.database.session import Row, Session
from windetl.errors import WindetlError
from windetl.loading.overlaps import withdraw
from windetl.loading.readings import summarise_series
from windetl.loading.sites import sites_using

# The tables in which a load has rows, beside its readings.
LOAD_TABLES = (
    *("loads", "load_series", "rejected_rows", "windetl_store.load_notes"),
    *("stored_assets", "stored_power_curves", "stored_exclusions", "stored_mast_sensors", "stored_terrain"),
    *("stored_atlas_sums", "stored_atlas_bins"),
    *("windetl_store.grid_readings", "windetl_store.meter_readings", "windetl_store.status_events"),
)


def unload(session: Session, load_id: int) -> Row:
    """Undo a load, bringing back any values it replaced, and return its row of `loads`."""
    found = session.rows("select * from loads where load_id = ? order by part nulls first", [load_id])
    if not found:
        raise WindetlError(f"The warehouse has no load {load_id}. `windetl status` lists the loads.")
    load = found[0]
    with session.transaction():
        touched = set(sites_using(session, load["site"], load["dataset"]))
        remove_load(session, load_id)
        session.recompute(sorted(touched.union(sites_using(session, load["site"], load["dataset"]))))
    return load


def remove_load(session: Session, load_id: int) -> None:
    """Delete all that a load stored. The caller holds the transaction, and recomputes the sites afterwards."""
    for site, dataset in session.execute(
        "select distinct site, dataset from loads where load_id = ?", [load_id]
    ).fetchall():
        session.forget_results(site, dataset)
    rows = session.execute("select series_id from load_series where load_id = ?", [load_id]).fetchall()
    withdraw(session, load_id)
    for table in LOAD_TABLES:
        session.execute(f"delete from {table} where load_id = ?", [load_id])
    summarise_series(session, [series_id for (series_id,) in rows])
