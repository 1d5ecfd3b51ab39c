"""python -m stringbem plot OUTPUT_DIRECTORY"""

import argparse
import sys
from pathlib import Path

import numpy as np

from ._core import version
from .errors import Error, InputError
from .results import read_results


def plot(directory: Path, fields: list[str], target: Path, suffix: str) -> None:
    from . import pictures

    results = read_results(directory)
    for name in fields:
        results.surface.field(name)
    has_strength = np.isfinite(results.surface.strength_factor).any()
    usual = fields or ["von_mises", "displacement", *(["strength_factor"] if has_strength else [])]
    views = {"surface": usual}
    if pictures.has_ground(results.surface):
        views["ground"] = fields or ["uy" if results.summary.get("dimension") == 2 else "uz"]
    for name, grid in results.grids.items():
        if grid.in_material.any():
            views[name] = usual
        else:
            print(f"{name} lies outside the material, so it has no picture.", file=sys.stderr)
    target.mkdir(parents=True, exist_ok=True)
    for view, names in views.items():
        for name in names:
            file = target / f"{view}_{name}.{suffix}"
            results.plot(name, on=view, file=file)
            print(file)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m stringbem")
    parser.add_argument("--version", action="version", version=f"stringbem {version}")
    command = parser.add_subparsers(dest="command", required=True).add_parser(
        "plot", help="draw the results of the program",
        description="Draws the surface, the ground and each grid of a run, without a display.")
    command.add_argument("directory", type=Path, help="the output directory of the run")
    command.add_argument("--field", action="append", default=[],
                         help="such as von_mises, uz, sxx or s3; may be repeated")
    command.add_argument("--to", type=Path, help="where the pictures go, by default that directory")
    command.add_argument("--format", choices=["png", "pdf", "svg"], default="png")
    arguments = parser.parse_args()
    try:
        if not arguments.directory.is_dir():
            raise InputError(f"{arguments.directory}: there is no such directory.")
        plot(arguments.directory, arguments.field, arguments.to or arguments.directory,
             arguments.format)
    except (Error, ImportError, OSError) as error:
        print(f"stringbem: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
