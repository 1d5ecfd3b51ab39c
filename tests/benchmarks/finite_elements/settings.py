"""The runs of each job. They were picked from trials, most closely near the target error."""
from job_by_program import Target
from job_by_tetrahedra import Tetrahedra
from surface_mesh import BentCubes
from surface_solver import Patches
from volume_mesh import Layers

OURS = "StringBEM, from CAD with defaults"
OURS_TUNED = "StringBEM, fitted and tuned"
PEER = "NGSolve, tuned"

Setting = Target | Patches | Layers | Tetrahedra
Methods = dict[str, list[Setting]]

OURS_ON_ELLIPSOID: Methods = {
    OURS: [Target(1e-3), Target(1e-4), Target(5e-5)],
    OURS_TUNED: [Patches(BentCubes(2, 5, 0.5), 4, 1e-3),
                 Patches(BentCubes(3, 6, 0.5), 4, 1e-4),
                 Patches(BentCubes(4, 5, 0.5), 4, 2e-4)],
}

SETTINGS: dict[str, Methods] = {
    "ellipsoid": {
        **OURS_ON_ELLIPSOID,
        PEER: [Layers(2, (4, 4, 3), 30, 0.4),
               Layers(3, (4, 4, 4, 3), 40, 0.4),
               Layers(3, (5, 4, 4, 3), 40, 0.4)],
    },
    "incompressible": {
        **OURS_ON_ELLIPSOID,
        PEER: [Layers(2, (5, 4, 4, 3), 40, 0.4),
               Layers(2, (6, 5, 4, 3), 45, 0.4),
               Layers(3, (5, 5, 4, 3), 45, 0.4)],
    },
    "lattice": {
        OURS: [Target(1e-3), Target(1e-4)],
        OURS_TUNED: [Patches(BentCubes(2, 5), 4, 3e-4),
                     Patches(BentCubes(2, 7), 5, 1e-4)],
        PEER: [Layers(2, (4, 4, 3, 2), 60),
               Layers(2, (6, 5, 4, 3), 80)],
    },
    "ring": {
        OURS: [Target(1e-2), Target(1e-3)],
        PEER: [Tetrahedra(4, 0.65, radius=60), Tetrahedra(5, 0.65, radius=60)],
    },
    "incompressible_ring": {
        OURS: [Target(1e-2), Target(1e-3)],
        PEER: [Tetrahedra(2, 0.65, radius=60), Tetrahedra(3, 0.65, radius=60)],
    },
    "volcano": {
        OURS: [Target(1e-2), Target(1e-3)],
        PEER: [Tetrahedra(3, 350, 1500, 6e4, 0.45),
               Tetrahedra(4, 350, 2000, 1e5, 0.5),
               Tetrahedra(4, 300, 1500, 1.5e5, 0.45)],
    },
    "stopes": {
        OURS: [Target(1e-1), Target(1e-2)],
        PEER: [Tetrahedra(3, 15, radius=200, levels=1),
               Tetrahedra(4, 20, radius=300, levels=1)],
    },
    "bracket": {
        OURS: [Target(3e-2), Target(1e-2)],
        PEER: [Tetrahedra(3, 10, 4), Tetrahedra(3, 10, 2.5), Tetrahedra(4, 10, 2.5),
               Tetrahedra(4, 8, 2)],
    },
}

# Two solutions, of which the second is the reference.
CONVERGED: dict[str, tuple[Tetrahedra, Tetrahedra]] = {
    "volcano": (Tetrahedra(5, 300, 1500, 2e5, 0.45), Tetrahedra(6, 300, 1500, 3e5, 0.45)),
    "bracket": (Tetrahedra(5, 8, 2), Tetrahedra(6, 8, 2)),
}

# The same for the stopes, whose reference the finite elements only approach.
REFINED = (Target(1e-2), Target(3e-3))
