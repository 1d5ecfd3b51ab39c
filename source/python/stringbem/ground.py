"""The free surface of the domain "ground"."""

from __future__ import annotations

import os
from dataclasses import KW_ONLY, dataclass

import numpy as np

from . import _core
from ._arguments import (Array, ArrayLike, FileName, classes_for, finite, floats, number, positive,
                         whole)
from .errors import InputError, InputWarning, warn

# The lines of a grid may miss their even spacing by this share of a cell.
UNEVENNESS = 1e-3


def _grid_line(values: ArrayLike, name: str, count: int) -> Array:
    line = finite(values, name, count)
    if count < 2 or line[0] == line[-1] or (
            np.abs(line - np.linspace(line[0], line[-1], count)).max()
            > UNEVENNESS * abs(line[-1] - line[0]) / (count - 1)):
        raise InputError(f"{name} must be two or more evenly spaced values. Give other places as "
                         "a table of points.")
    return line


@dataclass(frozen=True, eq=False)
class Ground:
    """Level ground, or a terrain that blends into level ground outside its data.

    Attributes:
        topography: The name of a GeoTIFF, an ESRI ASCII grid or a table. Or an array of points of
            shape (n, dim), which in 2D is a profile. Or, with `x` and `y`, elevations of shape
            (len(y), len(x)), in which gaps are NaN or masked.
        x, y: The evenly spaced coordinates of the elevations, rising or falling. 2D has only x.
        level: The height of the level ground. By default 0, or the mean on the topography's rim.
        tolerance: How closely the patches follow the terrain, relative to their distance from the
            mesh.
        max_patches: At most this many are added for that tolerance.
        reference_distance: In 2D, the displacement under a net force grows like log(r / this).
    """

    topography: FileName | ArrayLike | None = None
    _: KW_ONLY
    x: ArrayLike | None = None
    y: ArrayLike | None = None
    level: float | None = None
    tolerance: float = 1e-3
    max_patches: int = 300
    reference_distance: float | None = None

    def _dimension(self) -> int:
        """That of the topography, for a model without a mesh."""
        if self.topography is None:
            raise InputError("a model needs a mesh, or a Ground with a topography.")
        if isinstance(self.topography, (str, os.PathLike)):
            return _core.topography_dimension(os.fsencode(self.topography))
        has_two_columns = floats(self.topography, "the topography").shape[1:] == (2,)
        return 2 if self.y is None and (self.x is not None or has_two_columns) else 3

    def _from_grid(self, dim: int) -> _core.Topography:
        heights = floats(self.topography, "the elevations")
        if heights.ndim != dim - 1 or self.x is None or (self.y is None) != (dim == 2):
            raise InputError("the elevations need " + (
                "x and the shape (len(x),) in 2D" if dim == 2
                else "x, y and the shape (len(y), len(x)) in 3D") + f", but have {heights.shape}.")
        lines = [_grid_line(values, name, count) for values, name, count
                 in zip((self.x, self.y), "xy", heights.shape[::-1]) if values is not None]
        falling = tuple(-1 - k for k, line in enumerate(lines) if line[0] > line[-1])
        corners = np.array([[line.min() for line in lines], [line.max() for line in lines]])
        return classes_for(dim).Topography.from_grid(corners, heights.shape[::-1],
                                                     np.flip(heights, falling).copy())

    def _surface(self, dim: int) -> _core.Ground:
        classes, terrain = classes_for(dim), None
        if self.x is not None or self.y is not None:
            terrain = self._from_grid(dim)
        elif isinstance(self.topography, (str, os.PathLike)):
            terrain = classes.Topography.read(os.fsencode(self.topography))
        elif self.topography is not None:
            terrain = classes.Topography.from_points(
                finite(self.topography, "a topography without x and y", None, dim))
        warn(terrain.warnings() if terrain else [], InputWarning)
        distance = self.reference_distance
        if distance is not None and dim == 3:
            raise InputError("only a 2D ground has a reference_distance.")
        return classes.Ground(
            None if self.level is None else number(self.level, "the level"), terrain,
            float(positive(self.tolerance, "the tolerance of the ground")),
            whole(self.max_patches, "max_patches", 0, 10**6),
            None if distance is None else float(positive(distance, "reference_distance")))
