"""Writes a series' seasonally balanced wind climate in WAsP's observed wind climate (.tab) format."""

import calendar
import difflib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windetl.database.session import Row, Session
from windetl.database.sqltext import literal
from windetl.errors import WindetlError
from windetl.files import replacing
from windetl.fits.arrays import Floats
from windetl.version import __version__

_N_SECTORS = 12


@dataclass(frozen=True)
class WindClimate:
    """`shares` has a row for each 1 m/s bin and a column for each sector, and sums to one."""

    series: str
    lat: float | None
    lon: float | None
    height_m: float
    shares: Floats
    mean_speed_ms: float
    thin_months: list[str]
    undirected_share: float

    @property
    def warnings(self) -> list[str]:
        """What the user must know before relying on the file."""
        found = []
        if self.thin_months:
            found.append(f"The seasons are not fully balanced: too few data in {', '.join(self.thin_months)}.")
        if self.undirected_share >= 0.001:
            found.append(
                f"{self.undirected_share:.1%} of the speeds have no direction. They are shared among the sectors as "
                "the other speeds of their bin are."
            )
        if self.lat is None or self.lon is None:
            found.append("The position is unknown, and is written as 0, 0. Set the site's lat and lon.")
        return found


def read_wind_climate(session: Session, series: str) -> WindClimate:
    """Read `balanced_histogram` for a series, or say why it has no wind climate."""
    place = _describe(session, series)
    rows = session.rows(f"select * from balanced_histogram where series = {literal(series)}")
    if not any(row["sector"] for row in rows):
        raise WindetlError(f"{series}: has no valid speed with a direction, and a .tab file needs both.")
    # Column 0 takes the speeds that have no direction.
    weights = np.zeros((max(row["upper_speed_ms"] for row in rows), _N_SECTORS + 1))
    for row in rows:
        weights[row["upper_speed_ms"] - 1, row["sector"] or 0] += row["weight"]
    directed = weights[:, 1:]
    roses = np.where(directed.any(axis=1, keepdims=True), directed, directed.sum(axis=0))
    shares = roses / roses.sum(axis=1, keepdims=True) * weights.sum(axis=1, keepdims=True) / weights.sum()
    complete = {row["calendar_month"] for row in rows if row["complete"]}
    return WindClimate(
        series,
        place["lat"],
        place["lon"],
        place["height_m"],
        shares,
        mean_speed_ms=sum(row["mean_speed_ms"] * row["weight"] for row in rows) / weights.sum(),
        thin_months=[calendar.month_abbr[month] for month in range(1, 13) if month not in complete],
        undirected_share=weights[:, 0].sum() / weights.sum(),
    )


def _describe(session: Session, series: str) -> Row:
    found = session.rows(
        "select coalesce(s.lat, sites.lat) as lat, coalesce(s.lon, sites.lon) as lon, s.height_m, s.step_s "
        "from series as s left join sites on s.site = sites.site where s.series = ?",
        [series],
    )
    if not found:
        names = [row["series"] for row in session.rows("select series from series order by series")]
        near = [name for name in names if series.lower() in name.lower()] or difflib.get_close_matches(series, names)
        hint = f"Did you mean {' or '.join(map(repr, near[:3]))}?" if near else "`windetl status` lists them."
        raise WindetlError(f"The warehouse has no series {series!r}. {hint}")
    [place] = found
    if place["height_m"] is None:
        raise WindetlError(
            f"{series}: has no height, and a .tab file needs one. Load it with --height, or set hub_height_m."
        )
    if (place["step_s"] or 0) >= 86400:
        raise WindetlError(f"{series}: holds daily or longer values, whose distribution is too narrow for a .tab file.")
    return place


def write_tab(climate: WindClimate, path: Path) -> None:
    """Write a title, the place, the layout, the sectors' frequencies in %, then each bin's upper edge and ‰."""
    frequencies = climate.shares.sum(axis=0)
    per_mille = 1000 * climate.shares / np.where(frequencies > 0, frequencies, 1)
    balance = "not fully seasonally balanced" if climate.thin_months else "seasonally balanced"
    lines = [
        f"{' '.join(climate.series.split())}, {balance}, by windetl {__version__}",
        f"{climate.lat or 0:.5f} {climate.lon or 0:.5f} {climate.height_m:.2f}",
        f"{_N_SECTORS} 1.00 0.00",
        " " * 6 + "".join(f"{100 * frequency:9.3f}" for frequency in frequencies),
        *(f"{upper:6.2f}" + "".join(f"{value:9.3f}" for value in row) for upper, row in enumerate(per_mille, 1)),
    ]
    with replacing(path) as scratch:
        scratch.write_text("\n".join(lines) + "\n", encoding="ascii", errors="replace", newline="\r\n")
