"""Ready meshes, with curved cells where the shape is curved.

Each is one group, which has the name of its function unless `name` is given.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ._arguments import Array, ArrayLike, classes_for, finite, positive, whole
from .errors import InputError
from .mesh import Mesh

# The degrees of curved cells, with which their error lies below that of a default solve.
SURFACE_DEGREE = 6
CURVE_DEGREE = 12

MOST_CELLS = 1000


def _mesh(parts: Mapping[str, Array], name: str) -> Mesh:
    """Each part has the shape (cell, point of the lattice, coordinate), and may have a name."""
    lattices = finite(np.concatenate(list(parts.values())), "the shape", None, None, None)
    _, size, dim = lattices.shape
    ids = np.repeat(np.arange(len(parts)) + 1, [len(part) for part in parts.values()])
    groups = {key: {k + 1} for k, key in enumerate(parts) if key}
    groups[str(name)] = set(ids.tolist())
    degree = round(size ** (1 / (dim - 1))) - 1
    return Mesh._of(classes_for(dim).Mesh.from_lattices(lattices, degree, ids.tolist(), groups))


def _intervals(cells: int, degree: int) -> Array:
    """The lattices of cells that fill [-1, 1]."""
    return 2 * (np.arange(cells)[:, None] + np.linspace(0, 1, degree + 1)) / cells - 1


def _squares(cells_u: int, cells_v: int, degree: int) -> tuple[Array, Array]:
    """The two coordinates of the lattices that fill [-1, 1] x [-1, 1]."""
    u, v = np.broadcast_arrays(_intervals(cells_u, degree)[None, :, None, :],
                               _intervals(cells_v, degree)[:, None, :, None])
    return u.reshape(cells_u * cells_v, -1), v.reshape(cells_u * cells_v, -1)


def _cube(counts: Sequence[int], degree: int) -> dict[str, Array]:
    """The sides of [-1, 1]^dim, with `counts[d]` cells along the axis d."""
    sides = {}
    for axis in range(len(counts)):
        others = [count for d, count in enumerate(counts) if d != axis]
        along = (list(_squares(others[0], others[1], degree)) if len(others) == 2
                 else [_intervals(others[0], degree)])
        for sign, end in ((-1, "min"), (1, "max")):
            level = np.full_like(along[0], sign)
            sides["xyz"[axis] + end] = np.stack([*along[:axis], level, *along[axis:]], axis=-1)
    return sides


def ellipsoid(semi_axes: ArrayLike, centre: ArrayLike = (0, 0, 0), *, cells: int = 2,
              name: str = "ellipsoid") -> Mesh:
    """An ellipsoid with its axes along x, y and z, of 6 `cells`^2 quadrilaterals.

    `Mesh.rotated` tilts it. One that is far from round needs more cells, or a `target_error`.
    """
    count = whole(cells, "cells", 1, MOST_CELLS)
    rays = np.tan(np.pi / 4 * np.concatenate(list(_cube([count] * 3, SURFACE_DEGREE).values())))
    on_sphere = rays / np.linalg.norm(rays, axis=-1, keepdims=True)
    return _mesh({"": finite(centre, "the centre", 3)
                  + positive(semi_axes, "the semi-axes", 3) * on_sphere}, name)


def sphere(radius: float = 1, centre: ArrayLike = (0, 0, 0), *, cells: int = 2,
           name: str = "sphere") -> Mesh:
    """A sphere of 6 `cells`^2 quadrilaterals."""
    return ellipsoid(positive(radius, "the radius") * np.ones(3), centre, cells=cells, name=name)


def torus(radius: float, tube_radius: float, centre: ArrayLike = (0, 0, 0), *, cells: int = 4,
          name: str = "torus") -> Mesh:
    """A ring about the z axis, with `cells` cells around its tube."""
    major, minor = float(positive(radius, "the radius")), float(positive(tube_radius, "the tube"))
    if minor >= major:
        raise InputError("the radius of the tube must be below that of the ring.")
    count = whole(cells, "cells", 3, MOST_CELLS)
    # The fields vary more slowly along the ring than around the tube.
    along = whole(np.ceil(count * (1 + major / minor / 3)), "the cells along the ring", 3, 10**5)
    u, v = (np.pi * angle for angle in _squares(along, count, SURFACE_DEGREE))
    reach = major + minor * np.cos(v)
    points = np.stack([reach * np.cos(u), reach * np.sin(u), minor * np.sin(v)], axis=-1)
    return _mesh({"": finite(centre, "the centre", 3) + points}, name)


def _block(lower: ArrayLike, upper: ArrayLike, dim: int, name: str, prefix: str) -> Mesh:
    low = finite(lower, "the lower corner", dim)
    size = positive(finite(upper, "the upper corner", dim) - low, "upper - lower", dim)
    # Cells are about as long as the middle side, and at most four times as long as wide.
    width = min(np.sort(size)[-2], 4 * size.min())
    counts = np.clip(np.round(size / width), 1, MOST_CELLS).astype(int).tolist()
    return _mesh({prefix + side: low + size * (1 + points) / 2
                  for side, points in _cube(counts, 1).items()}, name)


def box(lower: ArrayLike, upper: ArrayLike, *, name: str | None = None) -> Mesh:
    """A box between two corners.

    Its sides are the groups "xmin", "xmax" and so on, or with a name "NAME xmin" and so on.
    """
    return _block(lower, upper, 3, name or "box", f"{name} " if name else "")


def rectangle(lower: ArrayLike, upper: ArrayLike, *, name: str | None = None) -> Mesh:
    """A rectangle between two corners, whose sides are groups as those of a `box` are."""
    return _block(lower, upper, 2, name or "rectangle", f"{name} " if name else "")


def ellipse(semi_axes: ArrayLike, centre: ArrayLike = (0, 0), *, cells: int | None = None,
            name: str = "ellipse") -> Mesh:
    """An ellipse with its axes along x and y. By default a flatter one has more cells."""
    axes = positive(semi_axes, "the semi-axes", 2)
    count = (4 * min(int(np.ceil(2 * axes.max() / axes.min())), MOST_CELLS) if cells is None
             else whole(cells, "cells", 3, 100 * MOST_CELLS))
    angle = np.pi * _intervals(count, CURVE_DEGREE)
    return _mesh({"": finite(centre, "the centre", 2)
                  + axes * np.stack([np.cos(angle), np.sin(angle)], axis=-1)}, name)


def circle(radius: float = 1, centre: ArrayLike = (0, 0), *, cells: int = 8,
           name: str = "circle") -> Mesh:
    """A circle in 2D."""
    return ellipse(positive(radius, "the radius") * np.ones(2), centre, cells=cells, name=name)


def disc(radius: float = 1, centre: ArrayLike = (0, 0, 0), *, name: str = "disc") -> Mesh:
    """A level disc in 3D, as a footprint on the ground."""
    core = 0.4
    u, v = _squares(1, 1, SURFACE_DEGREE)
    inner, outer = core * (1 + 1j * u), np.exp(1j * np.pi / 4 * u)
    rim = inner + (outer - inner) * (1 + v) / 2
    plan = np.concatenate([core * (u + 1j * v), *(1j**k * rim for k in range(4))])
    points = np.stack([plan.real, plan.imag, np.zeros(plan.shape)], axis=-1)
    return _mesh({"": finite(centre, "the centre", 3) + positive(radius, "the radius") * points},
                 name)


def _side(start: complex, end: complex, bulge: float, degree: int) -> Array:
    turn = 4 * np.arctan(bulge)
    share = (1 + _intervals(max(1, int(np.ceil(abs(turn) / (np.pi / 4) - 1e-9))), degree)) / 2
    way = share if turn == 0 else np.expm1(1j * turn * share) / np.expm1(1j * turn)
    points = start + (end - start) * way
    return np.stack([points.real, points.imag], axis=-1)


def outline(corners: ArrayLike, *, bulges: ArrayLike | None = None, closed: bool = True,
            name: str = "outline") -> Mesh:
    """A 2D outline of straight sides and arcs.

    Args:
        corners: Of shape (n, 2).
        bulges: For each side, as in DXF: 0 if it is straight, or the tangent of a quarter of its
            arc's angle. That is 1 for a half circle, and positive if it turns left.
        closed: Whether a last side leads back to the start. The ends of an open outline must lie
            on the ground, as those of a cutting or a footing do.
        name: Of the whole. The sides are the groups "NAME 0", "NAME 1" and so on.
    """
    points = finite(corners, "the corners", None, 2) @ np.array([1, 1j])
    if closed and len(points) > 0 and points[0] != points[-1]:
        points = np.append(points, points[0])
    if len(points) < 2:
        raise InputError("an outline needs at least two corners.")
    count = len(points) - 1
    arcs = np.zeros(count) if bulges is None else finite(bulges, "the bulges", count)
    degree = CURVE_DEGREE if arcs.any() else 1
    return _mesh({f"{name} {k}": _side(points[k], points[k + 1], arcs[k], degree)
                  for k in range(count)}, name)
