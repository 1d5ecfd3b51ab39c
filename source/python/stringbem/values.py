"""Results as arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arguments import Array, Flags, Integers
from .errors import InputError

COMPONENTS = {"sxx": (0, 0), "syy": (1, 1), "szz": (2, 2), "sxy": (0, 1), "syz": (1, 2),
              "sxz": (0, 2)}
PRINCIPAL = ("s1", "s2", "s3")


@dataclass(frozen=True, eq=False)
class Values:
    """The fields at some points. The leading axes are those of the points that were asked for.

    Outside the material the fields are NaN.

    Attributes:
        points: Of shape (..., dim).
        displacement: Of shape (..., dim).
        full_stress: The 3D stress, of shape (..., 3, 3). In plane strain it has the stress along z.
        strength_factor: Below 1 the stress exceeds the strength. NaN if the material has none.
        zone: 0 in the host, and k in the material `Solution.zones[k - 1]`.
    """

    points: Array
    displacement: Array
    full_stress: Array
    strength_factor: Array
    zone: Integers

    @property
    def stress(self) -> Array:
        """Of shape (..., dim, dim), with the remote stress."""
        dim = self.points.shape[-1]
        return self.full_stress[..., :dim, :dim]

    @property
    def in_material(self) -> Flags:
        """Whether each point is in the material, or on its surface."""
        return np.isfinite(self.displacement[..., 0])

    @property
    def mean_stress(self) -> Array:
        """A third of the trace."""
        return np.trace(self.full_stress, axis1=-2, axis2=-1) / 3

    @property
    def von_mises(self) -> Array:
        """The von Mises stress."""
        deviator = self.full_stress - np.multiply.outer(self.mean_stress, np.eye(3))
        return np.sqrt(1.5 * (deviator**2).sum(axis=(-2, -1)))

    @property
    def principal_stresses(self) -> Array:
        """Of shape (..., 3), with the most tensile first."""
        values = np.linalg.eigvalsh(np.nan_to_num(self.full_stress))[..., ::-1]
        return np.where(self.in_material[..., None], values, np.nan)

    def field(self, name: str) -> Array:
        """One number for each point, by the name that pictures take.

        The names are "displacement" for its length, "ux", "uy", "uz", "sxx", "syy", "szz", "sxy",
        "syz", "sxz", the principal stresses "s1" to "s3" with the most tensile first,
        "mean_stress", "von_mises" and "strength_factor".
        """
        axes = ["ux", "uy", "uz"][:self.points.shape[-1]]
        whole = ("mean_stress", "von_mises", "strength_factor")
        if name == "displacement":
            return np.linalg.norm(self.displacement, axis=-1)
        if name in axes:
            return self.displacement[..., axes.index(name)]
        if name in PRINCIPAL:
            return self.principal_stresses[..., PRINCIPAL.index(name)]
        if name in whole:
            return getattr(self, name)
        if name in list(COMPONENTS):
            row, column = COMPONENTS[name]
            return self.full_stress[..., row, column]
        known = ", ".join(["displacement", *axes, *COMPONENTS, *PRINCIPAL, *whole])
        raise InputError(f"there is no field {name!r:.60}. There are {known}.")


@dataclass(frozen=True, eq=False)
class SurfaceValues(Values):
    """The fields on the surface, on flat pieces of its patches. An interface has both its sides.

    Attributes:
        normal: At each point, out of the material.
        traction: At each point, the stress times the normal.
        cells: Rows of indices of points: segments in 2D, and triangles in 3D.
        material_id: For each cell, that of the mesh.
        is_interface: For each cell, whether a material lies before it too.
        is_supported: For each cell, whether a support holds it.
    """

    normal: Array
    traction: Array
    cells: Integers
    material_id: Integers
    is_interface: Flags
    is_supported: Flags

    def to_pyvista(self) -> Any:
        """A `pyvista.PolyData` with the fields."""
        import pyvista

        def padded(vectors: Array) -> Array:
            return np.pad(vectors, [(0, 0), (0, 3 - vectors.shape[1])])

        size = self.cells.shape[1]
        cells = np.insert(self.cells, 0, size, axis=1).ravel()
        data = pyvista.PolyData(padded(self.points), **{"lines" if size == 2 else "faces": cells})
        for name in ("displacement", "normal", "traction"):
            data.point_data[name] = padded(getattr(self, name))
        data.point_data["stress"] = np.column_stack([self.field(name) for name in COMPONENTS])
        for name in ("von_mises", "principal_stresses", "strength_factor", "zone"):
            data.point_data[name] = getattr(self, name)
        for name in ("material_id", "is_interface", "is_supported"):
            data.cell_data[name] = getattr(self, name)
        data.set_active_scalars("von_mises")
        return data


@dataclass(frozen=True, eq=False)
class GroundValues:
    """The fields at stations on the ground.

    Attributes:
        points: The stations with the height of the ground, of shape (..., dim).
        displacement: Of shape (..., dim).
        tilt: The slope that the uplift adds along each axis of the map, of shape (..., dim - 1).
    """

    points: Array
    displacement: Array
    tilt: Array


@dataclass(frozen=True, eq=False)
class Peak:
    """The largest von Mises stress on the surface.

    Attributes:
        von_mises: Infinite where a re-entrant edge, a tip, or the end of a support or a material
            makes the stress singular.
        position: Where it is.
        stress: The stress there.
        estimated_error: Relative to `von_mises`.
        distance: For `away`, how far it keeps from all singular lines.
        away: If the peak is infinite, the largest stress at that distance from them.
    """

    von_mises: float
    position: Array
    stress: Array
    estimated_error: float
    distance: float = 0
    away: Peak | None = None


@dataclass(frozen=True, eq=False)
class Reaction:
    """The force that a support exerts on the solid, and its moment about the origin.

    In 2D both are per unit thickness, and the moment is a number.
    """

    force: Array
    moment: Array | float
