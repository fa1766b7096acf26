"""Decides which stored series each series of a file is, and names the new ones."""

import difflib
from pathlib import Path

import pyarrow as pa

from windetl.database.arrow_tables import registered
from windetl.database.session import Session
from windetl.readers.model import SeriesSpec, TimeSeries

# Two files hold the same node when nearly all the speeds they share agree this closely, m/s: a second download, or a
# copy rounded to one decimal.
_SAME_NODE_MS = 0.051
_WANTED_SCHEMA = pa.schema(
    {"position": pa.int32(), "member": pa.int32(), "height_m": pa.float64(), "level_hpa": pa.float64()}
    | dict.fromkeys(("series", "kind", "asset"), pa.string())
)


def series_ids(session: Session, path: Path, site: str | None, dataset: str | None, content: TimeSeries) -> list[int]:
    """Return the id of each series of `content`, creating the series that are new."""
    specs = content.series
    assets = [_position_name(spec.lat, spec.lon) if spec.kind == "model" else None for spec in specs]
    assets = [asset or spec.asset for asset, spec in zip(assets, specs, strict=True)]
    if None in assets:
        content.batches = list(content.batches)
        node = _unplaced_node(session, path, site, dataset, content)
        assets = [asset or node for asset in assets]
    wanted = {
        "position": range(len(specs)),
        "series": [_name(site, dataset, asset, spec) for asset, spec in zip(assets, specs, strict=True)],
        "kind": [spec.kind for spec in specs],
        "asset": assets,
        "member": [spec.member for spec in specs],
        # A turbine or a sensor stays the same series when a later file or an asset table gives its height.
        "height_m": [spec.height_m if spec.kind == "model" else None for spec in specs],
        "level_hpa": [spec.level_hpa for spec in specs],
    }
    with registered(session, wanted=pa.table(wanted, schema=_WANTED_SCHEMA)):
        return _find_or_create(session, site, dataset)


def _find_or_create(session: Session, site: str | None, dataset: str | None) -> list[int]:
    matching = """
        from wanted as w left join stored_series as s
            on s.kind = w.kind and s.asset = w.asset
            and s.site is not distinct from $1 and s.dataset is not distinct from $2
            and s.member is not distinct from w.member and s.level_hpa is not distinct from w.level_hpa
            and if(s.kind = 'model', s.height_m, null) is not distinct from w.height_m"""
    lookup = f"select s.series_id {matching} order by w.position"
    if (None,) in (rows := session.execute(lookup, [site, dataset]).fetchall()):
        session.execute(
            f"""insert into stored_series by name
            select w.* exclude (position) replace (
                -- Slashes in users' names can make two series spell alike.
                if(w.series in (select series from stored_series),
                    w.series || ' #' || nextval('series_ids'), w.series) as series
            ), $1 as site, $2 as dataset
            {matching} where s.series_id is null
            qualify row_number() over (partition by w.series order by w.position) = 1
            order by w.position""",
            [site, dataset],
        )
        rows = session.execute(lookup, [site, dataset]).fetchall()
    return [series_id for (series_id,) in rows]


def _position_name(lat: float | None, lon: float | None) -> str | None:
    """Name a model node after its position, to about 100 m."""
    if lat is None or lon is None:
        return None
    lat, lon = round(lat, 3), round(lon, 3)
    return f"{abs(lat):g}{'S' if lat < 0 else 'N'} {abs(lon):g}{'W' if lon < 0 else 'E'}"


def _name(site: str | None, dataset: str | None, asset: str | None, spec: SeriesSpec) -> str:
    parts = [site, dataset, asset]
    if spec.kind == "model":
        parts += [
            None if spec.height_m is None else f"{spec.height_m:g}m",
            None if spec.level_hpa is None else f"{spec.level_hpa:g}hPa",
            None if spec.member is None else f"member{spec.member}",
        ]
    return "/".join(part for part in parts if part)


def _unplaced_node(session: Session, path: Path, site: str | None, dataset: str | None, content: TimeSeries) -> str:
    """Name the node of a file that gives no position.

    It is a stored node whose speeds it repeats, else one that it continues in time, else a new node named after the
    file. It is never a correction: different values at the same times mean another node.
    """
    stem = path.name.removesuffix(".gz").rpartition(".")[0] or path.name
    scope = "s.kind = 'model' and s.lat is null and s.site is not distinct from $1 and s.dataset = $2"
    stored = session.execute(f"select distinct asset from stored_series as s where {scope} order by 1", [site, dataset])
    nodes: list[str] = [node for (node,) in stored.fetchall()]
    if not nodes:
        return stem
    levels = [
        {"series_index": i, "height_m": s.height_m, "level_hpa": s.level_hpa} for i, s in enumerate(content.series)
    ]
    incoming = pa.concat_tables(content.batches, promote_options="permissive")
    with registered(session, levels=pa.Table.from_pylist(levels), incoming=incoming):
        agreement = dict(
            session.execute(
                f"""select s.asset, avg((abs(r.speed_ms - i.speed_ms) <= {_SAME_NODE_MS})::integer)
                from readings as r
                join stored_series as s on r.series_id = s.series_id
                join levels as l
                    on s.height_m is not distinct from l.height_m and s.level_hpa is not distinct from l.level_hpa
                join incoming as i on i.series_index = l.series_index and i.ts = r.ts
                where {scope} and r.speed_ms is not null and i.speed_ms is not null group by s.asset""",
                [site, dataset],
            ).fetchall()
        )
    repeated = [node for node in nodes if agreement.get(node, 0) >= 0.99]
    if candidates := repeated or [node for node in nodes if node not in agreement]:
        return max(candidates, key=lambda node: difflib.SequenceMatcher(None, node, stem).ratio())
    return next(name for n in range(1, len(nodes) + 2) if (name := f"{stem} ({n})".removesuffix(" (1)")) not in nodes)
