"""Tells true sea-level pressure from surface pressure that goes by its name."""

import numpy as np

from windetl.durations import DAY_S
from windetl.readers.grids.containers import OpenFiles
from windetl.readers.grids.layers import SLOTS_PER_SECOND, Layer
from windetl.readers.grids.mesh import unit_vectors

_SAMPLED_STEPS = 8
_SAMPLED_SIDE = 400
# No storm has been deeper than the first, and none stays below the second in one place for days, hPa.
_LOWEST_HPA, _LOWEST_LASTING_HPA = 865, 960
# Weather bends the pressure field by less than this between neighbours: hPa, and hPa for each km of grid step.
_BEND_HPA, _BEND_HPA_PER_KM = 4.0, 0.03


def sign_of_terrain(layer: Layer, files: OpenFiles, near_node: int) -> str | None:
    """Return what shows that the values follow the ground, or None where nothing does.

    The ground leaves two marks that weather cannot: pressure that is too low for too long, and sharp bends in the field
    that stay in one place. A few steps of the grid around `near_node` are enough to see them.
    """
    mesh = layer.first.mesh
    slots = layer.slots[np.unique(np.linspace(0, len(layer.slots) - 1, _SAMPLED_STEPS).astype(int))]
    centre = np.unravel_index(near_node, mesh.shape)
    side = _SAMPLED_SIDE if len(mesh.shape) == 2 else _SAMPLED_SIDE**2
    window = np.arange(len(mesh)).reshape(mesh.shape)[tuple(slice(max(at - side, 0), at + side) for at in centre)]
    values = layer.read(files, slots, window.ravel()).reshape(len(slots), *window.shape)
    # Zeros and the like are faults of single values, for the range check to flag.
    values[values < 300] = np.nan
    highest = np.fmax.reduce(values, axis=0)
    is_lasting = len(slots) >= 4 and slots[-1] - slots[0] >= 3 * DAY_S * SLOTS_PER_SECOND
    if (highest < (_LOWEST_LASTING_HPA if is_lasting else _LOWEST_HPA)).any():
        return f"it stays below {np.ceil(np.nanmin(highest)):.0f} hPa in places"
    if window.ndim < 2 or window.shape[1] < 3:
        return None
    bends = np.diff(values, n=2, axis=2)
    lasting = np.maximum(np.fmin.reduce(bends, axis=0), -np.fmax.reduce(bends, axis=0))
    # A box cut across the seam of a global grid has far-apart columns side by side.
    gaps = np.linalg.norm(np.diff(unit_vectors(mesh.lat[window], mesh.lon[window]), axis=1), axis=-1)
    lasting[np.abs(np.diff(gaps, axis=1)) > 0.5 * np.minimum(gaps[:, 1:], gaps[:, :-1])] = np.nan
    limit = (_BEND_HPA + _BEND_HPA_PER_KM * mesh.step_km(near_node)) * (1 if len(slots) >= 4 else 3)
    if (lasting > limit).sum() > 0.03 * np.isfinite(lasting).sum():
        return f"it has lasting steps of up to {np.nanmax(lasting) / 2:.0f} hPa between neighbouring nodes"
    return None
