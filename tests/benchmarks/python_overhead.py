"""Times small solves from Python and from C++, in turns.

usage: python_overhead.py BUILD_DIRECTORY, with its folder python/ in PYTHONPATH
"""

import subprocess
import sys
import timeit
from pathlib import Path

import stringbem as sb

MODELS = Path(__file__).resolve().parents[2] / "examples/models"
TURNS = 3


def compare(name: str, degree: int, runs: int) -> None:
    mesh = sb.read_mesh(MODELS / name)
    command = [f"{sys.argv[1]}/tests/benchmarks/benchmark_small_solve", str(MODELS / name),
               str(degree), str(runs)]

    def solve() -> sb.Solution:
        return sb.Model(mesh, sb.Material(1, 0.25), "exterior", degree=degree).solve(sb.Pressure(1))

    turns = [(float(subprocess.check_output(command)),
              min(timeit.repeat(solve, number=1, repeat=runs))) for _ in range(TURNS)]
    cxx, python = min(turn[0] for turn in turns), min(turn[1] for turn in turns)
    print(f"{name}, {solve().n_nodes} nodes: C++ {cxx:.4f} s, Python {python:.4f} s, "
          f"a ratio of {python / cxx:.2f}")


if __name__ == "__main__":
    compare("horseshoe.msh", 9, 30)
    compare("cavern.msh", 3, 1)
