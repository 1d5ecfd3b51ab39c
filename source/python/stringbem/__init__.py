"""Linear elastostatics from a surface mesh alone: in bodies, around cavities and under a ground.

    import stringbem as sb

    chamber = sb.sphere(500, centre=(0, 0, -3000))
    model = sb.Model(chamber, sb.Material(young=25e9, poisson=0.25), domain="ground")
    solution = model.solve(sb.Pressure(20e6))
    solution.plot("uz", file="uplift.png")

Tension is positive, the last coordinate is up, and any consistent units will do.
"""

from ._core import version as __version__
from .errors import (AccuracyWarning, ConvergenceError, Error, GeometryError, InputError,
                     InputWarning, SizeError, StringBEMWarning)
from .ground import Ground
from .loads import Force, Gravity, Load, Pressure, RemoteStress, TemperatureChange, Traction
from .materials import HoekBrown, Material, MohrCoulomb
from .mesh import Mesh, as_mesh, read_mesh
from .model import Model, Nodes, read_problem, solve
from .results import Results, read_results
from .shapes import box, circle, disc, ellipse, ellipsoid, outline, rectangle, sphere, torus
from .solution import Solution
from .supports import Clamp, Displacement, Roller, Spring, Support
from .threads import get_threads, set_threads
from .values import GroundValues, Peak, Reaction, SurfaceValues, Values

__all__ = [
    "AccuracyWarning", "Clamp", "ConvergenceError", "Displacement", "Error", "Force",
    "GeometryError", "Gravity", "Ground", "GroundValues", "HoekBrown", "InputError", "InputWarning",
    "Load", "Material", "Mesh", "Model", "MohrCoulomb", "Nodes", "Peak", "Pressure", "Reaction",
    "RemoteStress", "Results", "Roller", "SizeError", "Solution", "Spring", "StringBEMWarning",
    "Support", "SurfaceValues", "TemperatureChange", "Traction", "Values", "__version__", "as_mesh",
    "box", "circle", "disc", "ellipse", "ellipsoid", "get_threads", "outline", "read_mesh",
    "read_problem", "read_results", "rectangle", "set_threads", "solve", "sphere", "torus",
]
