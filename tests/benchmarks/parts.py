"""Solves STL files from the command line, loaded by a point force outside, and prints their errors.

usage: parts.py PROGRAM PART.stl ...
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import meshio
import numpy as np

POISSON = 0.3
FORCE = np.array([1.0, 2.0, 3.0])
TARGET = 1e-2

# The force stands this many diagonals of the part from the centre of its box.
DISTANCE = 0.8
DIRECTION = np.array([0.6, 0.48, 0.64])


def kelvin(points: np.ndarray, source: np.ndarray) -> np.ndarray:
    """Kelvin's stress without its constant factor, as xx, yy, zz, xy, yz, xz."""
    r = points - source
    a, along = np.linalg.norm(r, axis=1), r @ FORCE
    return np.stack([((1 - 2 * POISSON) * (r[:, i] * FORCE[j] + FORCE[i] * r[:, j]
                                           - (i == j) * along)
                      + 3 * r[:, i] * r[:, j] * along / a**2) / a**3
                     for i, j in [(0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2)]], axis=1)


def traction(source: np.ndarray) -> str:
    """The same stress times the normal, as expressions of the program."""
    r = [f"({axis} - ({place!r}))" for axis, place in zip("xyz", source)]
    square = "(" + " + ".join(f"{x}^2" for x in r) + ")"
    r_f = "(" + " + ".join(f"{x}*{f}" for x, f in zip(r, FORCE)) + ")"
    r_n = "(" + " + ".join(f"{x}*n{axis}" for x, axis in zip(r, "xyz")) + ")"
    f_n = "(" + " + ".join(f"{f}*n{axis}" for f, axis in zip(FORCE, "xyz")) + ")"
    return "; ".join(f"({1 - 2 * POISSON}*({x}*{f_n} + {f}*{r_n} - n{axis}*{r_f})"
                     f" + 3*{x}*{r_n}*{r_f}/{square})/{square}^1.5"
                     for x, f, axis in zip(r, FORCE, "xyz"))


def size(stress: np.ndarray) -> np.ndarray:
    return np.sqrt(stress**2 @ [1, 1, 1, 2, 2, 2])


def von_mises(stress: np.ndarray) -> np.ndarray:
    return np.sqrt(1.5) * size(stress - np.outer(stress[:, :3].mean(axis=1), [1, 1, 1, 0, 0, 0]))


def measure(program: str, part: Path, directory: Path) -> str:
    mesh = meshio.read(part)
    vertices, facets = mesh.points.astype(float), mesh.cells[0].data
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    source = (low + high) / 2 + DISTANCE * np.linalg.norm(high - low) * DIRECTION
    probes = np.random.default_rng(1).uniform(low, high, (1000, 3))
    np.savetxt(directory / "probes.csv", probes, delimiter=",", header="x,y,z", comments="")
    (directory / "problem.prm").write_text(f"""
        subsection Geometry\n set Mesh = {part.resolve()}\n set Domain = interior\n end
        subsection Material\n set Young modulus = 1\n set Poisson ratio = {POISSON}\n end
        subsection Loads\n set Traction = {traction(source)}\n end
        subsection Solver\n set Target error = {TARGET}\n end
        subsection Output\n set Points = probes.csv\n end
        """)
    start = time.perf_counter()
    run = subprocess.run([program, directory / "problem.prm"], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if run.returncode != 0:
        return f"| {part.name} | {run.stderr.strip()} |"

    summary = json.loads((directory / "output/summary.json").read_text())
    wall = meshio.read(directory / "output/surface.vtu")
    table = np.loadtxt(directory / "output/points.csv", delimiter=",", skiprows=1)
    table = table[np.isfinite(table[:, 6])]
    exact = kelvin(np.vstack([wall.points, table[:, :3]]), source)
    errors = size(np.vstack([wall.point_data["stress"], table[:, 6:12]]) - exact)
    shares = np.random.default_rng(1).dirichlet([0.3] * 3, 300)
    dense = np.einsum("sk,fkd->fsd", shares, vertices[facets]).reshape(-1, 3)
    peak = von_mises(kelvin(np.vstack([vertices, dense]), source)).max()
    found = summary["peak_stress"]["von_mises"] or np.inf
    return (f"| {part.name} | {len(facets)} | {summary['nodes']} | {summary['solves']} "
            f"| {summary['iterations']} | {summary['estimated_error']:.1e} "
            f"| {np.sqrt((errors**2).sum() / (size(exact)**2).sum()):.1e} "
            f"| {errors.max() / size(exact).max():.1e} | {abs(found / peak - 1):.1e} "
            f"| {seconds:.1f} |")


if __name__ == "__main__":
    print("| part | facets | nodes | solves | iterations | estimate | mean error | worst point "
          "| peak | seconds |\n" + "|---" * 10 + "|")
    for name in sys.argv[2:]:
        with tempfile.TemporaryDirectory() as scratch:
            print(measure(sys.argv[1], Path(name), Path(scratch)), flush=True)
