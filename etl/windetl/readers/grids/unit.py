"""One unit of work: the files that must be read together, and the series that their fields make."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from windetl.durations import DAY_S
from windetl.readers.grids.clocks import Seconds
from windetl.readers.grids.fields import FIXED_ROLES, WIND_ROLES, Field, Role
from windetl.readers.grids.layers import SLOTS_PER_SECOND, Layer
from windetl.readers.grids.selection import Cut
from windetl.readers.grids.stream import Share, Sheet, read_sheets
from windetl.readers.grids.tallies import TalliedSeries
from windetl.readers.model import ReadOptions

_AIR_ROLES: frozenset[Role] = frozenset({"temperature", "pressure"})


@dataclass(eq=False)
class GridUnit:
    """Files that are read together. It pickles and holds no open file, so any process can read it.

    `paths` are its own files, and `fields` all of theirs and those that other files offer.
    """

    paths: tuple[Path, ...]
    fields: list[Field]
    options: ReadOptions
    cut: Cut
    skipped: list[str] = field(default_factory=list)

    def read(
        self,
        progress: Callable[[float], None] | None = None,
        *,
        stamps: NDArray[np.datetime64] | None = None,
        series: Sequence[int] | None = None,
    ) -> TalliedSeries:
        """Return the series. Values are read only as the batches are consumed; `progress` is told the share done.

        `stamps` and `series` (indices into the result's `series`, which stays whole) limit what the batches hold.
        """
        lone = [
            f"{layer.first.name} at {layer.first.level} is not read: it has no partner at the same level and times"
            for layers in self._layers.values()
            for role, layer in layers.items()
            if role in WIND_ROLES and not any(sheet.lead.place == layer.first.place for sheet in self.winds)
        ]
        sheets = self.winds + self.sea_levels
        return read_sheets(
            self.paths[0], sheets, self.cut, self.options, self.skipped + lone, Share(stamps, series, progress)
        )

    @property
    def support(self) -> tuple[Path, ...]:
        """The other files that it takes temperature, surface pressure, terrain or a land mask from."""
        layers = [layer for sheet in self.winds + self.sea_levels for layer in sheet.layers.values()]
        return tuple(dict.fromkeys(f.path for layer in layers for f in layer.fields if f.path not in self.paths))

    @property
    def stamps(self) -> NDArray[np.datetime64]:
        """The distinct stamps of its series as they are stored, in order."""
        slots = np.concatenate([sheet.slots for sheet in self.winds + self.sea_levels])
        return np.unique(slots // SLOTS_PER_SECOND).astype("datetime64[s]")

    @cached_property
    def winds(self) -> list[Sheet]:
        """A sheet for each grid, level and member that has a speed, or both u and v."""
        sheets = []
        for layers in self._layers.values():
            own = {role: layer for role, layer in layers.items() if role in WIND_ROLES}
            slots: Seconds = np.empty(0, np.int64)
            if "u" in own and "v" in own:
                slots = np.intersect1d(own["u"].slots, own["v"].slots)
            if not len(slots):
                own = {role: layer for role, layer in own.items() if role not in ("u", "v")}
            # The file's own speed and direction come first: u and v may be vector means, or lie along a boom.
            is_daily = "speed" in own and (own["speed"].first.timing.step_s or 0) >= DAY_S
            if "speed" in own and (is_daily or np.isin(slots, own["speed"].slots).all()):
                slots = own["speed"].slots
            elif len(slots):
                own.pop("speed", None)
            else:
                continue
            if "u" in own and "direction" in own:
                is_whole = np.isin(slots, own["direction"].slots).all()
                unused = ("direction",) if not is_whole else ("u", "v") if "speed" in own else ()
                own = {role: layer for role, layer in own.items() if role not in unused}
            lead = own["speed" if "speed" in own else "u"].first
            roles = FIXED_ROLES if lead.level.level_hpa is not None else FIXED_ROLES | _AIR_ROLES
            sheets.append(Sheet(lead, slots, own | self._surface(lead, slots, roles)))
        return sheets

    @cached_property
    def sea_levels(self) -> list[Sheet]:
        """A sheet for each grid and member that has sea-level pressure."""
        found = [layers["sea_level_pressure"] for layers in self._layers.values() if "sea_level_pressure" in layers]
        return [
            Sheet(one.first, one.slots, {"sea_level_pressure": one, **self._surface(one.first, one.slots, FIXED_ROLES)})
            for one in found
        ]

    @cached_property
    def _layers(self) -> dict[object, dict[Role, Layer]]:
        grouped: dict[object, dict[Role, list[Field]]] = defaultdict(lambda: defaultdict(list))
        for f in self.fields:
            grouped[f.place][f.role].append(f)
        return {place: {role: self._layer(own) for role, own in roles.items()} for place, roles in grouped.items()}

    def _layer(self, fields: list[Field]) -> Layer:
        """Take the best variable of each file, with the later file first."""
        best = {f.path: (f.name, f.level) for f in sorted(fields, key=lambda f: f.preference)[::-1]}
        kept = [f for f in reversed(fields) if best[f.path] == (f.name, f.level)]
        return Layer(sorted(kept, key=lambda f: (f.provisional, f.precedence)), self.options.speed_unit)

    def _surface(self, lead: Field, slots: Seconds, roles: frozenset[Role]) -> dict[Role, Layer]:
        """Find the layers of these roles that share nodes, and unless they are fixed also times, with a series."""
        found: dict[Role, Layer] = {}
        for layers in self._layers.values():
            for role in sorted(roles.intersection(layers).difference(found)):
                other = layers[role].first
                if role not in FIXED_ROLES and not (
                    other.member in (lead.member, None)
                    and other.timing.sampling == lead.timing.sampling
                    and (other.timing.sampling == "instant" or other.timing.step_s == lead.timing.step_s)
                    and np.isin(slots, layers[role].slots).any()
                ):
                    continue
                if (other.mesh.find(lead.mesh, lead.mesh.distinct) >= 0).any():
                    found[role] = layers[role]
        return found
