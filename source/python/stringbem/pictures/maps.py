"""The ground of a 3D problem from above, with its contour lines and what lies under it."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.tri import Triangulation
from scipy.spatial import ConvexHull

from .._arguments import Array
from ..errors import InputError
from . import marks
from .plane import Plane
from .scene import Scene, spread
from .style import LOAD_COLOUR, SUPPORT_COLOUR, Style

# More buried surfaces than this are not outlined.
MOST_OUTLINES = 200


def draw(scene: Scene, field: str, window: Array | None, style: Style) -> Any:
    surface, plane = scene.surface, Plane(np.zeros(3), np.eye(3)[:2])
    plan, heights = surface.points[:, :2], surface.points[:, 2]
    frame = marks.padded(scene.felt_box()[:, :2], 0.02) if window is None else window
    corners = plan[surface.cells]
    is_shown = scene.is_on_top() & ((corners.max(axis=1) >= frame[0])
                                    & (corners.min(axis=1) <= frame[1])).all(axis=1)
    if not is_shown.any():
        raise InputError("the window lies outside the part of the ground that matters.")
    shown = np.unique(surface.cells[is_shown])
    values = style.scaled(surface.field(field), field)
    colours, ax = style.colours(values[shown], values[shown], field, scene), style.axes()
    ground = Triangulation(*plan.T, surface.cells[is_shown])
    ax.tricontourf(ground, values, levels=colours.levels, cmap=colours.cmap, norm=colours.norm,
                   extend="both")

    size, notes = np.ptp(frame, axis=0).max(), ["the ground from above"]
    if np.ptp(heights[shown]) > 1e-3 * size:
        step = 10 ** np.floor(np.log10(np.ptp(heights[shown]) / 4))
        step *= next(k for k in (5, 2, 1) if np.ptp(heights[shown]) / (k * step) >= 4)
        levels = step * np.arange(np.ceil(heights[shown].min() / step + 0.2), heights.max() / step)
        ax.tricontour(ground, heights, levels=levels, colors="white", linewidths=0.5,
                      linestyles="solid", alpha=0.7)
        notes.append(f"white: heights every {step:g}")
    parts = scene.parts()
    buried = np.setdiff1d(parts, parts[scene.is_added])
    if 0 < len(buried) <= MOST_OUTLINES:
        for part in buried:
            points = corners[parts == part].reshape(-1, 2)
            ax.fill(*points[ConvexHull(points).vertices].T, fill=False, linestyle="dashed")
        notes.append("dashed: buried")
    for which, marker, colour in ((scene.is_loaded(), "x", LOAD_COLOUR),
                                  (surface.is_supported, "^", SUPPORT_COLOUR)):
        centres = corners[which & is_shown].mean(axis=1)
        if len(centres) > 0:
            ax.plot(*centres[spread(centres, marks.SPACING * size)].T, marker, color=colour,
                    markersize=4, markerfacecolor="none")
    marks.set_frame(ax, scene, plane, frame, style)
    return style.finish(ax, scene, field, colours, "; ".join(notes))
