"""What a picture knows of a problem besides the field that it shows."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from .. import _core
from .._arguments import Array, Flags, Integers
from ..values import SurfaceValues

# The ground matters where it moves by this share of its largest displacement.
FELT = 0.2

# Smaller tractions than this share of the largest get no arrow.
FAINT = 0.02


def has_ground(surface: SurfaceValues) -> bool:
    return bool((surface.material_id == _core.ground_id).any())


def box_around(points: Array) -> Array:
    return np.array([points.min(axis=0), points.max(axis=0)])


def spread(points: Array, spacing: float) -> Integers:
    """The indices of points that are about `spacing` apart."""
    tree, is_open, chosen = cKDTree(points), np.ones(len(points), bool), []
    for k in np.lexsort(points.T):
        if is_open[k]:
            chosen.append(k)
            is_open[tree.query_ball_point(points[k], spacing)] = False
    return np.array(chosen, np.int64)


@dataclass(frozen=True, eq=False)
class Scene:
    surface: SurfaceValues
    length_unit: str
    remote_stress: Array
    gravity: Array
    is_singular: bool
    is_bounded: bool

    @property
    def dim(self) -> int:
        return self.surface.points.shape[1]

    @property
    def is_added(self) -> Flags:
        """For each cell, whether it is of the added ground."""
        return self.surface.material_id == _core.ground_id

    def is_loaded(self) -> Flags:
        """For each cell, whether it is a free one with a noticeable traction."""
        surface = self.surface
        sizes = np.linalg.norm(surface.traction[surface.cells].mean(axis=1), axis=1)
        sizes[surface.is_interface | surface.is_supported] = 0
        return sizes > FAINT * sizes.max()

    def mesh_box(self) -> Array:
        """The corners of the box around the mesh and the loaded ground, or else the hills."""
        points, own = self.surface.points, ~self.is_added | self.is_loaded()
        if own.any():
            return box_around(points[self.surface.cells[own].ravel()])
        relief = np.abs(points[:, -1] - points[np.argmax(np.abs(points[:, 0])), -1])
        return box_around(points[relief >= FELT * relief.max()])

    def felt_box(self) -> Array:
        """The same with the part of the ground that moves noticeably, if there is a ground."""
        box, surface = self.mesh_box(), self.surface
        if not has_ground(surface):
            return box
        ground = np.unique(surface.cells[self.is_added])
        moves = np.linalg.norm(surface.displacement[ground], axis=1)
        points = surface.points[ground]
        # Under a net force the displacement decays slowly, and in 2D not at all.
        centre = box.mean(axis=0)
        depth = points[:, -1].max() - box[0, -1]
        is_near = (np.abs(points - centre)[:, :-1].max(axis=1)
                   < 2.5 * max(depth, np.ptp(box, axis=0).max() / 2))
        return box_around(np.vstack([box, points[is_near & (moves >= FELT * moves.max())]]))

    def parts(self) -> Integers:
        """For each cell, the number of the connected surface that it is in."""
        points, cells = self.surface.points, self.surface.cells
        twins = cKDTree(points).query_pairs(1e-7 * np.ptp(points, axis=0).max(),
                                            output_type="ndarray")
        links = np.vstack([twins, cells[:, :2], cells[:, -2:]])
        graph = coo_matrix((np.ones(len(links)), tuple(links.T)), (len(points),) * 2)
        return connected_components(graph, directed=False)[1][cells[:, 0]]

    def is_on_top(self) -> Flags:
        """For each cell, whether it faces the sky: the ground, or a pit or hill in it."""
        surface, parts = self.surface, self.parts()
        return (np.isin(parts, parts[self.is_added]) & ~surface.is_interface
                & (surface.normal[surface.cells, -1].min(axis=1) > 1e-3))

    def caption(self) -> str:
        """The loads that have no place."""
        stress, lines = self.remote_stress, []
        entries = [f"{'xyz'[i]}{'xyz'[j]} {stress[i, j]:.3g}" for i in range(self.dim)
                   for j in range(i, self.dim) if abs(stress[i, j]) > 1e-9 * np.abs(stress).max()]
        if entries:
            lines.append("remote stress: " + ", ".join(entries))
        if self.gravity.any():
            lines.append("gravity: " + ", ".join(f"{g:.3g}" for g in self.gravity))
        return "; ".join(lines)
