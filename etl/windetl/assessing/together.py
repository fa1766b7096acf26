"""Judges the files of a site by each other: one may settle another, and some cannot both be the site's."""

import math
from collections import defaultdict
from dataclasses import replace

from windetl.assessing.room import File
from windetl.assessing.series import UNTOLD
from windetl.assessing.verdict import UNNAMED, Verdict, dataset_for

# Two positions further apart than this are two masts, degrees: about 200 m.
_SAME_PLACE_DEG = 0.002
# A grid without one of these holds no wind, and none follows from it.
_OF_WIND = {"u", "v", "speed", "sea_level_pressure"}


def settle(files: list[File], earlier: list[Verdict], site: str) -> None:
    """Change the verdicts of `files`. `earlier` are those on the files that the project has already."""
    _read_by_metadata(files, earlier)
    _share_date_order(files, earlier)
    _name_grids(files, earlier)
    _keep_one_mast(files, earlier, site)
    _keep_own_list(files, earlier)
    _keep_own_records(files, earlier)


def _taken(files: list[File], kind: str) -> list[File]:
    return [file for file in files if (file.verdict.state, file.verdict.kind) == ("taken", kind)]


def _all(files: list[File], earlier: list[Verdict], kind: str) -> list[Verdict]:
    return [*(verdict for verdict in earlier if verdict.kind == kind), *(file.verdict for file in _taken(files, kind))]


def _doubt(file: File, reason: str, **keys: object) -> None:
    file.verdict = replace(file.verdict, state="doubtful", reason=reason, keys=file.verdict.keys | keys)


def _read_by_metadata(files: list[File], earlier: list[Verdict]) -> None:
    """Take a doubtful table for a mast's if its columns are the anemometers of that mast's metadata."""
    described = {name for verdict in _all(files, earlier, "mast") if verdict.is_metadata for name in verdict.names}
    for file in files:
        own = described.intersection(name.lower() for name in file.verdict.columns)
        if own and file.verdict.state == "doubtful" and (file.verdict.kind is None or file.verdict.reason in UNTOLD):
            reason = "It has the anemometers of the metadata."
            file.verdict = replace(file.verdict, state="taken", reason=reason, kind="mast", keys={}, needs=None)
            file.verdict = replace(file.verdict, names=frozenset(own))


def _share_date_order(files: list[File], earlier: list[Verdict]) -> None:
    """Give a file whose dates read both ways the order of the other files with its columns, if they agree."""
    orders = defaultdict(set)
    for verdict in [*earlier, *(file.verdict for file in files)]:
        if verdict.date_order:
            orders[verdict.columns].add(verdict.date_order)
    for file in files:
        if (verdict := file.verdict).state != "taken" or verdict.needs != "date_order":
            continue
        if len(orders[verdict.columns]) == 1:
            keys = verdict.keys | {"date_order": min(orders[verdict.columns])}
            file.verdict = replace(verdict, reason="It is like the others, and has their dates.", keys=keys, needs=None)
        else:
            file.verdict = replace(verdict, state="unreadable")


def _name_grids(files: list[File], earlier: list[Verdict]) -> None:
    """Give each mesh of an unnamed model a dataset, and a grid without wind that of the wind on its mesh."""
    grids = [file for file in _taken(files, "reanalysis") if file.verdict.is_grid]
    datasets = {v.columns: v.keys["dataset"] for v in earlier if v.is_grid and "dataset" in v.keys}
    for file in sorted(grids, key=lambda file: not file.verdict.names & _OF_WIND):
        verdict = file.verdict
        if not verdict.names & _OF_WIND:
            if verdict.columns in datasets:
                reason = "It has the air or the ground of another grid's nodes."
                file.verdict = replace(verdict, reason=reason, keys={"dataset": datasets[verdict.columns]})
            else:
                file.verdict = Verdict("foreign", "It is a grid without wind.")
            continue
        dataset = verdict.keys["dataset"]
        if dataset == dataset_for(UNNAMED, verdict.step_s):
            names = (
                dataset_for(f"{UNNAMED}{number if number > 1 else ''}", verdict.step_s) for number in range(1, 999)
            )
            own = str(datasets.get(verdict.columns, ""))
            dataset = own if own.startswith(UNNAMED) else next(n for n in names if n not in datasets.values())
            file.verdict = replace(verdict, keys={"dataset": dataset})
        datasets.setdefault(verdict.columns, dataset)


