"""Fields along curves: the walls of a 2D problem, its ground, and a line of samples."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from .._arguments import Array
from ..values import Values
from . import marks
from .plane import Plane, Walls
from .scene import Scene
from .style import Style


def draw_walls(scene: Scene, field: str, window: Array | None, style: Style) -> Any:
    plane = Plane(np.zeros(2), np.eye(2))
    frame = marks.padded(scene.felt_box(), 0.25) if window is None else window
    walls = Walls.cut(scene, plane, style.scaled(scene.surface.field(field), field))
    walls = walls.within(frame).split(np.ptp(frame, axis=0).max() / 300).within(frame)
    values = style.scaled(walls.values.mean(axis=1), field)
    colours, ax = style.colours(values, values, field, scene), style.axes()
    # Each side of an interface has its own line, within its material.
    inward = 0.006 * np.ptp(frame, axis=0).max() * walls.normal[:, None]
    ax.add_collection(LineCollection(walls.ends - inward, array=values, cmap=colours.cmap,
                                     norm=colours.norm, linewidths=4, capstyle="round"))
    marks.draw_marks(ax, walls, frame)
    marks.draw_remote_stress(ax, scene, plane, frame)
    marks.set_frame(ax, scene, plane, frame, style)
    return style.finish(ax, scene, field, colours)


def _draw_graph(scene: Scene, across: Array, values: Array, name: str, field: str,
                style: Style) -> Any:
    ax = style.axes()
    ax.plot(across, style.scaled(values, field))
    ax.set(xlabel=style.axis_label(name, scene), ylabel=style.label(field))
    ax.grid(alpha=0.3)
    ax.margins(x=0)
    return style.finish(ax, scene, field, None)


def draw_profile(scene: Scene, field: str, window: Array | None, style: Style) -> Any:
    left, right = (marks.padded(scene.felt_box(), 0.1) if window is None else window)[:, 0]
    top = np.unique(scene.surface.cells[scene.is_on_top()])
    x = scene.surface.points[top, 0]
    shown = top[np.argsort(x)][(np.sort(x) >= left) & (np.sort(x) <= right)]
    return _draw_graph(scene, scene.surface.points[shown, 0], scene.surface.field(field)[shown],
                       "x", field, style)


def draw_line(scene: Scene, samples: Values, field: str, style: Style) -> Any:
    start = ", ".join(f"{c:.4g}" for c in samples.points[0])
    return _draw_graph(scene, np.linalg.norm(samples.points - samples.points[0], axis=1),
                       samples.field(field), f"distance from ({start})", field, style)
