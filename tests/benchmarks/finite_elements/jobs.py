"""Jobs as users bring them: a CAD model, a material, a load, and a result wanted to some error."""
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

import numpy as np
from netgen import occ

from cases import ELLIPSOID, INCOMPRESSIBLE, LATTICE, Case, spiral

BRACKET_FILE = Path(__file__).resolve().parents[3] / "examples/bracket/bracket.step"

# The ring's radii; the chamber's, with its depth; the bracket's planes that are held and loaded.
RING_RADIUS, TUBE_RADIUS = 3.0, 1.0
CHAMBER_RADIUS, CHAMBER_DEPTH = 500.0, 3000.0
FOOT_Z, TIP_X, TIP_TRACTION = -30.0, 60.0, -1.0


class Result(Enum):
    """The first two are under the remote stress, and the third under a unit pressure."""

    WALL_STRESS = auto()
    PILLAR_STRESS = auto()
    GROUND_DISPLACEMENT = auto()
    FILLET_PEAK = auto()


@dataclass(frozen=True, eq=False)
class Job:
    """The shape is that of the cavities, or of the bracket. The shear modulus is 1."""

    name: str
    title: str
    shape: occ.TopoDS_Shape
    poisson_ratio: float
    result: Result
    points: np.ndarray
    target: float
    case: Case | None = None  # Ellipsoids have fitted hexahedra and references of their own.


def of_case(case: Case) -> Job:
    a, b, c = case.semi_axes
    shape = occ.Compound([occ.Sphere(tuple(centre), a) if a == b == c else
                          occ.Ellipsoid(occ.Axes(tuple(centre), occ.Z, occ.X), c, a, b)
                          for centre in case.centres])
    return Job(case.name, case.title, shape, case.poisson_ratio, Result.WALL_STRESS, case.points,
               1e-4, case)


def on_ring(n: int, tube_radius: float) -> tuple[np.ndarray, np.ndarray]:
    """Points that cover a torus about the ring's core, and the normals out of it."""
    around = 2 * np.pi * (np.arange(n) + 0.5) / n
    across = np.pi * (3 - np.sqrt(5)) * np.arange(n)
    outward = np.stack([np.cos(around), np.sin(around), np.zeros(n)], axis=1)
    normals = np.cos(across)[:, None] * outward + np.sin(across)[:, None] * [0, 0, 1]
    return RING_RADIUS * outward + tube_radius * normals, normals


def ring(name: str, poisson_ratio: float) -> Job:
    section = occ.WorkPlane(occ.Axes((RING_RADIUS, 0, 0), occ.Y, occ.X)).Circle(TUBE_RADIUS).Face()
    shape = section.Revolve(occ.Axis((0, 0, 0), occ.Z), 360)
    return Job(name, f"A ring, ν = {poisson_ratio}", shape, poisson_ratio,
               Result.WALL_STRESS, on_ring(1000, TUBE_RADIUS)[0], 1e-3)


def volcano_height(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Its summit is not above the chamber. NGSolve's functions may stand for the arrays."""
    return 1500 * np.e**(-((x - 800)**2 + (y + 500)**2) / 3000**2)


def volcano() -> Job:
    stations = 8000 * spiral(200)[:100, :2]
    return Job("volcano", "A chamber under a volcano",
               occ.Sphere((0, 0, -CHAMBER_DEPTH), CHAMBER_RADIUS), 0.25,
               Result.GROUND_DISPLACEMENT, stations, 1e-3)


def stopes() -> Job:
    """Each is 15 by 40 by 30, and the pillars are 10 wide. The points are 2.5 from their walls."""
    shape = occ.Compound([occ.Box((x - 7.5, -20, -15), (x + 7.5, 20, 15)) for x in (-25, 0, 25)])
    lattice = np.meshgrid([-15, -12.5, -10, 10, 12.5, 15], np.linspace(-17.5, 17.5, 8),
                          np.linspace(-12.5, 12.5, 6))
    return Job("stopes", "Three stopes", shape, 0.25, Result.PILLAR_STRESS,
               np.stack(lattice, axis=-1).reshape(-1, 3), 1e-2)


def bracket() -> Job:
    """The points cover the fillet, and only finite elements need them."""
    angle, y = np.meshgrid(np.linspace(0.01, np.pi / 2 - 0.01, 60), np.linspace(0.1, 19.9, 21))
    fillet = np.stack([14 - 6 * np.cos(angle), y, 6 * np.sin(angle) - 6], axis=-1).reshape(-1, 3)
    return Job("bracket", "A clamped bracket", occ.OCCGeometry(str(BRACKET_FILE)).shape, 0.3,
               Result.FILLET_PEAK, fillet, 1e-2)


JOBS = [of_case(ELLIPSOID), of_case(INCOMPRESSIBLE), of_case(LATTICE), ring("ring", 0.3),
        ring("incompressible_ring", 0.4999), volcano(), stopes(), bracket()]
