"""Where a grid's nodes are, which way its axes point, and which nodes a box or a site needs."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_EARTH_KM = 6371.0
# Positions closer than this are one node, as they are in the warehouse's names.
_SAME_NODE_KM = 0.12


@dataclass(frozen=True, eq=False)
class Mesh:
    """The nodes of a grid, row by row. `shape` has one number for stations and for rows of unequal length.

    `north` is the bearing of the grid's y axis at each node, clockwise from true north; None where it is not known.
    A single node may have no position, and then has NaN.
    """

    lat: Floats
    lon: Floats
    shape: tuple[int, ...]
    description: str
    north: Floats | None = None
    key: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "lat", np.round(self.lat, 6))
        object.__setattr__(self, "lon", np.round((np.round(self.lon, 6) + 180) % 360 - 180, 6))
        object.__setattr__(self, "key", hashlib.sha256(self._codes().tobytes()).hexdigest())

    def __len__(self) -> int:
        return len(self.lat)

    def _codes(self) -> NDArray[np.int64]:
        lat, lon = (np.rint(np.nan_to_num(x, nan=400) * 1000).astype(np.int64) for x in (self.lat, self.lon))
        return lat * 1_000_000 + lon

    @cached_property
    def distinct(self) -> Indices:
        """The nodes less those with no position and those that repeat one, as a column at both 0° and 360° does."""
        first = np.sort(np.unique(self._codes(), return_index=True)[1])
        return first if len(self) == 1 else first[np.isfinite(self.lat[first] + self.lon[first])]

    @property
    def is_placed(self) -> bool:
        """Whether the file says where the nodes are."""
        return bool(np.isfinite(self.lat + self.lon).any())

    def extent(self) -> str:
        """Say what the grid covers. The longitudes run eastward, across the date line if need be."""
        lons = np.unique(self.lon[self.distinct])
        gaps = np.diff(lons, append=lons[0] + 360)[::-1]
        gap = int(gaps.argmax()) if gaps.max() > 1.5 * gaps[0] + 5 else 0
        west, east = lons[-gap], lons[-gap - 1]
        return f"latitudes {np.nanmin(self.lat):g} to {np.nanmax(self.lat):g}, longitudes {west:g} to {east:g}"

    def distances_km(self, lat: float, lon: float) -> Floats:
        """Return the distance of each node from a point; infinite for a node with no position."""
        chord = np.linalg.norm(unit_vectors(self.lat, self.lon) - unit_vectors(lat, lon), axis=-1)
        return np.asarray(np.nan_to_num(2 * _EARTH_KM * np.arcsin(np.minimum(chord / 2, 1)), nan=np.inf))

    def step_km(self, node: int) -> float:
        """Return the grid's step at a node: the longer side of its cell, or the way to the second nearest node."""
        distances = self.distances_km(self.lat[node], self.lon[node])
        if len(self.shape) == 1:
            return float(np.sort(distances[self.distinct])[:3][-1])
        row, column = divmod(node, self.shape[1])
        table = distances.reshape(self.shape)
        sides = np.concatenate([table[max(row - 1, 0) : row + 2, column], table[row, max(column - 1, 0) : column + 2]])
        sides = sides[np.isfinite(sides)]
        # A box cut across the seam of a global grid has far-apart columns side by side.
        return float(sides[sides <= 20 * np.median(sides[sides > 0])].max()) if sides.any() else 0.0

    def in_box(self, west: float, south: float, east: float, north: float) -> Indices:
        """Return the nodes in a box, edges included. It runs eastward from `west`."""
        lat, lon, margin = self.lat[self.distinct], self.lon[self.distinct], 1e-4
        width = 360 if east - west >= 360 else (east - west) % 360
        inside = (lat >= south - margin) & (lat <= north + margin) & ((lon - west + margin) % 360 <= width + 2 * margin)
        return self.distinct[inside]

    def around(self, lat: float, lon: float) -> Indices | None:
        """Return the corners of the cell that holds a point, or None for a point outside the grid."""
        distances = self.distances_km(lat, lon)
        if len(self.shape) == 1:
            return self._quadrants(lat, lon, distances)
        rows, columns = self.shape
        nearest = int(distances.argmin())
        row, column = divmod(nearest, columns)
        reach_km = 3 * self.step_km(nearest)
        # Columns wrap, for a global grid. Elsewhere that makes a cell too wide to pass.
        cells = [
            np.array([j, j, j + 1, j + 1]) * columns + np.array([i, i + 1, i + 1, i]) % columns
            for j in range(max(row - 1, 0), min(row + 1, rows - 1))
            for i in (column - 1, column)
        ]
        # A point on a line of the grid belongs to the cell to its north and east, where there is one.
        for north, east in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            for cell in cells:
                x = (self.lon[cell] - lon - east * 2e-6 + 180) % 360 - 180
                y = self.lat[cell] - lat - north * 3e-6
                turns = x * np.roll(y, -1) - y * np.roll(x, -1)
                if ((turns > 0).all() or (turns < 0).all()) and distances[cell].max() <= reach_km:
                    return np.sort(cell)
        return None

    def _quadrants(self, lat: float, lon: float, distances: Floats) -> Indices | None:
        near = self.distinct[distances[self.distinct] <= 3 * self.step_km(int(distances.argmin()))]
        near = near[np.argsort(distances[near], kind="stable")]
        quadrant = 2 * (self.lat[near] > lat) + ((self.lon[near] - lon + 180) % 360 > 180)
        first = np.unique(quadrant, return_index=True)[1]
        return np.sort(near[first]) if len(first) == 4 else None

    def find(self, other: "Mesh", nodes: Indices) -> Indices:
        """Return this grid's node at each of the other's `nodes`, or -1 where it has none there."""
        if other.key == self.key:
            return nodes
        if not (self.is_placed and other.is_placed):
            return np.full(len(nodes), -1)
        chord, found = self._tree.query(unit_vectors(other.lat[nodes], other.lon[nodes]))
        return np.where(chord * _EARTH_KM <= _SAME_NODE_KM, self.distinct[found], -1)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(unit_vectors(self.lat[self.distinct], self.lon[self.distinct]))


