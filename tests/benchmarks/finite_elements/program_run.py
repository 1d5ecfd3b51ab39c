"""A timed run of `stringbem`, with the parts of its input and output that all jobs share."""
import json
import subprocess
import time
from pathlib import Path
from typing import Any

import numpy as np

from cases import REMOTE_STRESS

# The program's order of stress components.
ROWS, COLUMNS = (0, 1, 2, 0, 1, 0), (0, 1, 2, 1, 2, 2)

CAVITIES = f"""
    subsection Geometry
      set Domain = exterior
    end
    subsection Loads
      set Remote stress = {"; ".join(map(str, REMOTE_STRESS[ROWS, COLUMNS]))}
    end
    subsection Output
      set Points = points.txt
    end"""


def solid(mesh: str, poisson_ratio: float) -> str:
    """The parameters of a mesh whose material has a shear modulus of 1."""
    return f"""
        subsection Geometry
          set Mesh = {mesh}
        end
        subsection Material
          set Young modulus = {2 * (1 + poisson_ratio)}
          set Poisson ratio = {poisson_ratio}
        end"""


def run(program: Path, folder: Path) -> tuple[float, dict[str, Any]]:
    """The seconds of the whole process for the folder's problem.prm, and its summary."""
    start = time.perf_counter()
    subprocess.run([program, folder / "problem.prm"], check=True, stdout=subprocess.DEVNULL)
    seconds = time.perf_counter() - start
    return seconds, json.loads((folder / "output/summary.json").read_text())


def stress_at_points(folder: Path) -> np.ndarray:
    table = np.loadtxt(folder / "output/points.csv", delimiter=",", skiprows=1)
    stress = np.empty((len(table), 3, 3))
    stress[:, ROWS, COLUMNS] = stress[:, COLUMNS, ROWS] = table[:, 6:]
    return stress
