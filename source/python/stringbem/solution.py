"""The displacement and stress that a load causes."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from . import _core
from ._arguments import Array, ArrayLike, FileName, Integers, finite, floats, points_of, whole
from ._progress import Progress
from .values import GroundValues, Peak, Reaction, SurfaceValues, Values

# An estimated error above this gets a warning.
LARGE_ERROR = 1e-2


def _columns(table: Array, dim: int,
             shape: tuple[int, ...]) -> tuple[Array, Array, Array, Integers]:
    """The displacement, the stress, the strength factor and the zone."""
    return (table[:, :dim].reshape(*shape, dim), table[:, dim:dim + 9].reshape(*shape, 3, 3),
            table[:, dim + 9].reshape(shape), table[:, dim + 10].reshape(shape).astype(np.int64))


def _pieces(size: int, n: int, dim: int) -> Integers:
    """The flat pieces of a patch whose lattice has `size` points, and n intervals on a side."""
    if dim == 2:
        return np.arange(n)[:, None] + np.arange(2)
    i, j = np.meshgrid(np.arange(n + 1), np.arange(n + 1))
    exists = (i + j <= n) | (size == (n + 1) ** 2)
    index = np.where(exists, np.cumsum(exists).reshape(exists.shape) - 1, -1)
    low, right, up, far = index[:-1, :-1], index[:-1, 1:], index[1:, :-1], index[1:, 1:]
    triangles = np.stack([low, right, up, right, far, up], axis=-1).reshape(-1, 3)
    return triangles[(triangles >= 0).all(axis=1)]


class Solution:
    """What `Model.solve` returns. It can be evaluated anywhere, and outlives its model.

    The displacement of a body has no part of the rigid motions that its supports leave free. That
    around cavities leaves the remote strain out, unless there are zones or supports and the
    remote stress is not `in_situ`.

    Attributes:
        estimated_error: Of the stress on the surface, relative and in the mean square. It covers
            the meshed geometry, not the shape that the mesh approximates.
        converged: False if the target was missed, or the body is too thin for the method.
        warnings: The texts of the warnings that the solve issued.
        formulation: "direct" or "indirect".
        iterations, residual: Of GMRES.
        removed_imbalance: The share of the load that was out of equilibrium, and was removed.
        reaction_mismatch: How far the reactions on a body miss its loads, relative to those.
        n_nodes: The number of nodes that it was solved on.
        zones: The names of the zones 1, 2 and so on.
    """

    def __init__(self, core: _core.Solution, shortfall: str, model: _core.Model, loads: _core.Loads,
                 progress: Progress) -> None:
        self._core, self._model, self._loads, self._progress = core, model, loads, progress
        self.dimension = model.mesh.dimension()
        self.n_nodes = core.surface().n_nodes()
        self.zones = core.surface().zone_names()
        (self.formulation, self.iterations, self.residual, self.removed_imbalance,
         self.reaction_mismatch) = core.statistics()
        self.estimated_error = core.estimated_error()
        self.converged = not shortfall and not core.is_too_thin()
        self.warnings = core.warnings() + ([shortfall] if shortfall else [])
        if not self.estimated_error <= max(LARGE_ERROR, model.settings.target_error):
            self.warnings.append(f"the estimated error of {self.estimated_error:.1%} is large. A "
                                 "target_error, or a higher degree or refinements, lowers it.")

    def evaluate(self, points: ArrayLike) -> Values:
        """All fields at points of shape (..., dim). One call for many points is the fastest."""
        rows, shape = points_of(points, "the points", self.dimension)
        with self._progress:
            table = np.asarray(self._core.evaluate(self._model, rows))
        return Values(rows.reshape(*shape, self.dimension).copy(),
                      *_columns(table, self.dimension, shape))

    def displacement(self, points: ArrayLike) -> Array:
        """Of shape (..., dim) for points of that shape, and NaN outside the material."""
        return self.evaluate(points).displacement.copy()

    def stress(self, points: ArrayLike) -> Array:
        """Of shape (..., dim, dim), with the remote stress, and NaN outside the material."""
        return self.evaluate(points).stress.copy()

    def on_ground(self, stations: ArrayLike) -> GroundValues:
        """The fields on the ground at stations of shape (..., 2). In 2D they are values of x."""
        dim, places = self.dimension, floats(stations, "the stations")
        if dim == 2 and (places.ndim < 2 or places.shape[-1] != 1):
            places = places[..., None]
        rows, shape = points_of(places, "the stations", dim - 1)
        table = np.asarray(self._core.on_ground(rows)).reshape(*shape, 3 * dim - 1)
        return GroundValues(*np.split(table, [dim, 2 * dim], axis=-1))

    def on_surface(self, subdivisions: int | None = None) -> SurfaceValues:
        """The fields on the surface, with `subdivisions` flat pieces along each side of a patch.

        By default that is the degree, and twice as many in 2D. The distant ground is left out.
        """
        dim = self.dimension
        n = ((4 - dim) * self._core.surface().degree() if subdivisions is None
             else whole(subdivisions, "subdivisions", 1, 64))
        table, patches = (np.asarray(rows) for rows in self._core.on_patches(self._model, n))
        sizes = patches[:, 0].astype(np.int64)
        pieces = {size: _pieces(size, n, dim) for size in set(sizes.tolist())}
        cells = [pieces[size] + end - size for size, end in zip(sizes.tolist(), np.cumsum(sizes))]
        ids, interfaces, supported = np.repeat(patches[:, 1:], [len(c) for c in cells], axis=0).T
        points, normal, traction = np.hsplit(table[:, -3 * dim:], 3)
        return SurfaceValues(points, *_columns(table, dim, (len(table),)), normal, traction,
                             np.concatenate(cells), ids.astype(np.int64), interfaces > 0,
                             supported > 0)

    @property
    def peak_stress(self) -> Peak:
        """The largest von Mises stress on the surface."""
        dim = self.dimension

        def peak(row: Array, away: Peak | None) -> Peak:
            return Peak(float(row[0]), row[3:3 + dim], row[3 + dim:].reshape(dim, dim),
                        float(row[1]), float(row[2]), away)

        rows = np.asarray(self._core.peak())
        return peak(rows[0], peak(rows[1], None) if len(rows) > 1 else None)

    @property
    def reactions(self) -> dict[str, Reaction]:
        """The reaction on each supported group, by its name."""
        return {name: Reaction(np.array(force), moment[2] if len(force) == 2 else np.array(moment))
                for name, (force, moment) in self._core.reactions().items()}

    def write_vtu(self, path: FileName, subdivisions: int | None = None) -> None:
        """Writes the fields on the surface for ParaView, as the program's surface.vtu."""
        self._core.write_surface(self._model, os.fsencode(path), None if subdivisions is None
                                 else whole(subdivisions, "subdivisions", 1, 64))

    def write_grid(self, path: FileName, origin: ArrayLike, edges: ArrayLike,
                   cells: ArrayLike = 100) -> None:
        """Writes the fields on a line, a plane or a block for ParaView.

        `edges` are the one to three vectors from `origin` to the next corners, and `cells` the
        number of intervals along each, or along all.
        """
        vectors = finite(edges, "the edges", None, self.dimension)
        counts = (finite(cells, "cells", len(vectors)) if np.ndim(cells)
                  else np.full(len(vectors), finite(cells, "cells")))
        corner = finite(origin, "the origin", self.dimension)
        with self._progress:
            self._core.write_grid(self._model, os.fsencode(path), np.vstack([corner, vectors]),
                                  [whole(count, "cells", 1, 2 * 10**7) for count in counts])

    def plot(self, field: str | None = None, *, on: str | None = None, normal: Any = None,
             through: ArrayLike | None = None, window: ArrayLike | None = None,
             file: FileName | None = None, **style: Any) -> Any:
        """Draws a field, with axes, a colour scale, and marks for the loads and supports.

        Args:
            field: A name of `Values.field`. By default "von_mises", and on the ground its uplift.
            on: "surface", "section" or "ground". By default a section in 2D or with a `normal`,
                and else the ground if there is one.
            normal: Of the section in 3D: "x", "y", "z" or a vector. By default "y".
            through: A point of the section, by default the centre of the mesh.
            window: (left, right, bottom, top) of a section or of the map.
            file: Where the picture is saved, which needs no display. Without it, it is shown.
            **style: `ax`, matplotlib's axes to draw into; `limits`, the two ends of the colour
                scale; `cmap`; `title`; `unit`, that of the field; `scale`, a factor that converts
                to it; `length_unit`; and in 3D `view`, the direction toward the eye.

        Returns:
            matplotlib's axes, or None after a window of PyVista.
        """
        from . import pictures

        # Coarse patches need more pieces than their degree to look smooth.
        is_section = on == "section" or normal is not None or through is not None
        pieces = pictures.PIECES_OF_SECTION if is_section else pictures.PIECES
        enough = int(np.sqrt(pieces / self._core.surface().n_patches()))
        degree = self._core.surface().degree()
        scene = pictures.Scene(
            self.on_surface(min(max(enough, degree), 32)), self._model.mesh.unit,
            np.asarray(self._model.remote_stress(self._loads)), np.array(self._loads.gravity()),
            bool(np.isinf(self.peak_stress.von_mises)), self._model.domain.name == "interior")
        return pictures.plot(scene, self.evaluate, field, on, normal, through, window,
                             pictures.Style(file=file, **style))

    def __repr__(self) -> str:
        return (f"<Solution: {self.dimension}D, {self.n_nodes} nodes, estimated error "
                f"{self.estimated_error:.1e}>")
