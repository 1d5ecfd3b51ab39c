"""The plane of a section, and the lines in which it cuts the surface."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments import Array, ArrayLike, Flags, Integers, finite
from ..errors import InputError
from .scene import Scene


def checked_window(window: ArrayLike | None) -> Array | None:
    """The lower left and the upper right corner."""
    if window is None:
        return None
    corners = finite(window, "the window", 4).reshape(2, 2).T
    if not (corners[0] < corners[1]).all():
        raise InputError("the window must be (left, right, bottom, top), each pair rising.")
    return corners


@dataclass(frozen=True, eq=False)
class Plane:
    """The points `origin + (a, b) @ axes`. The origin is that nearest to the user's."""

    origin: Array
    axes: Array

    @staticmethod
    def chosen(normal: Any, through: ArrayLike, dim: int) -> Plane:
        if dim == 2:
            return Plane(np.zeros(2), np.eye(2))
        normal = "y" if normal is None else normal
        if isinstance(normal, str) and normal in ("x", "y", "z"):
            normal = np.eye(3)["xyz".index(normal)]
        vector = finite(normal, "a normal other than 'x', 'y' and 'z'", 3)
        if not vector.any():
            raise InputError("the normal must not be zero.")
        vector = vector / np.linalg.norm(vector)
        # The first axis is level, and the second rises as steeply as it can.
        level = np.cross([0, 0, 1], vector) if np.abs(vector[:2]).max() > 1e-9 else np.eye(3)[0]
        axes = np.array([level, np.cross(vector, level)]) / np.linalg.norm(level)
        axes *= np.sign(axes[[0, 1], np.abs(axes).argmax(axis=1)])[:, None]
        return Plane(vector * (vector @ finite(through, "through", 3)), axes)

    def project(self, points: Array) -> Array:
        return points @ self.axes.T

    def axis_names(self) -> list[str]:
        return ["xyz"[np.abs(axis).argmax()] if np.abs(axis).max() > 1 - 1e-9
                else "along (" + ", ".join(f"{c + 0:.2f}" for c in axis) + ")"
                for axis in self.axes]

    def describe(self) -> str:
        names = self.axis_names()
        if len(self.origin) == 2:
            return ""
        if all(len(name) == 1 for name in names):
            (other,) = set("xyz") - set(names)
            level = self.origin["xyz".index(other)]
            return f"{other} = {round(level, 9) + 0:.6g}"
        return "through (" + ", ".join(f"{c + 0:.4g}" for c in self.origin) + ")"


@dataclass(frozen=True, eq=False)
class Walls:
    """Straight pieces of the surface in a plane. `ends` and `values` have two entries for each."""

    ends: Array
    values: Array
    normal: Array
    traction: Array
    zone: Integers
    is_loaded: Flags
    is_supported: Flags
    is_interface: Flags

    @staticmethod
    def cut(scene: Scene, plane: Plane, values: Array) -> Walls:
        """`values` are at the points of the surface."""
        surface = scene.surface
        if scene.dim == 2:
            cells, start, end = np.arange(len(surface.cells)), surface.cells, surface.cells
            share = np.zeros(1)
        else:
            heights = (surface.points - plane.origin) @ np.cross(*plane.axes)
            # A plane of symmetry passes through points of the mesh, and may be a face of it. So
            # the cut lies just beside it, toward the bulk of the surface.
            heights -= np.copysign(1e-7 * np.ptp(scene.mesh_box(), axis=0).max(), heights.mean())
            is_above = heights[surface.cells] > 0
            cells, sides = np.nonzero(is_above != np.roll(is_above, -1, axis=1))
            start = surface.cells[cells, sides].reshape(-1, 2)
            end = surface.cells[cells, (sides + 1) % 3].reshape(-1, 2)
            cells, share = cells[::2], (heights[start] / (heights[start] - heights[end]))[..., None]

        def at_ends(array: Array) -> Array:
            return array[start] + share * (array[end] - array[start])

        normal = plane.project(at_ends(surface.normal)).mean(axis=1)
        return Walls(plane.project(at_ends(surface.points)), at_ends(values[:, None])[..., 0],
                     normal / np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-30),
                     plane.project(at_ends(surface.traction)).mean(axis=1),
                     surface.zone[start[:, 0]], scene.is_loaded()[cells],
                     surface.is_supported[cells], surface.is_interface[cells])

    def chosen(self, which: Flags | Integers) -> Walls:
        return Walls(**{key: array[which] for key, array in vars(self).items()})

    def within(self, window: Array) -> Walls:
        return self.chosen(((self.ends.max(axis=1) >= window[0])
                            & (self.ends.min(axis=1) <= window[1])).all(axis=1))

    def split(self, length: float) -> Walls:
        """The same lines in pieces that are at most this long."""
        sizes = np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)
        counts = np.clip(np.ceil(sizes / length), 1, 2000).astype(np.int64)
        parent = np.repeat(np.arange(len(counts)), counts)
        step = np.arange(len(parent)) - (np.cumsum(counts) - counts)[parent]
        shares = (step[:, None] + np.arange(2)) / counts[parent, None]
        whole = self.chosen(parent)
        ends = whole.ends[:, :1] + shares[..., None] * np.diff(whole.ends, axis=1)
        values = whole.values[:, :1] + shares * np.diff(whole.values, axis=1)
        return Walls(**{**vars(whole), "ends": ends, "values": values})
