"""Elastic materials and their strengths."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from . import _core
from ._arguments import choice, number
from .errors import InputError


@dataclass(frozen=True)
class MohrCoulomb:
    """A cohesion, a friction angle in degrees, and an optional cut-off in tension (positive)."""

    cohesion: float
    friction_angle: float
    tensile_strength: float | None = None

    def _criterion(self) -> _core.Criterion:
        cut_off = self.tensile_strength
        return _core.Criterion.mohr_coulomb(
            number(self.cohesion, "the cohesion"),
            number(self.friction_angle, "the friction angle"),
            math.inf if cut_off is None else number(cut_off, "the tensile strength"))


@dataclass(frozen=True)
class HoekBrown:
    """The generalised criterion: the intact rock's uniaxial strength and mi, the GSI, and D."""

    intact_strength: float
    mi: float
    gsi: float = 100
    disturbance: float = 0

    def _criterion(self) -> _core.Criterion:
        return _core.Criterion.hoek_brown(
            *(number(value, key) for key, value in vars(self).items()))


@dataclass(frozen=True)
class Material:
    """An isotropic, linearly elastic material.

    Attributes:
        young: Young's modulus.
        poisson: Poisson's ratio, above -1 and up to 1/2 itself.
        density: The mass per volume, for `Gravity`.
        expansion: The strain per degree, for a `TemperatureChange`.
        strength: With one, results have a strength factor.
        initial_stress: What a zone of this material bears in situ: the "remote" stress as a seam
            does, or "none" as a lining does.
    """

    young: float
    poisson: float
    _: KW_ONLY
    density: float = 0
    expansion: float = 0
    strength: MohrCoulomb | HoekBrown | None = None
    initial_stress: Literal["remote", "none"] = "remote"

    def __post_init__(self) -> None:
        self._elastic(_core.PlaneModel.strain)
        self._criterion()
        self._initial_stress()

    def _elastic(self, plane: _core.PlaneModel) -> _core.Material:
        return _core.Material(number(self.young, "Young's modulus"),
                              number(self.poisson, "Poisson's ratio"), plane,
                              number(self.density, "the density"),
                              number(self.expansion, "the expansion"))

    def _criterion(self) -> _core.Criterion | None:
        if not (self.strength is None or isinstance(self.strength, (MohrCoulomb, HoekBrown))):
            raise InputError("strength must be a MohrCoulomb or a HoekBrown.")
        return self.strength._criterion() if self.strength else None

    def _initial_stress(self) -> _core.InitialStress:
        return choice(self.initial_stress, "initial_stress", _core.InitialStress)
