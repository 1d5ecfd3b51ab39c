"""Draws the manual's pictures of results. `./run pictures` calls it.

usage: pictures.py BUILD_DIRECTORY [NAME ...]
"""

import contextlib
import dataclasses
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import meshio
import numpy as np
from PIL import Image

import stringbem as sb

ROOT = Path(__file__).resolve().parents[1]
MODELS = ROOT / "examples/models"
BUILD = Path(sys.argv[1]).resolve()
PASCALS: dict[str, Any] = {"scale": 1e-6, "unit": "MPa", "length_unit": "m"}
MEGAPASCALS: dict[str, Any] = {"unit": "MPa", "length_unit": "m"}


def panels(count: int, height: float = 4.6) -> Any:
    return plt.subplots(1, count, figsize=(6 * count, height), layout="constrained")[1]


def run_tutorial(name: str, *arguments: str) -> None:
    subprocess.run([BUILD / "examples" / name, *arguments], check=True, stdout=subprocess.DEVNULL)


def tutorial_results(name: str, *arguments: str, **summary: Any) -> sb.Results:
    """The surface that a tutorial writes, with what only the program's summary would tell."""
    run_tutorial(name, *arguments)
    return dataclasses.replace(sb.read_results(f"{name}.vtu"), summary=summary)


def cavern() -> None:
    left, right = panels(2, 5.4)
    solution = sb.solve(MODELS / "cavern.prm")
    solution.plot(ax=left, **PASCALS)
    solution.plot(ax=right, normal="x", **PASCALS)


def horseshoe() -> None:
    solution = sb.solve(MODELS / "horseshoe.prm")
    for ax, field, unit in zip(panels(2), ("s3", "strength_factor"), ("MPa", "")):
        solution.plot(field, ax=ax, window=(-10, 10, -409, -391), unit=unit, length_unit="m")


def junction() -> None:
    left, right = panels(2)
    solution = sb.solve(MODELS / "junction.prm")
    solution.plot(ax=left, view=(1, 0.7, 0.7), limits=(0, 60), **MEGAPASCALS)
    solution.plot("strength_factor", ax=right, normal="z", through=(0, 0, -600),
                  window=(-12, 20, -12, 20), length_unit="m")


def twin_tunnel() -> None:
    solution = sb.solve(MODELS / "twin_tunnel.prm")
    for ax, place in zip(panels(2, 3.8), ("section", "ground")):
        solution.plot("uy", ax=ax, on=place, window=(-45, 45, -45, 5), scale=1e3, unit="mm",
                      length_unit="m")


def plate_with_hole() -> None:
    model = sb.Model(sb.circle(10), sb.Material(70e3, 0.33), "exterior", plane="stress")
    model.solve(sb.RemoteStress([100, 0, 0])).plot("sxx", ax=panels(1, 3.8), unit="MPa",
                                                   window=(-40, 40, -25, 25), length_unit="mm")


def cavity() -> None:
    left, right = panels(2)
    rock = sb.Material(30e3, 0.25, strength=sb.MohrCoulomb(6, 35))
    solution = sb.Model(sb.sphere(10), rock, "exterior").solve(
        sb.RemoteStress([-15, -15, -30, 0, 0, 0]))
    solution.plot(ax=left, **MEGAPASCALS)
    solution.plot("strength_factor", ax=right, normal="y", window=(-20, 20, -20, 20),
                  length_unit="m")


def rubber_part() -> None:
    ball = sb.sphere(10, name="inner") + sb.sphere(20, name="outer")
    solution = sb.Model(ball, sb.Material(5, 0.5), "interior", degree=4).solve(
        sb.Pressure(0.3, on="inner"), sb.Pressure(0.1, on="outer"))
    solution.plot(ax=panels(1), normal="z", unit="MPa", length_unit="mm")


def inclusion() -> None:
    left, right = panels(2)
    model = sb.Model(sb.sphere(), sb.Material(1, 0.3), "exterior", degree=5,
                     zones={"sphere": sb.Material(10, 0.2)})
    solution = model.solve(sb.RemoteStress([0, 0, 1, 0, 0, 0]))
    solution.plot("szz", ax=left, normal="y")
    solution.plot("uz", ax=right, normal="y")


def pore_cloud() -> None:
    results = tutorial_results("pore_cloud", "0.1", remote_stress=[0, 0, 1, 0, 0, 0])
    left, right = panels(2, 5)
    results.plot(ax=left)
    # The pores are unit spheres, and the normals point to their centres.
    near_centres = results.surface.points + results.surface.normal
    pores = []
    while len(near_centres) > 0:
        is_same = np.linalg.norm(near_centres - near_centres[0], axis=1) < 1
        pores.append(sb.sphere(1, near_centres[is_same].mean(axis=0), cells=1))
        near_centres = near_centres[~is_same]
    model = sb.Model(sum(pores[1:], pores[0]), sb.Material(1, 0.25), "exterior", degree=4,
                     tolerance=1e-3)
    model.solve(sb.RemoteStress([0, 0, 1, 0, 0, 0])).plot(ax=right, normal="y",
                                                          window=(-8, 8, -8, 8))


def bracket() -> None:
    results = tutorial_results("bracket", domain="interior", peak_stress={"unbounded": True})
    results.plot(ax=panels(1), unit="MPa", length_unit="mm", view=(0.5, -1, -0.35))


def volcano() -> None:
    left, right = panels(2)
    results = tutorial_results("volcano")
    options: dict[str, Any] = {"window": (-6e3, 6e3, -6e3, 6e3), "scale": 1e3, "unit": "mm",
                               "length_unit": "m", "limits": (0, 11)}
    results.plot("uz", ax=left, on="ground", **options)
    results.plot("uz", ax=right, on="surface", view=(0.5, -1, 0.4), **options)


def plastic_tunnel() -> None:
    """These are finite elements, which deal.II has written."""
    run_tutorial("plastic_tunnel")
    mesh, ax = meshio.read("plastic_tunnel.vtu"), panels(1, 5)
    cells = mesh.cells[0].data
    has_yielded = mesh.point_data["yielded"][cells[:, 0]].ravel() > 0
    for corners, colour in zip(mesh.points[cells], np.where(has_yielded, "orange", "white")):
        if corners[:, :2].min() > -1e-6:
            ax.fill(*corners[:, :2].T, facecolor=colour, edgecolor="0.4", linewidth=0.4)
    closed_form, angles = 1.735, np.linspace(0, np.pi / 2)
    ax.plot(closed_form * np.cos(angles), closed_form * np.sin(angles), "k--")
    ax.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")


def main() -> None:
    drawn = {draw.__name__: draw for draw in (
        cavern, horseshoe, junction, twin_tunnel, plate_with_hole, cavity, rubber_part, inclusion,
        pore_cloud, bracket, volcano, plastic_tunnel)}
    for name in sys.argv[2:] or [*drawn, "pillar", "inversion"]:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            if name in drawn:
                drawn[name]()
                plt.savefig(f"{name}.png", dpi=100, bbox_inches="tight")
                plt.close()
            else:
                subprocess.run([sys.executable, ROOT / f"examples/{name}/{name}.py"], check=True)
            # A palette makes the file a third of the size.
            picture = Image.open(f"{name}.png").convert("RGB")
            picture.quantize(256, Image.Quantize.FASTOCTREE).save(f"{name}.png", optimize=True)
            print(shutil.copy(f"{name}.png", ROOT / "doc/images"))


if __name__ == "__main__":
    main()
