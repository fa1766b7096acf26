"""Reads `warehouse/refresh/steps.toml`: the scripts that recompute a site's flags and derived series after a change."""

import hashlib
import tomllib
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from windetl.database.thresholds import read_thresholds
from windetl.resources import data_path

Change = Literal["measurements", "models"]
EVERYTHING: frozenset[Change] = frozenset({"measurements", "models"})


@dataclass(frozen=True)
class Step:
    """One `[[step]]`, whose keys that file describes."""

    scripts: list[str]
    after: list[Change]
    when: str = "true"
    each_group: str | None = None
    filter: dict[str, str] = field(default_factory=dict)
    cut: dict[str, str] = field(default_factory=dict)


@cache
def _plan() -> dict[str, Any]:
    return tomllib.loads(data_path("warehouse", "refresh", "steps.toml").read_text(encoding="utf-8"))


@cache
def steps() -> list[Step]:
    """Return the steps in order, each with the SQL of its scripts."""
    folder = data_path("warehouse", "refresh")
    return [
        Step(**keys | {"scripts": [(folder / name).read_text(encoding="utf-8") for name in keys["scripts"]]})
        for keys in _plan()["step"]
    ]


@cache
def rules_fingerprint() -> str:
    """Hash what the stored flags and derived series were computed by: the steps and the rules, less their comments."""
    rules = data_path("sql", "flags")
    texts = [script for step in steps() for script in step.scripts]
    texts += [path.read_text(encoding="utf-8") for path in sorted(rules.glob("*.sql"))]
    code = [line.strip() for text in texts for line in text.splitlines() if not line.lstrip().startswith("--")]
    values = {name: value for name, (value, _) in read_thresholds(rules).items()}
    return hashlib.sha256(repr([_plan(), code, values]).encode()).hexdigest()
