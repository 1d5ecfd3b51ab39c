"""How groups of a mesh are held. Loads act in the directions that a support leaves free.

`on` is the name or number of a group, or a list of them. `Solution.reactions` has an entry for
each. Values may vary as those of loads do.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from . import _core
from ._arguments import Groups, classes_for, number
from ._fields import Field, as_source
from .errors import InputError


@dataclass(frozen=True, eq=False)
class Support(ABC):
    """The base of all supports."""

    on: Groups

    @abstractmethod
    def _condition(self, dim: int) -> _core.Support:
        """The support as the library takes it."""


@dataclass(frozen=True, eq=False)
class Clamp(Support):
    """No displacement at all."""

    def _condition(self, dim: int) -> _core.Support:
        return classes_for(dim).Support.displacement([0.0] * dim, set(range(dim)))


@dataclass(frozen=True, eq=False)
class Displacement(Support):
    """A given displacement, or a function `f(points, normals)` of shape (n, dim).

    It holds along the `axes`, such as "xz", and by default along all. The other components of the
    value do not count.
    """

    value: Field
    axes: str | None = None

    def _condition(self, dim: int) -> _core.Support:
        letters = "xyz"[:dim]
        axes = letters if self.axes is None else self.axes
        if not (isinstance(axes, str) and axes and set(axes) <= set(letters)):
            raise InputError(f"axes must be some of the letters {letters!r}, but is {axes!r:.60}.")
        return classes_for(dim).Support.displacement(
            as_source(self.value, "Displacement", dim, (dim,)), set(map(letters.index, axes)))


@dataclass(frozen=True, eq=False)
class Roller(Support):
    """A displacement along the normal, without friction. 0 on a plane makes it one of symmetry."""

    value: Field = 0

    def _condition(self, dim: int) -> _core.Support:
        return classes_for(dim).Support.roller(as_source(self.value, "Roller", dim))


@dataclass(frozen=True, eq=False)
class Spring(Support):
    """A bed of springs, with their traction per displacement along the normal and across it."""

    normal: float
    tangential: float = 0

    def _condition(self, dim: int) -> _core.Support:
        return classes_for(dim).Support.spring(number(self.normal, "the normal stiffness"),
                                               number(self.tangential, "the tangential stiffness"))
