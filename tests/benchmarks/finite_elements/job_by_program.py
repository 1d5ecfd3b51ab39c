"""A job by `stringbem`, from a STEP file, with nothing set but a `Target error`."""
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cases import Answer
from jobs import FOOT_Z, TIP_TRACTION, TIP_X, Job, Result, volcano_height
from program_run import CAVITIES, run, solid, stress_at_points

CHAMBER = """
    subsection Geometry
      set Domain = ground
      set Topography = heights.asc
    end
    subsection Loads
      set Pressure = 1
    end
    subsection Output
      set Stations = points.txt
    end"""

BRACKET = f"""
    subsection Geometry
      set Domain = interior
      subsection Group foot
        set Where = z < {FOOT_Z + 1e-6}
      end
      subsection Group tip
        set Where = x > {TIP_X - 1e-6}
      end
    end
    subsection Supports
      subsection foot
        set Displacement = 0; 0; 0
      end
    end
    subsection Loads
      subsection tip
        set Traction = 0; 0; {TIP_TRACTION}
      end
    end"""


@dataclass(frozen=True)
class Target:
    """The program's `Target error`."""

    error: float


def write_input(job: Job, target: Target, folder: Path) -> None:
    job.shape.WriteStep(str(folder / "model.step"))
    np.savetxt(folder / "points.txt", job.points, delimiter=",")
    if job.result is Result.GROUND_DISPLACEMENT:
        line = np.linspace(-15000, 15000, 301)
        np.savetxt(folder / "heights.asc", volcano_height(*np.meshgrid(line, line[::-1])), "%.3f",
                   header="ncols 301\nnrows 301\nxllcenter -15000\nyllcenter -15000\ncellsize 100",
                   comments="")
    particular = {Result.GROUND_DISPLACEMENT: CHAMBER, Result.FILLET_PEAK: BRACKET}
    (folder / "problem.prm").write_text(f"""
        {solid("model.step", job.poisson_ratio)}
        subsection Solver
          set Target error = {target.error}
        end
        {particular.get(job.result, CAVITIES)}
        """)


def solve(job: Job, target: Target, program: Path) -> Answer:
    """The time is that of the whole process, which also writes the fields on the surface."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_input(job, target, folder)
        seconds, summary = run(program, folder)
        if job.result is Result.FILLET_PEAK:
            values = np.array(summary["peak_stress"]["away"]["von_mises"])
        elif job.result is Result.GROUND_DISPLACEMENT:
            values = np.loadtxt(folder / "output/stations.csv", delimiter=",", skiprows=1)[:, 3:6]
        else:
            values = stress_at_points(folder)
    return Answer(values, 3 * summary["nodes"], 0, seconds)
