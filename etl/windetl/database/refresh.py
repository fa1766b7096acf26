"""Reads `warehouse/refresh/`: the scripts that recompute a site's flags and derived series after a change."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal

from windetl.resources import data_path

Change = Literal["measurements", "models"]
EVERYTHING: frozenset[Change] = frozenset({"measurements", "models"})


@dataclass(frozen=True)
class Step:
    """One script. It runs for one `$site`; if it uses `$batch`, once for each batch of `refresh_batches`."""

    name: str
    sql: str
    after: frozenset[str]


@cache
def steps() -> list[Step]:
    """Return the scripts in name order, each with the changes that its `-- Runs after:` line names."""
    found = []
    for path in sorted(data_path("warehouse", "refresh").glob("*.sql")):
        sql = path.read_text(encoding="utf-8")
        [after] = re.findall(r"^-- Runs after: (.*)", sql, re.MULTILINE)
        found.append(Step(path.stem, sql, frozenset(re.findall(r"\w+", after))))
    return found
