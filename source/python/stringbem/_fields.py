from __future__ import annotations

"""Turns constants, expressions and functions into what the library evaluates."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from . import _core
from ._arguments import Array, ArrayLike, finite, floats, number
from .errors import InputError

# Constants, expressions as in a parameter file, or a function of arrays.
Field = ArrayLike | str | Sequence[float | str] | Callable[..., ArrayLike]

# The rows and columns of xx, yy, zz, xy, yz, xz, and in 2D of xx, yy, xy.
STRESS_ORDER = {2: ([0, 1, 0], [0, 1, 1]), 3: ([0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2])}

# An asymmetry of a stress below this share of it is rounding.
ROUNDING = 1e-6


def _expressions(value: Any, name: str) -> str | None:
    if isinstance(value, str):
        if not value.strip():
            raise InputError(f"{name} is an empty expression.")
        return value
    if isinstance(value, (list, tuple)) and any(isinstance(part, str) for part in value):
        return ";".join(part if isinstance(part, str) else repr(number(part, name))
                        for part in value)
    return None


def _fitted(result: Any, name: str, shape: tuple[int, ...]) -> Array:
    """What a function returned for `shape[0]` points, as one value for each."""
    array = floats(result, f"the result of the function for {name}")
    if array.shape not in (shape, shape[1:]):
        raise InputError(f"the function for {name} must return the shape {shape} for {shape[0]} "
                         f"points, but returned {array.shape}.")
    return np.ascontiguousarray(np.broadcast_to(array, shape))


def as_source(value: Field, name: str, dim: int, shape: tuple[int, ...] = ()) -> _core.FieldSource:
    """A field with values of this shape. A function gets the points, and any normals."""
    if callable(value):
        function = value

        def evaluate(table: _core.Table) -> Array:
            rows = np.array(table)
            return _fitted(function(*np.hsplit(rows, rows.shape[1] // dim)), name,
                           (len(rows), *shape))
        return evaluate
    return _expressions(value, name) or finite(value, name, *shape).ravel().tolist()


def _listed(stress: Array, dim: int) -> Array:
    skew = np.abs(stress - stress.swapaxes(-1, -2))
    if (skew > ROUNDING * np.abs(stress).max(initial=0)).any():
        raise InputError("RemoteStress must be a symmetric matrix.")
    rows, columns = STRESS_ORDER[dim]
    return stress[..., rows, columns]


def as_stress_source(value: Field, dim: int) -> _core.FieldSource:
    """The same for a stress, which is a matrix or a list. A function must return matrices."""
    name, size = "RemoteStress", len(STRESS_ORDER[dim][0])
    if callable(value):
        function = value
        return as_source(lambda x: _listed(_fitted(function(x), name, (len(x), dim, dim)), dim),
                         name, dim, (size,))
    if _expressions(value, name) is None and floats(value, name).ndim == 2:
        value = _listed(finite(value, name, dim, dim), dim)
    return as_source(value, name, dim, (size,))
