"""A parallel view of a 3D problem, and the axes around it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from .._arguments import Array, ArrayLike, finite
from ..errors import InputError

# About this many intervals divide the longest axis.
INTERVALS = 5


@dataclass(frozen=True, eq=False)
class Camera:
    """Unit vectors: to the right of the picture, up it, and toward the eye."""

    right: Array
    up: Array
    view: Array

    @staticmethod
    def from_view(direction: ArrayLike) -> Camera:
        view = finite(direction, "the view", 3)
        if not view.any():
            raise InputError("the view must not be zero.")
        view = view / np.linalg.norm(view)
        right = np.cross([0, 0, 1], view) if view[:2].any() else np.array([1.0, 0, 0])
        right /= np.linalg.norm(right)
        return Camera(right, np.cross(view, right), view)

    def project(self, points: Array) -> Array:
        return points @ np.column_stack([self.right, self.up])

    def corners(self, box: Array) -> Array:
        return self.project(np.stack(np.meshgrid(*box.T), axis=-1).reshape(-1, 3))

    def draw_axes(self, ax: Any, box: Array, names: list[str]) -> None:
        """The far walls of the box with their grid, and ticks along three edges of its outline."""
        size = np.ptp(box, axis=0).max()
        far, near = (np.where(sign * self.view > 0, box[0], box[1]) for sign in (1, -1))
        for axis, name in enumerate(names):
            direction = self.project(np.eye(3)[axis])
            length = np.ptp(box[:, axis]) * np.linalg.norm(direction)
            if length < 1e-3 * size:
                continue
            locator = MaxNLocator(1 + round(INTERVALS * length / size), steps=[1, 2, 5, 10])
            # At the ends of y, a label would run into one of the other axes.
            margin = (0.03 if axis == 1 else -1e-3) * np.ptp(box[:, axis])
            ticks = [tick for tick in locator.tick_values(*box[:, axis])
                     if box[0, axis] + margin <= tick <= box[1, axis] - margin]
            a, b = (axis + 1) % 3, (axis + 2) % 3
            edges = np.array([far, far, far])
            edges[0, a], edges[2, b] = near[a], near[b]
            for level in (*box[:, axis], *ticks):
                edges[:, axis] = level
                ax.plot(*self.project(edges).T, color="0.8", linewidth=0.6, zorder=0)

            # Of the two edges on the outline, the lower one has the ticks, or else the left one.
            ranks = self.project(edges[::2]) @ np.array([0.1, 1] if axis < 2 else [1, 0])
            edge = edges[2 * np.argmin(ranks)]
            edge[axis] = box[:, axis].mean()
            middle, outward = self.project(edge), direction[::-1] * [1, -1]
            outward *= np.copysign(1 / np.linalg.norm(outward),
                                   outward @ (middle - self.project(box.mean(axis=0))))
            ax.plot(*(middle + np.outer(box[:, axis] - edge[axis], direction)).T, color="black",
                    linewidth=0.8, zorder=0)
            labels = [f"{tick + 0:.10g}" for tick in ticks]
            align = {"ha": ["right", "center", "left"][1 + round(outward[0])],
                     "va": ["top", "center", "bottom"][1 + round(outward[1])]}
            for tick, label in zip(ticks, labels):
                ax.annotate(label, middle + (tick - edge[axis]) * direction, 5 * outward,
                            textcoords="offset points", annotation_clip=False, **align)
            room = 18 + 6 * max(map(len, labels), default=0) * abs(outward[0])
            ax.annotate(name, middle, room * outward, textcoords="offset points",
                        annotation_clip=False, parse_math=False, **align)
