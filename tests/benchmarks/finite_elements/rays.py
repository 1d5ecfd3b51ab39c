"""A meshed wall misses the true one a little. This finds its points on the same rays."""
from typing import Callable

import numpy as np
from scipy.spatial import cKDTree

from cases import Case, unit

# From cell numbers, and a pair of reference coordinates for each, to positions.
CellMap = Callable[[np.ndarray, np.ndarray], np.ndarray]

SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])


def locate(case: Case, cells: np.ndarray, position: CellMap) -> tuple[np.ndarray, np.ndarray]:
    """The cells and coordinates where the rays from the centres through `case.points` hit."""
    middle = SQUARE.mean(axis=0)
    n_tries = min(12, len(cells) // len(case.centres))
    middles = position(cells, np.tile(middle, (len(cells), 1)))
    nearest = cells[cKDTree(middles).query(case.points, n_tries)[1]]
    centres = np.repeat(case.centres, case.points_per_cavity, axis=0)
    rays = unit(case.points - centres)
    sides = np.roll(SQUARE, -1, axis=0) - SQUARE

    found, places = np.full(len(rays), -1), np.zeros((len(rays), 2))
    for candidates in nearest.T:
        todo = np.flatnonzero(found < 0)
        if len(todo) == 0:
            break

        def miss(at: np.ndarray) -> np.ndarray:
            return unit(position(candidates[todo], at) - centres[todo]) - rays[todo]

        at = np.tile(middle, (len(todo), 1))
        for _ in range(8):
            residual = miss(at)
            slope = np.stack([miss(at + 1e-7 * e) - residual for e in np.eye(2)], axis=2) / 1e-7
            at = np.clip(at - (np.linalg.pinv(slope) @ residual[:, :, None])[:, :, 0], 0, 1)
        offsets = at[:, None] - SQUARE
        inside = (sides[:, 0] * offsets[:, :, 1] - sides[:, 1] * offsets[:, :, 0]).min(1) > -1e-9
        hit = inside & (np.linalg.norm(miss(at), axis=1) < 1e-9)
        found[todo[hit]], places[todo[hit]] = candidates[todo[hit]], at[hit]
    if (found < 0).any():
        raise RuntimeError(f"the mesh has no point near {case.points[found.argmin()]}")
    return found, places
