"""Runs the program in a scratch directory, as a user does."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, Sequence

import numpy as np

PROGRAM = os.environ["STRINGBEM"]
MPIEXEC = os.environ.get("MPIEXEC", "mpiexec")
ROOT = Path(__file__).resolve().parents[2]

# A hole of radius 1 in the plane, whose halves are groups that overlap with a third.
CIRCLE = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 5}; Circle(4) = {5, 1, 2};
Physical Curve("roof", 1) = {1, 2}; Physical Curve(2) = {3, 4};
Physical Curve("all round", 3) = {1:4};
Transfinite Curve{:} = 5; Mesh.ElementOrder = 8;
"""
SPHERE = """
SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};
Mesh.MeshSizeMin = 0.8; Mesh.MeshSizeMax = 0.8; Mesh.ElementOrder = 5;
"""
BOX = """
SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Transfinite Curve{:} = 2;
Transfinite Surface{:};
"""
YOUNG, POISSON = 200.0, 0.25
MU = YOUNG / (2 * (1 + POISSON))


def section(name: str, *lines: str) -> str:
    """A subsection. A line with '=' and no line break gets its 'set'."""
    body = [line if "\n" in line else f"  set {line}\n" for line in lines]
    return f"subsection {name}\n{''.join(body)}end\n"


def problem(*sections: str, mesh: str = "model.msh", domain: str = "exterior") -> str:
    return (section("Geometry", f"Mesh = {mesh}", f"Domain = {domain}")
            + section("Material", f"Young modulus = {YOUNG}", f"Poisson ratio = {POISSON}")
            + "".join(sections))


class ProgramTest(unittest.TestCase):
    def setUp(self) -> None:
        self.directory = Path(tempfile.mkdtemp(prefix="stringbem test "))
        self.addCleanup(shutil.rmtree, self.directory)
        self.output = self.directory / "output"

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.directory / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def mesh(self, script: str, option: str = "-2", name: str = "model.msh") -> Path:
        # Without a line end, Gmsh may silently skip the last command.
        subprocess.run(["gmsh", "-v", "1", option, self.write("model.geo", script + "\n"),
                        "-o", self.directory / name], check=True)
        return self.directory / name

    def points(self, points: Sequence[Sequence[float]]) -> str:
        """Writes the points, and returns the subsection that asks for them."""
        rows = [",".join("xyz"[:len(points[0])])] + [",".join(map(repr, p)) for p in points]
        self.write("probes.csv", "\n".join(rows) + "\n")
        return section("Output", "Points = probes.csv")

    def start(self, parameters: str | bytes, ranks: int = 0,
              **options: Any) -> "subprocess.CompletedProcess[str]":
        launcher = [MPIEXEC, "-n", str(ranks)] if ranks else []
        return subprocess.run([*launcher, PROGRAM, self.write("problem.prm", parameters)],
                              capture_output=True, text=True, timeout=900, **options)

    def solve(self, parameters: str | bytes, ranks: int = 0) -> "subprocess.CompletedProcess[str]":
        result = self.start(parameters, ranks)
        self.assertEqual(result.returncode, 0, result.stderr)
        return result

    def refused(self, parameters: str | bytes, *parts: str, **options: Any) -> None:
        """The run must fail with one short line that has all the parts."""
        result = self.start(parameters, **options)
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertEqual(len(result.stderr.splitlines()), 1, result.stderr)
        for part in parts:
            self.assertIn(part, result.stderr)

    def table(self) -> np.ndarray:
        return np.atleast_1d(np.genfromtxt(self.output / "points.csv", delimiter=",", names=True))

    def summary(self) -> dict[str, Any]:
        return json.loads((self.output / "summary.json").read_text(encoding="utf-8"))

    def results(self) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in self.output.iterdir()}
