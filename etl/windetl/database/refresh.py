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
    condition: str | None


@cache
def steps() -> list[Step]:
    """Return the scripts in name order, with the changes of their `-- Runs after:` and the SQL of any `-- Runs if:`."""
    found = []
    for path in sorted(data_path("warehouse", "refresh").glob("*.sql")):
        sql = path.read_text(encoding="utf-8")
        [after] = re.findall(r"^-- Runs after: (.*)", sql, re.MULTILINE)
        condition = re.search(r"^-- Runs if: (.*)", sql, re.MULTILINE)
        found.append(Step(path.stem, sql, frozenset(re.findall(r"\w+", after)), condition[1] if condition else None))
    return found
