"""Hands a site's IEA Task 43 metadata to the reader of its mast files."""

from dataclasses import replace

from windetl.database.session import Session
from windetl.readers.model import ReadOptions, Sensor


def with_mast_sensors(session: Session, kind: str, site: str | None, options: ReadOptions) -> ReadOptions:
    """Return the options that a reader gets: for a mast, with what is stored about the site's sensors."""
    if kind != "mast":
        return options
    rows = session.rows("select * exclude (site) from mast_sensor_periods where site = ? order by asset", [site])
    return replace(options, sensors=tuple(Sensor(**row) for row in rows))
