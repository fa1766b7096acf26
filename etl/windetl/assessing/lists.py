"""Knows the small tables: turbines, power curves, exclusions and terrain. Each is tried with its own reader."""

import re
from pathlib import Path

import polars as pl

from windetl.assessing.verdict import Verdict, words_of
from windetl.errors import WindetlError
from windetl.loading.kinds import find_reader
from windetl.readers.model import ReadOptions, Rows
from windetl.readers.tables.text.decoding import NotThisKind

_OF_EXCLUSIONS = re.compile(r"\b(exclu\w+|clean\w*|flag\w*|invalid\w*|ausschl\w+)\b")
_OF_SENSORS = re.compile(r"sensor|channel|column|signal|capteur|measurement")
_OF_TURBINES = re.compile(r"turbin|wtg|wea\b|anlage|eolienne|aerogenerador|\bhub\b|naben|rotor|rated|nennleistung")


def _read(kind: str, path: Path) -> pl.DataFrame | None:
    """Return the rows, or None for a file of another kind. A faulty file raises."""
    try:
        content = find_reader(kind)(path, ReadOptions())
    except WindetlError as error:
        if isinstance(error, NotThisKind) or isinstance(error.__cause__, NotThisKind):
            return None
        raise
    return pl.DataFrame(content.table) if isinstance(content, Rows) else None


def names_exclusions(path: Path, columns: tuple[str, ...]) -> bool:
    """Tell whether a file's name or its columns speak of sensors to leave out."""
    said = words_of(" ".join([path.stem, *columns]))
    return bool(_OF_EXCLUSIONS.search(said)) or any(_OF_SENSORS.match(words_of(name)) for name in columns)


def judge_exclusions(path: Path, columns: tuple[str, ...]) -> Verdict | None:
    """Judge a table as exclusions.

    Periods are exclusions only where they say so: a list of stops has the same columns, and its losses are real.
    """
    is_told = names_exclusions(path, columns)
    try:
        if _read("exclusions", path) is None:
            return None
    except WindetlError as error:
        has_start = any(re.search(r"\b(start|from|begin|von|debut)", words_of(name)) for name in columns)
        return Verdict("unreadable", error.reason, "exclusions", needs=error.option) if is_told and has_start else None
    if not is_told:
        reason = "It lists periods. They may be faulty data to leave out, or stops, whose losses must stay in."
        return Verdict("doubtful", reason, "exclusions")
    return Verdict("taken", "It lists periods of sensors to leave out.", "exclusions")


def judge_assets(path: Path, columns: tuple[str, ...]) -> Verdict | None:
    """Judge a table as a list of turbines. A list of masts, or of houses, has names and positions too."""
    is_turbines = _OF_TURBINES.search(words_of(" ".join([path.stem, *columns])))
    try:
        rows = _read("assets", path)
    except WindetlError as error:
        is_placed = any(re.match(r"lat|hub|rated", words_of(name)) for name in columns)
        return Verdict("unreadable", error.reason, "assets") if is_turbines and is_placed else None
    if rows is None or not {"lat", "rated_kw", "hub_height_m", "commissioned"} & {*rows.columns}:
        return None
    if not is_turbines:
        return Verdict("doubtful", "It lists places or machines, and does not say that they are turbines.", "assets")
    position = None
    if {"lat", "lon"} <= {*rows.columns} and len(placed := rows.drop_nulls(["lat", "lon"])):
        position = placed["lat"][0], placed["lon"][0]
    named = (rows[field].drop_nulls().str.to_lowercase() for field in ("asset", "same_as") if field in rows.columns)
    names = frozenset().union(*named)
    return Verdict("taken", "It lists turbines.", "assets", names=names, position=position)


def judge_terrain(path: Path, columns: tuple[str, ...]) -> Verdict | None:
    """Take a table for terrain if it gives roughness or speed-ups by sector."""
    if not re.search(r"\bz ?0\b|rough|orog|speed ?up", words_of(" ".join(columns))):
        return None
    try:
        found = _read("terrain", path)
    except WindetlError as error:
        return Verdict("unreadable", error.reason, "terrain")
    return Verdict("taken", "It has the terrain by sector.", "terrain") if found is not None else None


def judge_curve(path: Path, columns: tuple[str, ...]) -> Verdict | None:
    """Judge a table as a power curve. The reader takes any two columns of numbers, so the shape decides."""
    is_named = re.search(r"curve|kennlinie|courbe|curva", words_of(" ".join([path.stem, *columns])))
    try:
        found = _read("power-curve", path)
    except WindetlError as error:
        return Verdict("doubtful", error.reason, "power-curve", needs=error.option) if is_named else None
    if found is None:
        return None
    with path.open("rb") as file:
        if b"<?xml" in file.read(16):
            return Verdict("taken", "It is a turbine's file of WAsP or WindFarmer.", "power-curve")
    power, speed = pl.col("power_kw"), pl.col("speed_ms")
    shapes = (
        found.sort("speed_ms")
        .group_by("turbine_model", "density_kg_m3")
        .agg(
            top=power.max(),
            is_curve=(pl.len() >= 6)
            & (power.filter(speed <= 4.5).max() < 0.25 * power.max())
            & (power.filter(speed.is_between(11, 17)).max() > 0.85 * power.max())
            & (power.filter(speed <= 10).diff().min() > -0.02 * power.max()),
        )
    )
    if 2 * shapes["is_curve"].sum() <= len(shapes):
        return Verdict("doubtful", "It lacks the shape of a power curve.", "power-curve") if is_named else None
    # Cumulative shares in per cent rise with the wind too.
    if not is_named and not re.search(r"power|\bkw\b", words_of(" ".join(columns))) and (shapes["top"] <= 101).all():
        return Verdict("doubtful", "It rises as a power curve does, but names no power.", "power-curve")
    return Verdict("taken", "It gives power by wind speed.", "power-curve")
