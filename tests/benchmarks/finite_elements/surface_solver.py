"""Ellipsoids by `stringbem`, on a fitted mesh and with tuned settings."""
import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import gmsh
import numpy as np

from cases import REMOTE_STRESS, Answer, Case
from surface_mesh import BentCubes, wall_points

# The program's order of stress components.
ROWS, COLUMNS = (0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2)


@dataclass(frozen=True)
class Patches:
    """A mesh, and the program's `Degree` and `Tolerance`."""

    mesh: BentCubes
    degree: int
    tolerance: float


def parameters(case: Case, patches: Patches) -> str:
    return f"""
        subsection Geometry
          set Mesh = walls.msh
          set Domain = exterior
        end
        subsection Material
          set Young modulus = {2 * (1 + case.poisson_ratio)}
          set Poisson ratio = {case.poisson_ratio}
        end
        subsection Loads
          set Remote stress = {"; ".join(map(str, REMOTE_STRESS[ROWS, COLUMNS]))}
        end
        subsection Solver
          set Degree = {patches.degree}
          set Tolerance = {patches.tolerance}
        end
        subsection Output
          set Points = points.txt
        end
        """


def solve(case: Case, patches: Patches, program: Path) -> Answer:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        gmsh.clear()
        start = time.perf_counter()
        patches.mesh.make(case)
        gmsh.write(str(folder / "walls.msh"))
        meshing_seconds = time.perf_counter() - start

        np.savetxt(folder / "points.txt", wall_points(case), delimiter=",")
        (folder / "problem.prm").write_text(parameters(case, patches))
        start = time.perf_counter()
        subprocess.run([program, folder / "problem.prm"], check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - start
        summary = json.loads((folder / "output/summary.json").read_text())
        table = np.loadtxt(folder / "output/points.csv", delimiter=",", skiprows=1)
    stress = np.empty((len(table), 3, 3))
    stress[:, ROWS, COLUMNS] = stress[:, COLUMNS, ROWS] = table[:, 6:]
    return Answer(stress, 3 * summary["nodes"], meshing_seconds, seconds)
