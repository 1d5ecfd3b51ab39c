"""Ellipsoids by `stringbem`, on a fitted mesh and with tuned settings."""
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import gmsh
import numpy as np

from cases import Answer, Case
from program_run import CAVITIES, run, solid, stress_at_points
from surface_mesh import BentCubes, wall_points


@dataclass(frozen=True)
class Patches:
    """A mesh, and the program's `Degree` and `Tolerance`."""

    mesh: BentCubes
    degree: int
    tolerance: float


def parameters(case: Case, patches: Patches) -> str:
    return f"""
        {solid("walls.msh", case.poisson_ratio)}
        subsection Solver
          set Degree = {patches.degree}
          set Tolerance = {patches.tolerance}
        end
        {CAVITIES}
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
        seconds, summary = run(program, folder)
        return Answer(stress_at_points(folder), 3 * summary["nodes"], meshing_seconds, seconds)
