"""The frame of a flat picture, with its walls, and the marks of loads and supports."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from .._arguments import Array
from .plane import Plane, Walls
from .scene import Scene, spread
from .style import LOAD_COLOUR, SUPPORT_COLOUR, Style

# As shares of the window: the length of the longest arrow, and the distance between marks.
ARROW, SPACING = 0.055, 0.05


def padded(box: Array, share: float) -> Array:
    return box + share * np.ptp(box, axis=0).max() * np.array([[-1], [1]])


def set_frame(ax: Any, scene: Scene, plane: Plane, window: Array, style: Style) -> None:
    across, up = (style.axis_label(name, scene) for name in plane.axis_names())
    ax.set(xlim=window[:, 0], ylim=window[:, 1], aspect="equal", xlabel=across, ylabel=up)


def arrows(points: Array, traction: Array, normal: Array, length: float) -> tuple[Array, Array]:
    """The tails and vectors of arrows that stay in the void: one that pushes ends on the wall."""
    vectors = length * traction / max(np.linalg.norm(traction, axis=1).max(initial=0), 1e-300)
    pushes = (vectors * normal).sum(axis=1, keepdims=True) < 0
    return points - pushes * vectors + 0.1 * length * normal, vectors


def draw_marks(ax: Any, walls: Walls, window: Array) -> None:
    size = np.ptp(window, axis=0).max()
    pieces = walls.within(window).split(SPACING * size / 8)
    middles = pieces.ends.mean(axis=1)
    if pieces.is_loaded.any():
        # A small cavity has no room for long arrows.
        room = np.ptp(middles[pieces.is_loaded], axis=0).max()
        length = min(ARROW * size, max(room / 4, ARROW * size / 2))
        chosen = np.flatnonzero(pieces.is_loaded)[spread(middles[pieces.is_loaded], 0.8 * length)]
        tails, vectors = arrows(middles[chosen], pieces.traction[chosen], pieces.normal[chosen],
                                length)
        ax.quiver(*tails.T, *vectors.T, angles="xy", scale_units="xy", scale=1, width=0.003,
                  color=LOAD_COLOUR, zorder=4)
    if pieces.is_supported.any():
        side = SPACING * size / 2.5
        held = np.flatnonzero(pieces.is_supported)
        chosen = held[spread(middles[held], 1.5 * side)]
        tips, out = middles[chosen], side * pieces.normal[chosen]
        across = 0.6 * out[:, ::-1] * [1, -1]
        triangles = np.stack([tips, tips + out + across, tips + out - across], axis=1)
        ax.add_collection(PolyCollection(triangles, facecolors="none", edgecolors=SUPPORT_COLOUR,
                                         zorder=4))


def draw_lines(ax: Any, walls: Walls) -> None:
    ax.add_collection(LineCollection(walls.ends, colors="black", capstyle="round", zorder=3,
                                     linewidths=np.where(walls.is_interface, 0.4, 0.9)))


def draw_remote_stress(ax: Any, scene: Scene, plane: Plane, window: Array) -> None:
    """Its principal values in the plane, as arrows on a small element in a corner."""
    values, directions = np.linalg.eigh(plane.axes @ scene.remote_stress @ plane.axes.T)
    if not values.any():
        return
    size = 0.07 * np.ptp(window, axis=0).max()
    centre = window[0] + 1.2 * size
    ax.fill(*(centre + 1.1 * size * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])).T,
            color="white", alpha=0.85, linewidth=0, zorder=5)
    normals = np.vstack([directions.T, -directions.T])
    ax.fill(*(centre + 0.2 * size * (normals + np.roll(normals, 1, axis=0))).T, color="lightgrey",
            zorder=6)
    tails, vectors = arrows(centre + 0.2 * size * normals, np.tile(values, 2)[:, None] * normals,
                            normals, 0.75 * size)
    ax.quiver(*tails.T, *vectors.T, angles="xy", scale_units="xy", scale=1, width=0.004,
              color=LOAD_COLOUR, minlength=0, zorder=6)
