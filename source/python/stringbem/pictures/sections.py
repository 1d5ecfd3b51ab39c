"""Filled contours in a plane, which reach the walls.

The samples in the material and the values on the walls are triangulated together. The walls are
sampled more densely than anything near them, so Delaunay's triangles follow them.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.tri import Triangulation
from scipy.spatial import Delaunay, cKDTree

from .._arguments import Array
from ..errors import InputError
from ..values import Values
from . import marks
from .plane import Plane, Walls
from .scene import Scene, box_around, has_ground
from .style import Style, is_stress

# The samples along the longer side of a window, in 2D and in 3D, where they cost more.
SAMPLES = {2: 160, 3: 90}

# The depths of further samples under the walls, in spacings of the others.
LAYERS = (0.35, 0.8)


def default_window(scene: Scene, plane: Plane, field: str) -> Array:
    box = scene.felt_box()
    if is_stress(field) and has_ground(scene.surface):
        # The stress dies out sooner than the displacement.
        mesh = scene.mesh_box()
        near = marks.padded(mesh, max(0.7, 0.6 * np.ptp(box[:, -1]) / np.ptp(mesh, axis=0).max()))
        box[:, :-1] = np.clip(box, near[0], near[1])[:, :-1]
    corners = np.stack(np.meshgrid(*box.T), axis=-1).reshape(-1, scene.dim)
    window = box_around(plane.project(corners))
    if scene.is_bounded:
        return marks.padded(window, 1.5 * marks.ARROW)
    if not has_ground(scene.surface) or abs(plane.axes[1, -1]) < 0.5:
        short, long = np.sort(np.ptp(window, axis=0))
        return marks.padded(window, 0.6 * np.sqrt(short / long) + 0.1)
    width = np.ptp(window[:, 0])
    window[0, 1] = min(window[0, 1] - 0.15 * width, window[1, 1] - 0.55 * width)
    window[1, 1] += 1.5 * marks.ARROW * width
    return window


def draw_sampled(scene: Scene, plane: Plane, evaluate: Callable[[Array], Values], field: str,
                 window: Array | None, style: Style) -> Any:
    style.scaled(scene.surface.field(field), field)
    frame = default_window(scene, plane, field) if window is None else window
    spacing = np.ptp(frame, axis=0).max() / SAMPLES[scene.dim]
    lines = [np.linspace(low, high, max(round((high - low) / spacing), 8) + 1)
             for low, high in frame.T]
    lattice = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
    walls = Walls.cut(scene, plane, scene.surface.field(field)).within(frame).split(spacing / 2)
    feet = walls.ends.mean(axis=1)
    _, apart = np.unique(np.round(np.hstack([feet * 2 / spacing, walls.normal])), axis=0,
                         return_index=True)
    places = np.vstack([lattice, *((feet - depth * spacing * walls.normal)[apart]
                                   for depth in LAYERS)])
    samples = evaluate(plane.origin + places @ plane.axes)
    return draw(scene, plane, samples, field, frame, style, spacing)


def _triangulate(places: Array, values: Array, walls: Walls,
                 spacing: float) -> tuple[Triangulation, Array] | None:
    """Covers one zone. The values at the places outside it are NaN."""
    corners = walls.ends.reshape(-1, 2)
    _, first = np.unique(np.round(corners / (1e-4 * spacing)), axis=0, return_index=True)
    if len(first) > 0:
        is_clear = cKDTree(corners).query(places)[0] > 0.25 * spacing
        places, values = places[is_clear], values[is_clear]
    points = np.vstack([corners[first], places])
    known = np.concatenate([walls.values.ravel()[first], values])
    if np.isfinite(known).sum() < 3:
        return None
    triangles = Delaunay((points - points.mean(axis=0)) / spacing).simplices
    is_kept = np.isfinite(known[triangles]).all(axis=1)
    # A triangle between three points of the walls is in the material if it lies behind them.
    bridges = np.flatnonzero((triangles < len(first)).all(axis=1))
    ends = points[triangles[bridges]]
    toward = ends.mean(axis=1, keepdims=True) - ends
    is_kept[bridges] &= (toward * walls.normal[first // 2][triangles[bridges]]).sum(axis=(1, 2)) < 0
    if not is_kept.any():
        return None
    return Triangulation(*points.T, triangles[is_kept]), np.nan_to_num(known)


def draw(scene: Scene, plane: Plane, samples: Values, field: str, window: Array | None,
         style: Style, spacing: float | None = None) -> Any:
    places, values = plane.project(samples.points), samples.field(field)
    covered = box_around(places)
    frame = covered if window is None else window
    spacing = spacing or float(np.sqrt(np.ptp(covered, axis=0).prod() / len(places)))
    on_surface = style.scaled(scene.surface.field(field), field)
    values = style.scale * values
    walls = Walls.cut(scene, plane, on_surface).within(covered).split(0.4 * spacing)
    walls = walls.within(covered)
    inner = values[((places >= frame[0]) & (places <= frame[1])).all(axis=1)]
    on_walls = walls.within(frame).values
    if not np.isfinite(np.append(inner, on_walls)).any():
        raise InputError("the section has no material within its window.")
    colours = style.colours(inner, on_walls, field, scene)

    ax = style.axes()
    for zone in np.unique(np.concatenate([samples.zone, walls.zone])):
        cover = _triangulate(places, np.where(samples.zone == zone, values, np.nan),
                             walls.chosen(walls.zone == zone), spacing)
        if cover is None:
            continue
        ax.tricontourf(*cover, levels=colours.levels, cmap=colours.cmap, norm=colours.norm,
                       extend="both")
        used = cover[1][cover[0].triangles]
        if field == "strength_factor" and used.min() < 1 < used.max():
            ax.tricontour(*cover, levels=[1], colors="black", linewidths=0.6, linestyles="dashed")
    marks.draw_lines(ax, walls)
    marks.draw_marks(ax, walls, frame)
    marks.draw_remote_stress(ax, scene, plane, frame)
    marks.set_frame(ax, scene, plane, frame, style)
    return style.finish(ax, scene, field, colours, plane.describe())
