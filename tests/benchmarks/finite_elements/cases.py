"""The problems, the points at which they are judged, and the measure of the error."""
import itertools
from dataclasses import dataclass

import numpy as np

# No plane of the geometry is a plane of symmetry of this load. The shear modulus is 1 throughout.
REMOTE_STRESS = np.array([[1.0, 0.3, -0.2], [0.3, -0.4, 0.5], [-0.2, 0.5, 0.7]])


def spiral(n: int) -> np.ndarray:
    """Unit vectors that cover the sphere evenly, along Fibonacci's spiral."""
    z = 1 - (2 * np.arange(n) + 1) / n
    angle = np.pi * (3 - np.sqrt(5)) * np.arange(n) + 0.1
    return np.stack([np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z], 1)


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def strain_of(stress: np.ndarray, nu: float) -> np.ndarray:
    return (stress - nu / (1 + nu) * np.trace(stress) * np.eye(3)) / 2


def plane_stress(strain: np.ndarray, normals: np.ndarray, nu: float) -> np.ndarray:
    """The stress on a free wall, which the tangential part of the strain decides."""
    plane = np.eye(3) - normals[:, :, None] * normals[:, None, :]
    tangential = plane @ strain @ plane
    trace = np.trace(tangential, axis1=1, axis2=2)[:, None, None]
    return 2 * (tangential + nu / (1 - nu) * trace * plane)


@dataclass(frozen=True)
class Case:
    """Equal ellipsoidal cavities, free of traction, in an unbounded solid."""

    name: str
    title: str
    semi_axes: tuple[float, float, float]
    per_side: int
    poisson_ratio: float
    points_per_cavity: int

    @property
    def spacing(self) -> float:
        """Of the cubic lattice of centres. It leaves gaps of one radius."""
        return 3 * max(self.semi_axes)

    @property
    def centres(self) -> np.ndarray:
        line = self.spacing * (np.arange(self.per_side) - (self.per_side - 1) / 2)
        return np.array(list(itertools.product(line, repeat=3)))

    @property
    def points(self) -> np.ndarray:
        """Where the stress is compared, on the true walls."""
        offsets = spiral(self.points_per_cavity) * self.semi_axes
        return (self.centres[:, None] + offsets).reshape(-1, 3)

    @property
    def normals(self) -> np.ndarray:
        """At `points`, into the material."""
        normals = unit(spiral(self.points_per_cavity) / self.semi_axes)
        return np.tile(normals, (len(self.centres), 1))


ELLIPSOID = Case("ellipsoid", "An ellipsoid, ν = 0.3", (3, 2, 1), 1, 0.3, 1000)
INCOMPRESSIBLE = Case("incompressible", "The ellipsoid, ν = 0.4999", (3, 2, 1), 1, 0.4999, 1000)
LATTICE = Case("lattice", "27 spheres, ν = 0.3", (1, 1, 1), 3, 0.3, 100)


@dataclass(frozen=True)
class Answer:
    """The values that were asked for, and what they cost."""

    values: np.ndarray
    unknowns: int
    meshing_seconds: float
    solving_seconds: float

    @property
    def seconds(self) -> float:
        return self.meshing_seconds + self.solving_seconds


def relative_error(values: np.ndarray, reference: np.ndarray) -> float:
    """The root mean square of the difference, over that of the reference."""
    return float(np.linalg.norm(values - reference) / np.linalg.norm(reference))
