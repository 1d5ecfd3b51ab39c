"""Pictures are judged by their pixels."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread

import stringbem as sb

MODELS = Path(__file__).resolve().parents[2] / "examples/models"
ANGLES = np.linspace(0, 2 * np.pi, 200)
RING = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])


def colours_at(ax, places):
    canvas = FigureCanvasAgg(ax.figure)
    ax.figure.set_dpi(250)
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())[::-1, :, :3]
    columns, rows = ax.transData.transform(places).astype(int).T
    return image[rows, columns].astype(int)


def is_white(ax, places):
    return (colours_at(ax, places) == 255).all(axis=1)


def greys_at(ax, places):
    """With the colour map gray, the places on the scale from 0 to 1."""
    return colours_at(ax, places)[:, 0] / 255


def test_contours_reach_the_wall_and_stop_there(hole, tmp_path):
    solution = hole.solve(sb.RemoteStress([1, 0, 0]))
    solution.write_vtu(tmp_path / "wall.vtu")
    solution.write_grid(tmp_path / "grid.vtu", (-2, -2), 4 * np.eye(2), 15)
    results = sb.read_results(tmp_path / "wall.vtu", tmp_path / "grid.vtu")
    for ax in (solution.plot(window=(-2, 2, -2, 2), file=tmp_path / "a.png"),
               results.plot(on="grid", file=tmp_path / "b.png")):
        assert not is_white(ax, 1.02 * RING).any()
        assert is_white(ax, 0.98 * RING).all()
        assert (ax.get_xlabel(), ax.get_ylabel()) == ("x", "y")


def test_colours_are_those_of_the_field_on_each_side_of_an_interface(tmp_path):
    model = sb.Model(sb.circle(), sb.Material(1, 0.25), "exterior",
                     zones={"circle": sb.Material(3, 0.25)})
    ax = model.solve(sb.RemoteStress([1, 1, 0])).plot("mean_stress", limits=(0, 2), cmap="gray",
                                                      file=tmp_path / "a.png")
    # Lamé: a uniform 9/7 in the inclusion, and the remote trace outside.
    assert greys_at(ax, 0.97 * RING) == pytest.approx(2.5 / 3 * 9 / 7 / 2, abs=0.04)
    assert greys_at(ax, 1.03 * RING) == pytest.approx(2.5 / 3 / 2, abs=0.04)


def test_loads_and_supports_are_marked_where_they_are(tmp_path):
    model = sb.Model(sb.rectangle((0, 0), (2, 1)), sb.Material(1, 0), "interior",
                     supports=sb.Clamp("xmin"))
    ax = model.solve(sb.Pressure(-1, on="xmax")).plot(file=tmp_path / "a.png")
    y = np.linspace(0, 1, 200)
    left, right = (colours_at(ax, np.column_stack([x + 0 * y, y])) for x in (-0.03, 2.06))
    assert (left.max(axis=1) < 60).any() and (right[:, 0] - right[:, 1] > 150).any()
    assert is_white(ax, np.column_stack([2 * y, 1.06 + 0 * y])).all()


def test_ground_section_and_surface_in_3d(chamber, tmp_path):
    ax = chamber.plot(limits=(0, 0.025), cmap="gray", file=tmp_path / "map.png")
    assert greys_at(ax, [(0, 0), (0, 6)]) == pytest.approx([0.833, 0.295], abs=0.05)
    ax = chamber.plot(normal="x", window=(-3, 3, -8, 1), file=tmp_path / "section.png")
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_title()) == ("y", "z", "x = 0")
    assert not is_white(ax, 1.05 * RING - [0, 6]).any() and is_white(ax, [(0, 0.5)])
    chamber.plot(on="surface", file=tmp_path / "surface.png")
    assert np.ptp(imread(tmp_path / "surface.png")[..., :3], axis=2).mean() > 0.02


@pytest.mark.parametrize("options, message", [
    ({"field": "strain"}, "no field"), ({"field": "strength_factor"}, "give the material"),
    ({"on": "ground"}, "ground"), ({"normal": "x"}, "3D"), ({"window": (1, 0, 0, 1)}, "rising"),
    ({"window": (0, 0.1, 0, 0.1)}, "no material")])
def test_bad_requests_are_named(hole, tmp_path, options, message):
    with pytest.raises(sb.InputError, match=message):
        hole.solve(sb.Pressure(1)).plot(file=tmp_path / "a.png", **options)


def test_report_points_to_a_command_that_draws_the_results(tmp_path):
    if "STRINGBEM" not in os.environ:
        pytest.skip("the program is not at hand")
    (tmp_path / "p.prm").write_text(f"""include {MODELS / 'twin_tunnel.prm'}
        subsection Output\n set Directory = Ann's results
        subsection Grid ray\n set Origin = 0; 0\n set Edge 1 = 0; -30\n end
        subsection Grid cut\n set Origin = -20; -30\n set Edge 1 = 40; 0\n set Edge 2 = 0; 35
        set Cells = 30\n end\n end""")
    report = subprocess.check_output([os.environ["STRINGBEM"], tmp_path / "p.prm"], text=True)
    (command,) = [line.partition("python3")[2] for line in report.splitlines() if "python3" in line]
    subprocess.run(f"'{sys.executable}' {command} --field uy", shell=True, check=True)
    assert sorted(path.stem for path in tmp_path.glob("Ann's results/*.png")) == [
        "grid_cut_uy", "grid_ray_uy", "ground_uy", "surface_uy"]
    failed = subprocess.run([sys.executable, "-m", "stringbem", "plot", tmp_path],
                            capture_output=True, text=True)
    assert failed.returncode == 1 and "no summary.json" in failed.stderr
