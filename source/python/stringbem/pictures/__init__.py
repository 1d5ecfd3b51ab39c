"""Pictures of solutions and of results. Users reach them through the methods `plot`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

try:
    import matplotlib  # noqa: F401
except ImportError:
    raise ImportError("pictures need matplotlib: pip install 'stringbem[plot]', or apt install "
                      "python3-matplotlib.") from None

import numpy as np

from .._arguments import Array, ArrayLike
from ..errors import InputError
from ..values import Values
from . import curves, maps, sections, space
from .plane import Plane, checked_window
from .scene import Scene, has_ground
from .style import Style

__all__ = ["PIECES", "PIECES_OF_SECTION", "Scene", "Style", "has_ground", "plot", "plot_grid"]

# About this many quadrilaterals make a surface look smooth. A section shows its outline.
PIECES, PIECES_OF_SECTION = 12000, 60000


def middle_of(box: Array) -> Array:
    """Rounded to within half a percent of the size, so that it reads well in a title."""
    return np.round(box.mean(axis=0), 2 - int(np.floor(np.log10(np.ptp(box, axis=0).max())))) + 0


def plot(scene: Scene, evaluate: Callable[[Array], Values] | None, field: str | None,
         on: str | None, normal: Any, through: ArrayLike | None, window: ArrayLike | None,
         style: Style) -> Any:
    """What `Solution.plot` does. Without `evaluate` only the surface is known."""
    is_cut = normal is not None or through is not None
    if on is None:
        on = ("section" if evaluate and (scene.dim == 2 or is_cut)
              else "ground" if has_ground(scene.surface) else "surface")
    if is_cut and (on != "section" or scene.dim == 2):
        raise InputError("normal and through belong to a section in 3D.")
    name = field or (f"u{'xyz'[scene.dim - 1]}" if on == "ground" else "von_mises")
    frame = checked_window(window)
    if on == "section" and evaluate:
        plane = Plane.chosen(normal, middle_of(scene.mesh_box()) if through is None else through,
                             scene.dim)
        return sections.draw_sampled(scene, plane, evaluate, name, frame, style)
    if on == "ground":
        if not has_ground(scene.surface):
            raise InputError("only the domain ground has a ground to draw.")
        return (curves.draw_profile if scene.dim == 2 else maps.draw)(scene, name, frame, style)
    if on != "surface":
        raise InputError(f"on must be 'surface', 'section' or 'ground', but is {on!r:.60}.")
    return (curves.draw_walls if scene.dim == 2 else space.draw)(scene, name, frame, style)


def plot_grid(scene: Scene, grid: Values, field: str | None, window: ArrayLike | None,
              style: Style) -> Any:
    """A grid of the program: a line as a curve, a plane as a section, and of a block its middle."""
    name, offsets = field or "von_mises", grid.points - grid.points[0]
    spans = np.linalg.svd(offsets, compute_uv=False)
    rank = (spans > 1e-7 * spans[0]).sum()
    if rank == 1:
        return curves.draw_line(scene, grid, name, style)
    # The first edge runs fastest, so each further one starts where the points leave the others.
    across = np.cross(np.pad(offsets, [(0, 0), (0, 3 - scene.dim)]),
                      np.pad(offsets[1], (0, 3 - scene.dim)))
    sizes = np.linalg.norm(across, axis=1)
    normal = across[np.argmax(sizes > 1e-7 * sizes.max())]
    heights = offsets @ normal[:scene.dim]
    middle = np.argsort(heights, kind="stable")[len(heights) // 2]
    in_layer = (np.abs(heights - heights[middle]) <= 1e-6 * np.ptp(heights)) | (rank == 2)
    layer = Values(**{key: array[in_layer] for key, array in vars(grid).items()})
    return sections.draw(scene, Plane.chosen(normal, grid.points[middle], scene.dim), layer, name,
                         checked_window(window), style)
