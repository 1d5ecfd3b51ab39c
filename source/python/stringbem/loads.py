"""The loads that `Model.solve` adds up.

A value that may vary is a constant, an expression in x, y, z as in a parameter file, or a function.
A function gets an array of points of shape (n, dim), and returns n values. On the surface it also
gets the normals out of the material, which expressions know as nx, ny, nz. A solution calls its
functions again when it is evaluated, so they must not change meanwhile.

`on` is the name or number of a group, or a list of them. Without it a load acts on all free faces
of the mesh. The ground that is added to a mesh is the group "ground".
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from . import _core
from ._arguments import ArrayLike, Groups, finite, ids_of
from ._fields import Field, as_source, as_stress_source
from .errors import InputError


class Load(ABC):
    """The base of all loads."""

    @abstractmethod
    def _add_to(self, loads: _core.Loads, model: _core.Model, dim: int) -> None:
        """Checks the load against the model, and adds it to the sum."""


def _region(on: Groups | None, model: _core.Model) -> set[int] | None:
    return None if on is None else ids_of(on, model)


@dataclass(frozen=True, eq=False)
class Pressure(Load):
    """A pressure, or a function `f(points, normals)`. A positive one pushes on the material."""

    value: Field
    on: Groups | None = None

    def _add_to(self, loads: _core.Loads, model: _core.Model, dim: int) -> None:
        loads.add_pressure(as_source(self.value, "Pressure", dim), _region(self.on, model))


@dataclass(frozen=True, eq=False)
class Traction(Load):
    """A force per area on the material, or a function `f(points, normals)` of shape (n, dim)."""

    value: Field
    on: Groups | None = None

    def _add_to(self, loads: _core.Loads, model: _core.Model, dim: int) -> None:
        loads.add_traction(as_source(self.value, "Traction", dim, (dim,)), _region(self.on, model))


@dataclass(frozen=True, eq=False)
class Force(Load):
    """A total force, spread evenly over its faces. In 2D it is per unit thickness."""

    value: ArrayLike
    on: Groups | None = None

    def _add_to(self, loads: _core.Loads, model: _core.Model, dim: int) -> None:
        loads.add_force(finite(self.value, "Force", dim).tolist(), _region(self.on, model))


@dataclass(frozen=True, eq=False)
class RemoteStress(Load):
    """The stress of an unbounded solid before its cavities are opened. Compression is negative.

    Attributes:
        value: A symmetric matrix, the list xx, yy, zz, xy, yz, xz (2D: xx, yy, xy) of numbers or
            expressions, or a function `f(points)` of shape (n, dim, dim).
        zz: In plane strain, the stress in situ along z.
        in_situ: With supports or zones: whether the displacement is zero under this stress, as in
            rock before an excavation, and not in the unstressed solid.
    """

    value: Field
    zz: Field | None = None
    in_situ: bool = False

    def _add_to(self, loads: _core.Loads, model: _core.Model, dim: int) -> None:
        loads.add_remote_stress(as_stress_source(self.value, dim))
        if self.zz is not None:
            loads.add_remote_stress_zz(as_source(self.zz, "zz of RemoteStress", dim))
        if self.in_situ:
            loads.start_in_situ()


@dataclass(frozen=True, eq=False)
class Gravity(Load):
    """An acceleration, which acts on the density of bounded parts.

    The weight of an unbounded solid is part of its `RemoteStress`.
    """

    value: ArrayLike

    def _add_to(self, loads: _core.Loads, model: _core.Model, dim: int) -> None:
        acceleration = finite(self.value, "Gravity", dim)
        if acceleration.any() and not model.has_density():
            raise InputError("Gravity acts through the density of a Material, but none has one.")
        loads.add_gravity(acceleration.tolist())


@dataclass(frozen=True, eq=False)
class TemperatureChange(Load):
    """A change of temperature, or a function `f(points)`. It must be at most linear."""

    value: Field

    def _add_to(self, loads: _core.Loads, model: _core.Model, dim: int) -> None:
        source = as_source(self.value, "TemperatureChange", dim)
        if source != [0] and not model.has_expansion():
            raise InputError("TemperatureChange acts through the expansion of a Material, but "
                             "none has one.")
        loads.add_temperature_change(source)
