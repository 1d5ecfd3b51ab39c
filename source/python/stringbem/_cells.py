"""Meshes from arrays, meshio and PyVista, by way of VTK's layout of cells."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from ._arguments import ArrayLike, Flags, Integers, finite, floats
from .errors import InputError

LINE, TRIANGLE, QUADRILATERAL = 3, 5, 9

# For meshio's kinds of cell, VTK's type and the dimension.
MESHIO_TYPES = {
    "vertex": (1, 0), "line": (LINE, 1), "line3": (21, 1), "line4": (35, 1),
    "triangle": (TRIANGLE, 2), "triangle6": (22, 2), "polygon": (7, 2), "quad": (QUADRILATERAL, 2),
    "quad8": (23, 2), "quad9": (28, 2), "tetra": (10, 3), "tetra10": (24, 3), "hexahedron": (12, 3),
    "hexahedron20": (25, 3), "hexahedron27": (29, 3), "wedge": (13, 3), "wedge15": (26, 3),
    "pyramid": (14, 3), "pyramid13": (27, 3), "VTK_LAGRANGE_CURVE": (68, 1),
    "VTK_LAGRANGE_TRIANGLE": (69, 2), "VTK_LAGRANGE_QUADRILATERAL": (70, 2),
    # Gmsh orders the nodes of these as VTK does those of its Lagrange cells.
    **{f"line{n}": (68, 1) for n in range(5, 12)},
    **{f"triangle{n * (n + 1) // 2}": (69, 2) for n in range(4, 12)},
}

# The arrays in which deal.II, Gmsh, meshio and this library write the numbers of groups.
GROUP_ARRAYS = ("gmsh:physical", "MaterialID", "CellEntityIds", "medit:ref", "material_id",
                "MaterialIDs")


@dataclass
class Cells:
    points: ArrayLike
    types: ArrayLike
    ends: ArrayLike
    connectivity: ArrayLike

    # The cells of each group by its number, and the names by dimension and number.
    members: dict[int, Flags] = field(default_factory=dict)
    names: dict[tuple[int, int], str] = field(default_factory=dict)
    has_numbered_groups: bool = False

    def add_numbered(self, labels: ArrayLike) -> None:
        numbers = np.ravel(labels)
        self.members |= {int(n): numbers == n for n in np.unique(numbers) if 1 <= n < 2**30}
        self.has_numbered_groups = True

    def add_named(self, name: str, cells: Flags) -> None:
        number = max(self.members, default=0) + 1
        self.members[number] = cells
        self.names |= {(dimension, number): str(name) for dimension in (1, 2, 3)}

    def to_mesh(self, dimension: int | None) -> _core.Mesh:
        points = finite(self.points, "the vertices", None, None)
        if points.shape[1] not in (2, 3):
            raise InputError("the vertices must have the shape (n, 2) or (n, 3), but have "
                             f"{points.shape}.")
        is_single = np.asarray(self.points).dtype == np.float32
        table = np.column_stack([np.ones(np.shape(self.types), bool), *self.members.values()])
        rows, classes = np.unique(table, axis=0, return_inverse=True)
        of_class = [[n for n, is_in in zip(self.members, row[1:]) if is_in] for row in rows]
        types, ends, connectivity, labels = (
            floats(array, "the cells").ravel()
            for array in (self.types, self.ends, self.connectivity, classes + 1))
        return _core.mesh_from_cells(
            np.pad(points, [(0, 0), (0, 3 - points.shape[1])]),
            _core.Precision.single if is_single else _core.Precision.full, types, ends,
            connectivity, labels,
            _core.Grouping(of_class, self.names, not self.has_numbered_groups), dimension)


def _indices(value: Any, name: str, count: int) -> Integers:
    array = floats(value, name)
    wrong = ~((array >= 0) & (array < count) & (array == np.floor(array)))
    if wrong.any():
        place = np.argwhere(wrong)[0].tolist()
        raise InputError(f"{name} must be whole numbers from 0 to {count - 1}, but the one at "
                         f"{place} is {array[tuple(place)]:g}.")
    return array.astype(np.int64)


def from_arrays(vertices: ArrayLike, faces: ArrayLike, groups: Mapping[str, ArrayLike]) -> Cells:
    count, dim = finite(vertices, "the vertices", None, None).shape
    corners = _indices(faces, "the faces", count)
    widths = {2: LINE, 3: TRIANGLE, 4: QUADRILATERAL} if dim == 2 else {3: TRIANGLE,
                                                                        4: QUADRILATERAL}
    if corners.ndim != 2 or corners.shape[1] not in widths or corners.size == 0:
        raise InputError(f"the faces must have the shape (m, k), with k in {list(widths)} for "
                         f"vertices in {dim}D, but have {corners.shape}.")
    size, width = corners.shape
    cells = Cells(vertices, np.full(size, widths[width]), width * np.arange(1, size + 1), corners)
    for name, chosen in groups.items():
        mask = np.zeros(size, bool)
        if np.asarray(chosen).dtype != bool:
            mask[_indices(chosen, f"the faces of the group {name!r}", size)] = True
        elif np.shape(chosen) == (size,):
            mask = np.asarray(chosen)
        else:
            raise InputError(f"the mask of the group {name!r} must have the shape ({size},).")
        if not mask.any():
            raise InputError(f"the group {name!r} is empty.")
        cells.add_named(name, mask)
    return cells


def from_meshio(mesh: Any) -> Cells:
    for block in mesh.cells:
        if block.type not in MESHIO_TYPES:
            raise InputError(f"meshio's cells of the type {block.type!r} cannot be used. Pass the "
                             "name of the file instead.")
    sizes = [len(block.data) for block in mesh.cells]
    if sum(sizes) == 0:
        raise InputError("the mesh has no cells.")
    cells = Cells(mesh.points,
                  np.repeat([MESHIO_TYPES[block.type][0] for block in mesh.cells], sizes),
                  np.cumsum(np.repeat([block.data.shape[-1] for block in mesh.cells], sizes)),
                  np.concatenate([block.data.ravel() for block in mesh.cells]))
    for key in [key for key in GROUP_ARRAYS if key in mesh.cell_data][:1]:
        cells.add_numbered(np.concatenate([np.ravel(part) for part in mesh.cell_data[key]]))
    physical = {name: value for name, value in mesh.field_data.items()
                if "gmsh:physical" in mesh.cell_data and np.shape(value) == (2,)}
    cells.names |= {(int(dim), int(number)): name for name, (number, dim) in physical.items()}
    starts = np.cumsum([0, *sizes])
    for name, blocks in mesh.cell_sets.items():
        if name.startswith("gmsh:"):
            continue
        mask = np.zeros(starts[-1], bool)
        for start, size, chosen in zip(starts, sizes, blocks):
            if chosen is not None:
                mask[start + _indices(chosen, f"the cells of the set {name!r}", size)] = True
        if name in physical:
            # The array of numbers has only the first group of a cell that is in several.
            number = int(physical[name][0])
            cells.members[number] = mask | cells.members.get(number, False)
        else:
            cells.add_named(name, mask)
    return cells


def from_pyvista(data: Any) -> Cells:
    grid = data.cast_to_unstructured_grid()
    cells = Cells(grid.points, grid.celltypes, grid.offset[1:], grid.cell_connectivity)
    for key in [key for key in GROUP_ARRAYS if key in grid.cell_data][:1]:
        cells.add_numbered(grid.cell_data[key])
    for name, values in grid.cell_data.items():
        if values.dtype == bool and values.ndim == 1:
            cells.add_named(name, np.asarray(values))
    return cells
