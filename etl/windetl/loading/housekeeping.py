"""Renames and deletes sites and datasets."""

from typing import Literal

from windetl.database.ownership import MAIN_TABLES, STORE
from windetl.database.session import Row, Session
from windetl.errors import WindetlError
from windetl.loading.aside import destroy
from windetl.loading.sites import check_name, sites_using
from windetl.loading.unload import remove_load

Noun = Literal["site", "dataset"]


def subject(site: str | None, dataset: str | None) -> tuple[Noun, str]:
    """Return which of the two is given, and its name."""
    if (site is None) == (dataset is None):
        raise WindetlError("Give either a site or a dataset.")
    noun: Noun = "dataset" if site is None else "site"
    check_name(name := site or dataset, noun)
    return noun, str(name)


def contents(session: Session, noun: Noun, name: str) -> Row:
    """Return how many `loads`, `series`, `readings`, `settings` and loads `set_aside` it has, and its `projects`."""
    if not session.value(f"select count(*) from windetl_store.set_aside where {noun} = ?", [name]):
        (session.require_site if noun == "site" else session.require_dataset)(name)
    [row] = session.rows(
        f"""select (select count(distinct load_id) from loads where {noun} = $1) as loads,
            count(distinct series_id) as series, coalesce(sum(n_readings), 0) as readings,
            (select count(*) from stored_settings where site = $1 and {noun == "site"}) as settings,
            (select count(*) from windetl_store.set_aside where {noun} = $1) as set_aside,
            (select coalesce(list(distinct project), []) from windetl_store.project_files where {noun} = $1) as projects
        from load_series where load_id in (select load_id from loads where {noun} = $1)""",
        [name],
    )
    return row


def delete(session: Session, noun: Noun, name: str) -> Row:
    """Destroy a site or dataset with all that it has, set aside or not, and return its `contents`."""
    held = contents(session, noun, name)
    with session.transaction():
        touched = _forget_results(session, noun, name)
        destroy(session, _load_ids(session, "windetl_store.set_aside", noun, name))
        for load_id in _load_ids(session, "loads", noun, name):
            remove_load(session, load_id)
        derived = f"select series_id from stored_series where {noun} = ?"
        session.execute(f"delete from readings where series_id in ({derived})", [name])
        for table in _tables_with(session, noun):
            session.execute(f"delete from {table} where {noun} = ?", [name])
        if noun == "site":
            session.execute("delete from stored_project_state where topic = 'settings' and key = ?", [name])
        session.recompute(sorted(touched.intersection(session.sites())))
    return held


def rename(session: Session, noun: Noun, name: str, new: str) -> Row:
    """Give a site or dataset, and its series, another name, and return its `contents`.

    A site of that name which has only settings, as a project makes one, is taken over, and its settings win.
    """
    held = contents(session, noun, name)
    check_name(new, "rename")
    taken = (_load_ids(session, table, noun, new) for table in ("loads", "windetl_store.set_aside"))
    if new == name or any(taken):
        raise WindetlError(f"The warehouse has a {noun} {new!r} already. Choose another name, or delete that first.")
    with session.transaction():
        touched = _forget_results(session, noun, name)
        if noun == "site":
            _take_over(session, name, new)
        _rename_series(session, noun, name, new)
        for table in _tables_with(session, noun):
            session.execute(f"update {table} set {noun} = ? where {noun} = ?", [new, name])
        session.recompute([new] if noun == "site" else sorted(touched))
        if twice := session.value("select series from stored_series group by 1 having count(*) > 1"):
            raise WindetlError(f"Two series would be called {twice}. Choose another name.")
    return held


def _take_over(session: Session, name: str, new: str) -> None:
    for statement in (
        "delete from stored_settings where site = $1 and key in (select key from stored_settings where site = $2)",
        "delete from stored_sites where site = $2 and site != $1",
        """delete from stored_project_state where topic = 'settings' and key = $1
            and project in (select project from stored_project_state where topic = 'settings' and key = $2)""",
        "update stored_project_state set key = $2 where topic = 'settings' and key = $1",
    ):
        session.execute(statement, [name, new])


def _rename_series(session: Session, noun: Noun, name: str, new: str) -> None:
    """Rename the series, and the settings that name a series or a dataset."""
    before = "''" if noun == "site" else "coalesce(site || '/', '')"
    renamed = f"""(
        select series_id, series as old, {before} || $2 || substr(series, length({before} || $1) + 1) as new
        from stored_series where {noun} = $1 and starts_with(series, {before} || $1)
    )"""
    statements = [
        f"update stored_settings set value = r.new from {renamed} as r where key = 'yield_series' and value = r.old",
        f"update stored_series as s set series = r.new from {renamed} as r where s.series_id = r.series_id",
    ]
    if noun == "dataset":
        statements.append(
            """update stored_settings set value = array_to_string(
                list_transform(string_split(value, ','), lambda part: if(trim(part) = $1, $2, part)), ','
            ) where key = 'yield_datasets'"""
        )
    for statement in statements:
        session.execute(statement, [name, new])


def _forget_results(session: Session, noun: Noun, name: str) -> set[str]:
    """Drop the stored results that rest on it, and return the sites that do."""
    if noun == "site":
        for (dataset,) in session.execute("select distinct dataset from loads where site = ?", [name]).fetchall():
            session.forget_results(name, dataset)
        session.forget_results(name, None)
        return {name}
    session.forget_results(None, name)
    own = session.execute("select site from stored_series where dataset = ? and site is not null", [name]).fetchall()
    return {*sites_using(session, None, name), *(site for (site,) in own)}


def _load_ids(session: Session, table: str, noun: Noun, name: str) -> list[int]:
    rows = session.execute(f"select distinct load_id from {table} where {noun} = ? order by 1", [name])
    return [load_id for (load_id,) in rows.fetchall()]


def _tables_with(session: Session, column: Noun) -> list[str]:
    """Return windetl's own tables that have this column."""
    rows = session.execute(
        """select schema_name, table_name from duckdb_columns() semi join duckdb_tables() using (table_oid)
        where database_name = current_database() and column_name = ?""",
        [column],
    ).fetchall()
    return [f"{s}.{table}" for s, table in rows if s == STORE or (s == "main" and table in MAIN_TABLES)]
