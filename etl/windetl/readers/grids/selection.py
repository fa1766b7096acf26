"""Chooses the nodes to read: all, those in a box, or those around a site."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windetl.errors import WindetlError
from windetl.readers.grids.mesh import Indices, Mesh
from windetl.readers.model import LoadNotes

Box = tuple[float, float, float, float]

# A pressure gradient needs the nodes within this distance of a site, or this many grid steps on a coarse grid.
_GRADIENT_KM, _GRADIENT_STEPS = 100.0, 1.6
# A site this near to a grid, or within one step of it, may use its edge.
_EDGE_KM = 30.0


@dataclass(frozen=True)
class Cut:
    """What to keep of a grid. `site` is the name of the site that it is for, and `position` where that is."""

    bbox: Box | None = None
    position: tuple[float, float] | None = None
    site: str | None = None

    def nodes(self, path: Path, mesh: Mesh, load_notes: LoadNotes, *, for_gradient: bool = False) -> Indices:
        """Return the nodes to keep, and note why."""
        nodes = mesh.distinct
        if not mesh.is_placed:
            return nodes
        if len(nodes) < len(mesh):
            load_notes.assumed.append(
                f"{len(mesh) - len(nodes):,} nodes are left out: they have no position, or repeat one to 0.001°"
            )
        if self.bbox is not None:
            nodes = mesh.in_box(*self.bbox)
            box = ",".join(f"{edge:g}" for edge in self.bbox)
            if not len(nodes):
                raise WindetlError(f"has no node in --bbox {box} (W,S,E,N). It covers {mesh.extent()}.", path=path)
            load_notes.understood.append(f"box: {len(nodes):,} of {len(mesh):,} nodes are in {box}")
        if self.position is not None:
            nodes = np.intersect1d(nodes, self._near(path, mesh, load_notes, *self.position, for_gradient=for_gradient))
            if not len(nodes):
                raise WindetlError("the nodes around the site are outside --bbox. Give one or the other.", path=path)
        elif self.site is not None and len(nodes) > 4:
            raise WindetlError(
                f"is a grid of {len(nodes):,} nodes, and site {self.site!r} has no position to cut it to. Load "
                f"its assets first, or give --lat and --lon, or leave out --site to load the whole grid.",
                path=path,
            )
        return nodes

    def _near(
        self, path: Path, mesh: Mesh, load_notes: LoadNotes, lat: float, lon: float, *, for_gradient: bool
    ) -> Indices:
        distances = mesh.distances_km(lat, lon)
        by_distance = mesh.distinct[np.argsort(distances[mesh.distinct], kind="stable")]
        nearest_km, step_km = distances[by_distance[0]], mesh.step_km(int(by_distance[0]))
        nodes = mesh.around(lat, lon)
        if nodes is not None:
            # A corner may be the repeat of a column at the seam.
            nodes = nodes if np.isin(nodes, mesh.distinct).all() else by_distance[:4]
            if not for_gradient:
                load_notes.understood.append(f"site: the four nodes around {lat:g}, {lon:g}")
        elif len(by_distance) <= 4 or nearest_km <= max(_EDGE_KM, min(step_km, 300)):
            nodes = by_distance[:4]
            if len(by_distance) > 4:
                nodes = nodes[distances[nodes] <= nearest_km + max(_EDGE_KM, min(1.5 * step_km, 300))]
            load_notes.assumed.append(
                f"the nodes do not surround the site; the nearest is {nearest_km:,.1f} km from it"
            )
        else:
            raise WindetlError(
                f"does not reach the site at {lat:g}, {lon:g}: its nearest node is {nearest_km:,.0f} km away. "
                f"It covers {mesh.extent()}. Check the site's position, or leave out --site.",
                path=path,
            )
        if for_gradient:
            reach_km = max(_GRADIENT_KM, _GRADIENT_STEPS * step_km)
            nodes = np.union1d(nodes, by_distance[distances[by_distance] <= reach_km])
            load_notes.understood.append(
                f"site: sea-level pressure at the {len(nodes):,} nodes within {reach_km:,.0f} km"
            )
        return nodes


def check_box(bbox: Box) -> None:
    """Refuse a box that is not west, south, east, north in degrees."""
    if len(bbox) != 4:
        raise WindetlError("--bbox needs four numbers, as W,S,E,N.")
    west, south, east, north = bbox
    if not (-90 <= south <= north <= 90 and -180 <= west <= 360 and -180 <= east <= 360):
        raise WindetlError(
            f"--bbox {','.join(f'{edge:g}' for edge in bbox)} is not W,S,E,N: it needs longitudes from -180 to 360, "
            "and latitudes from -90 to 90 with the southern one first."
        )