def _is_same_mast(one: Verdict, other: Verdict) -> bool:
    is_apart = one.position and other.position and math.dist(one.position, other.position) > _SAME_PLACE_DEG
    return not is_apart and bool(one.names & other.names or not one.names or not other.names)


def _keep_one_mast(files: list[File], earlier: list[Verdict], site: str) -> None:
    """Put in doubt every mast but the one with the most data, since a site takes all its anemometers for one mast's."""
    records = [file for file in _taken(files, "mast") if not file.verdict.is_metadata]
    sizes: defaultdict[object, int] = defaultdict(int)
    for file in records:
        sizes[file.verdict.names, file.verdict.position] += file.path.stat().st_size
    records.sort(key=lambda file: -sizes[file.verdict.names, file.verdict.position])
    kept = [verdict for verdict in earlier if verdict.kind == "mast" and not verdict.is_metadata]
    other = "It may be another mast or a lidar: its anemometers or its position differ. A site has one."
    for file in records:
        if not kept or any(_is_same_mast(file.verdict, verdict) for verdict in kept):
            kept.append(file.verdict)
        else:
            _doubt(file, other, site=f"{site}-2")
    described = [file for file in _taken(files, "mast") if file.verdict.is_metadata]
    for file in described:
        if not any(_is_same_mast(file.verdict, verdict) for verdict in kept):
            _doubt(file, "It is the metadata of a mast whose records are not among these.")
    fitting = [verdict for verdict in _all(files, earlier, "mast") if verdict.is_metadata]
    for file in described:
        if (
            file.verdict.state == "taken"
            and sum(_is_same_mast(file.verdict, v) or _shares(file, v) for v in fitting) > 1
        ):
            _doubt(file, "Another file has metadata for the same columns. Take the one that holds.")


def _shares(file: File, verdict: Verdict) -> bool:
    return bool(file.verdict.names & verdict.names)


def _keep_own_list(files: list[File], earlier: list[Verdict]) -> None:
    """Put in doubt the lists of turbines that do not clearly go with the records.

    Of several lists of turbines, some may be other layouts or the neighbours'.
    """
    tables = _all(files, earlier, "assets")
    if len(tables) < 2:
        return
    recorded = {name for verdict in _all(files, earlier, "scada") for name in verdict.names}
    for file in _taken(files, "assets"):
        if not file.verdict.names & recorded:
            _doubt(file, "It is one of several lists of turbines, and names none that has records.")
        elif sum(_shares(file, other) for other in tables) > 1:
            _doubt(file, "Another file lists the same turbines. Take the one that holds.")


def _keep_own_records(files: list[File], earlier: list[Verdict]) -> None:
    """Put in doubt the records that may not be of the site's turbines.

    Every file of wind and power would add turbines to the farm: a neighbour's would, and so would a farm's total.
    """
    listed = {name for verdict in _all(files, earlier, "assets") for name in verdict.names}
    records = _all(files, earlier, "scada")
    has_listed = any(verdict.names & listed for verdict in records)
    has_named = any(verdict.names_turbines for verdict in records)
    for file in _taken(files, "scada"):
        verdict = file.verdict
        if not verdict.names or verdict.names & listed:
            continue
        if not verdict.names_turbines and (has_named or has_listed):
            _doubt(file, "It names no turbine, as the others do, so it may be the farm's total.", turbine="NAME")
        elif has_listed:
            _doubt(file, "Its turbines are not in the list of turbines, as the others are. They may be a neighbour's.")
        file.verdict = replace(file.verdict, is_missed=file.verdict.is_open)
