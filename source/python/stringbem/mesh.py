"""Surface meshes: from arrays, files, meshio and PyVista."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _cells, _core
from ._arguments import (Array, ArrayLike, FileName, choice, finite, instance, number, positive,
                         whole)
from ._fields import as_source
from .errors import InputError, InputWarning, warn


class Mesh:
    """The curves (2D) or surfaces (3D) that bound a solid, with named groups of cells.

    A mesh does not change: its methods return new ones, and `a + b` has the cells and groups of
    both. Cells may be oriented either way.

    Args:
        vertices: Of shape (n, 2) or (n, 3), which decides the dimension.
        faces: Rows of indices into `vertices`: triangles or quadrilaterals, or in 2D segments. Of
            triangles and quadrilaterals in 2D the boundary is taken.
        groups: For each name, the indices of its faces, or a mask.

    Flat faces stand for a polyhedron. For a smooth shape, give the `Model` a `smoothing_angle`.
    """

    def __init__(self, vertices: ArrayLike, faces: ArrayLike,
                 groups: Mapping[str, ArrayLike] | None = None) -> None:
        cells = _cells.from_arrays(vertices, faces, groups or {})
        self._core = cells.to_mesh(np.shape(vertices)[1])
        warn(self._core.warnings, InputWarning)

    @classmethod
    def _of(cls, core: _core.Mesh) -> Mesh:
        mesh = cls.__new__(cls)
        mesh._core = core
        return mesh

    @property
    def dimension(self) -> int:
        """2 for curves in the plane, 3 for surfaces."""
        return self._core.dimension()

    @property
    def n_cells(self) -> int:
        """The number of cells."""
        return self._core.n_cells()

    @property
    def points(self) -> Array:
        """A copy of the points of all cells, of shape (n, dimension)."""
        return np.asarray(self._core.points())

    @property
    def groups(self) -> list[str]:
        """The names or numbers that loads and supports can refer to."""
        return list(dict.fromkeys(self._core.groups()))

    @property
    def volumes(self) -> list[str]:
        """The physical volumes (2D: surfaces). These and closed groups can have a material."""
        return self._core.volumes()

    @property
    def unit(self) -> str:
        """The unit of the coordinates if the file names one, and else empty."""
        return self._core.unit

    @property
    def notes(self) -> list[str]:
        """What the reader has to say of the file, such as the annotation that it skipped."""
        return self._core.notes

    def with_group(self, name: str, where: str | Callable[[Array], ArrayLike]) -> Mesh:
        """Adds a group of the cells on all of whose points a condition holds.

        `where` is an expression such as "x < 1e-6", or a function from points of shape
        (n, dimension) to n truth values. An empty group is an error.
        """
        return Mesh._of(self._core.with_group(instance(name, "the name", str),
                                              as_source(where, "where", self.dimension)))

    def translated(self, offset: ArrayLike) -> Mesh:
        """The mesh moved by a vector."""
        return self._with_points(self.points + finite(offset, "the offset", self.dimension))

    def scaled(self, factor: ArrayLike) -> Mesh:
        """The mesh stretched about the origin, by one factor or by one for each axis."""
        shape = (self.dimension,) if np.ndim(factor) else ()
        return self._with_points(self.points * positive(factor, "the factor", *shape))

    def rotated(self, degrees: float, axis: ArrayLike = (0, 0, 1),
                about: ArrayLike | None = None) -> Mesh:
        """The mesh turned counterclockwise about an axis through `about`, or through the origin."""
        dim, angle = self.dimension, np.radians(number(degrees, "the angle"))
        direction = finite(axis, "the axis", 3)
        if not direction.any() or (dim == 2 and direction[:2].any()):
            raise InputError("the axis must not be zero, and in 2D it must be along z.")
        cross = np.cross(np.eye(3), direction / np.linalg.norm(direction))
        rotation = np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
        centre = np.zeros(dim) if about is None else finite(about, "about", dim)
        return self._with_points(centre + (self.points - centre) @ rotation[:dim, :dim].T)

    def _with_points(self, points: Array) -> Mesh:
        return Mesh._of(self._core.with_points(finite(points, "the points", None, None)))

    def __add__(self, other: Any) -> Mesh:
        second = as_mesh(other)
        if second.dimension != self.dimension:
            raise InputError("a 2D mesh and a 3D one cannot be added.")
        return Mesh._of(self._core.united(second._core))

    def __radd__(self, other: Any) -> Mesh:
        # sum() starts from 0.
        return self if isinstance(other, int) and other == 0 else as_mesh(other) + self

    def __repr__(self) -> str:
        return f"<Mesh: {self.dimension}D, {self.n_cells} cells, groups {self.groups}>"


def read_mesh(path: FileName, *, size: float | None = None, dimension: int | None = None,
              domain: str | None = None) -> Mesh:
    """Reads a mesh or a CAD model in any format that the program reads.

    Args:
        path: Its extension names the format.
        size: For a CAD model, the size of the cells. By default it suits the model.
        dimension: 3 makes a flat mesh a footprint on the ground.
        domain: With "ground", the curves of a drawing may have loose ends.
    """
    core = _core.read_mesh(os.fsencode(path), None if size is None else number(size, "the size"),
                           None if dimension is None else whole(dimension, "the dimension", 2, 3),
                           None if domain is None else choice(domain, "domain", _core.Domain))
    warn((f"{path}: {text}" for text in core.warnings), InputWarning)
    return Mesh._of(core)


def as_mesh(source: Any, *, dimension: int | None = None) -> Mesh:
    """A Mesh from the name of a file, or from a mesh of meshio or PyVista.

    Of a volume mesh, and of a surface in a plane z = const, the boundary is taken, unless
    `dimension` is 3. Gmsh's physical groups, meshio's cell sets and PyVista's boolean cell arrays
    become groups.
    """
    if isinstance(source, Mesh):
        return source
    if isinstance(source, (str, os.PathLike)):
        return read_mesh(source, dimension=dimension)
    if hasattr(source, "cast_to_unstructured_grid"):
        cells = _cells.from_pyvista(source)
    elif hasattr(source, "cell_sets"):
        cells = _cells.from_meshio(source)
    else:
        raise InputError("a mesh must be a Mesh, the name of a file, or a mesh of meshio or "
                         f"PyVista, but is {source!r:.60}. For arrays, use Mesh(vertices, faces).")
    core = cells.to_mesh(None if dimension is None else whole(dimension, "the dimension", 2, 3))
    warn(core.warnings, InputWarning)
    return Mesh._of(core)
