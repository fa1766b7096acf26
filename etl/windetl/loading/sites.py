"""Creates sites and stores their settings."""

import difflib
from collections.abc import Mapping

from windetl.database.session import Session
from windetl.database.settings import find_setting
from windetl.database.sqltext import Scalar
from windetl.errors import WindetlError
from windetl.progress import say
from windetl.wording import quoted


def check_name(name: str | None, option: str | None = None) -> None:
    """Refuse a site or dataset name that could not be shown or typed again. `option` is what gave it, if anything."""
    if not isinstance(name, str) or not name or name != name.strip() or not name.isprintable():
        giver = f"--{option}" if option else "The site"
        raise WindetlError(
            f"{giver} needs a name: text, with no spaces around it and no control characters.", option=option
        )


def add_site(session: Session, site: str) -> None:
    """Create the site unless it exists."""
    if site not in (sites := session.sites()):
        hint_if_near("site", site, sites)
        session.execute("insert into stored_sites values (?)", [site])


def hint_if_near(noun: str, name: str, known: list[str]) -> None:
    """Tell of a new name that may be a slip for a known one."""
    folded = {other.casefold(): other for other in known}
    if name not in known and (near := difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=0.75)):
        say(
            f"The {noun} {name} is new. Did you mean {folded[near[0]]}? "
            f"If so, `windetl {noun} {quoted(name)} --delete` removes the new one."
        )


def sites_using(session: Session, site: str | None, dataset: str | None) -> list[str]:
    """Return the sites that a load bears on: its own, or those that use nodes of its dataset."""
    if site is not None:
        return [site]
    rows = session.execute(
        "select distinct n.site from site_nodes as n join stored_series as s using (series_id) where s.dataset = ?",
        [dataset],
    ).fetchall()
    return [name for (name,) in rows]


def set_settings(session: Session, site: str, values: Mapping[str, Scalar]) -> bool:
    """Store settings, creating the site if need be, and tell whether any changed. None or "" restores a default."""
    check_name(site)
    wanted = {}
    for key, value in values.items():
        setting = find_setting(key)
        wanted[key] = None if value is None or value == "" else _as_text(setting.parse(value))
    stored = dict(session.execute("select key, value from stored_settings where site = ?", [site]).fetchall())
    changes = {key: text for key, text in wanted.items() if stored.get(key) != text}
    with session.transaction():
        add_site(session, site)
        for key, text in changes.items():
            session.execute("delete from stored_settings where site = ? and key = ?", [site, key])
            if text is not None:
                session.execute("insert into stored_settings values (?, ?, ?)", [site, key, text])
        if changes:
            session.recompute([site])
    return bool(changes)


def _as_text(value: Scalar) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value).lower() if isinstance(value, bool) else str(value)