def unit_vectors(lat: Floats | float, lon: Floats | float) -> Floats:
    """Return positions as points on the unit sphere, with x, y and z along the last axis."""
    phi, lam = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def _bearings(lat: Floats, lon: Floats, vectors: Floats) -> Floats:
    """Return the bearing of a vector in space, as seen on the ground at each position."""
    east, north = unit_vectors(np.zeros_like(lat), lon + 90), unit_vectors(lat + 90, lon)
    return np.asarray(np.degrees(np.arctan2((vectors * east).sum(axis=-1), (vectors * north).sum(axis=-1))))


def north_of_rotated(lat: Floats, lon: Floats, pole_lat: float, pole_lon: float) -> Floats:
    """Return the bearing of a rotated grid's y axis, which points at its own north pole."""
    return _bearings(lat, lon, unit_vectors(pole_lat, pole_lon))


def north_of_projection(lat: Floats, lon: Floats, crs: Any) -> Floats:
    """Return the bearing of a map projection's y axis: the convergence of its meridians."""
    import pyproj

    return np.asarray(pyproj.Proj(crs).get_factors(lon, lat).meridian_convergence, dtype=np.float64)


def north_of_rows(lat: Floats, lon: Floats) -> Floats | None:
    """Return the bearing of the y axis of a conformal grid from its 2-D positions, whose rows run along x."""
    if lat.shape[1] < 2:
        return None
    along = np.gradient(unit_vectors(lat, lon), axis=1, edge_order=2 if lat.shape[1] > 2 else 1)
    return (_bearings(lat, lon, along) - 90).ravel()
