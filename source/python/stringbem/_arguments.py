from __future__ import annotations

"""Checks of what users pass, with errors in their terms."""

import operator
import os
from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
import numpy.typing as npt

from . import _core
from .errors import InputError

Array = npt.NDArray[np.float64]
Integers = npt.NDArray[np.int64]
Flags = npt.NDArray[np.bool_]
ArrayLike = npt.ArrayLike
FileName = str | os.PathLike[str]

# A group of a mesh by its name or number, or several.
Groups = str | int | Sequence[str | int]

T = TypeVar("T")


def floats(value: Any, name: str) -> Array:
    """A contiguous array of real numbers. Masked entries become NaN."""
    try:
        if value is None or isinstance(value, (str, bytes)) or np.iscomplexobj(value):
            raise TypeError
        if isinstance(value, np.ma.MaskedArray):
            value = np.ma.filled(value.astype(float), np.nan)
        return np.asarray(value, dtype=float, order="C").view(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be real numbers, but is {value!r:.60}.") from None


def finite(value: Any, name: str, *shape: int | None) -> Array:
    """An array of finite numbers with this shape, in which None stands for any length."""
    array = floats(value, name)
    if array.ndim != len(shape) or any(n not in (None, m) for n, m in zip(shape, array.shape)):
        wanted = str(shape).replace("None", "n")
        raise InputError(f"{name} must " + (f"have the shape {wanted}" if shape else "be a number")
                         + f", but has the shape {array.shape}.")
    if not np.isfinite(array).all():
        index = tuple(np.argwhere(~np.isfinite(array))[0].tolist()) if shape else ()
        raise InputError(f"{name} must be finite, but is {array[index]}"
                         + (f" at the index {list(index)}." if shape else "."))
    return array


def number(value: Any, name: str) -> float:
    return float(finite(value, name))


def positive(value: Any, name: str, *shape: int) -> Array:
    array = finite(value, name, *shape)
    if not (array > 0).all():
        raise InputError(f"{name} must be positive, but is {value}.")
    return array


def whole(value: Any, name: str, least: int, most: int) -> int:
    try:
        is_round = isinstance(value, float) and value % 1 == 0
        result = int(value) if is_round else operator.index(value)
        if least <= result <= most:
            return result
    except TypeError:
        pass
    raise InputError(f"{name} must be a whole number from {least} to {most}, but is {value!r:.60}.")


def points_of(value: Any, name: str, dim: int) -> tuple[Array, tuple[int, ...]]:
    """Points along the last axis as rows, and the shape of the other axes."""
    array = floats(value, name)
    if array.shape[-1:] != (dim,):
        raise InputError(f"{name} must have the shape (..., {dim}), but have {array.shape}.")
    return finite(array.reshape(-1, dim), name, None, dim), array.shape[:-1]


def choice(value: Any, name: str, kind: Any) -> Any:
    """The member of an enumeration of the module _core that has this name."""
    if isinstance(value, str) and value.replace(" ", "_") in kind.__members__:
        return kind.__members__[value.replace(" ", "_")]
    words = ", ".join(repr(word.replace("_", " ")) for word in kind.__members__)
    raise InputError(f"{name} must be one of {words}, but is {value!r:.60}.")


def instance(value: Any, name: str, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a {kind.__name__}, but is {value!r:.60}.")
    return value


def group_names(groups: Groups) -> list[str]:
    names = [str(group) for group in (groups if isinstance(groups, (list, tuple)) else [groups])]
    if not names:
        raise InputError("the list of groups is empty.")
    return names


def ids_of(groups: Groups, model: _core.Model) -> set[int]:
    return set().union(*(model.ids(name) for name in group_names(groups)))


def classes_for(dim: int) -> _core.Dimension:
    return _core.plane if dim == 2 else _core.space
