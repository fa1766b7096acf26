"""What a load tells the user."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from windetl.database.session import Session


@dataclass(frozen=True)
class LoadSummary:
    """The outcome for one file.

    Rows are the file's: `rows_read` is `rows_stored` plus `rows_rejected`. Readings are the warehouse's, one for each
    series and time, so a row with three heights gives three. `flags` counts readings by flag. A file that was read
    together with another names it in `part_of`, and leaves the counts to that one.
    """

    path: Path
    load_id: int
    is_new: bool
    understood: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    rows_read: int = 0
    rows_stored: int = 0
    rows_rejected: int = 0
    values_changed: int = 0
    series: list[str] = field(default_factory=list)
    steps_s: list[int] = field(default_factory=list)
    first_ts: datetime | None = None
    last_ts: datetime | None = None
    readings: int = 0
    readings_flagged: int = 0
    flags: dict[str, int] = field(default_factory=dict)
    part_of: Path | None = None


def summarise(session: Session, load_id: int, path: Path, *, is_new: bool) -> LoadSummary:
    """Read a load's outcome back from the warehouse."""
    if not is_new:
        return LoadSummary(path, load_id, is_new)
    [row] = session.rows(
        f"""with flagged as (
            select flag_bits, count(*) as n from readings where load_id = {load_id} and flag_bits != 0 group by all
        ),
        by_flag as (
            select d.flag, sum(f.n) as n
            from flagged as f join flag_definitions as d on f.flag_bits & d.flag_bits != 0 group by all
        ),
        held as (
            select coalesce(list(s.series order by s.series_id), []) as series,
                coalesce(list_sort(list_distinct(list(l.step_s))), []) as steps_s,
                min(l.first_ts) as first_ts, max(l.last_ts) as last_ts, coalesce(sum(l.n_readings), 0) as readings
            from load_series as l join stored_series as s using (series_id) where l.load_id = {load_id}
        )
        select understood, assumed, rows_read, rows_stored, rows_rejected, values_changed, held.*,
            (select coalesce(sum(n), 0) from flagged) as readings_flagged,
            (select coalesce(map(list(flag order by flag), list(n order by flag)), map {{}}) from by_flag) as flags
        from loads cross join held where load_id = {load_id} and part is null"""
    )
    return LoadSummary(path, load_id, is_new, **row)
