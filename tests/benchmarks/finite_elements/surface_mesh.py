"""Meshes of the walls alone, as Gmsh's current model."""
from dataclasses import dataclass

import gmsh
import numpy as np
from numpy.polynomial.legendre import legvander2d

import cube
import rays
from cases import Case, unit


def reference_nodes(kind: int) -> np.ndarray:
    """The nodes of one of Gmsh's cells, in the unit square or triangle."""
    nodes = gmsh.model.mesh.getElementProperties(kind)[4].reshape(-1, 2)
    return (nodes - nodes.min()) / np.ptp(nodes)


@dataclass(frozen=True)
class BentCubes:
    """The same quadrilaterals as on the walls of the finite elements' `Layers`."""

    cuts: int
    order: int
    crowding: float = 0

    def make(self, case: Case) -> None:
        kind = gmsh.model.mesh.getElementType("Quadrangle", self.order)
        u, v = reference_nodes(kind).T
        shares = np.stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], axis=1)
        on_cube, cells = np.unique((shares @ cube.faces(self.cuts)).reshape(-1, 3).round(12),
                                   axis=0, return_inverse=True)
        on_sphere = unit(np.tan(np.pi / 4 * on_cube) * np.power(case.semi_axes, self.crowding))
        for k, centre in enumerate(case.centres):
            wall, first = gmsh.model.addDiscreteEntity(2), 1 + k * len(on_cube)
            gmsh.model.mesh.addNodes(2, wall, first + np.arange(len(on_cube)),
                                     (centre + on_sphere * case.semi_axes).ravel())
            gmsh.model.mesh.addElementsByType(wall, kind, [], first + cells.ravel())


def wall_points(case: Case) -> np.ndarray:
    """The case's points, moved onto the mesh."""
    (kind,) = gmsh.model.mesh.getElementTypes(2)
    _, _, order, n_nodes, _, _ = gmsh.model.mesh.getElementProperties(kind)
    nodes = gmsh.model.mesh.getNodesByElementType(kind, returnParametricCoord=False)[1]
    nodes = nodes.reshape(-1, n_nodes, 3)
    total_degrees = np.add.outer(range(order + 1), range(order + 1)).ravel()
    lowest = np.argsort(total_degrees)[:n_nodes]

    def modes(at: np.ndarray) -> np.ndarray:
        return legvander2d(2 * at[:, 0] - 1, 2 * at[:, 1] - 1, (order, order))[:, lowest]

    coefficients = np.linalg.solve(modes(reference_nodes(kind)), nodes)

    def position(cells: np.ndarray, at: np.ndarray) -> np.ndarray:
        return np.einsum("km,kmd->kd", modes(at), coefficients[cells])

    return position(*rays.locate(case, np.arange(len(nodes)), position))
