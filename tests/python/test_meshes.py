"""Meshes from arrays, files and other packages, and parameter files."""

import os
import subprocess
from pathlib import Path

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

import stringbem as sb

MODELS = Path(__file__).resolve().parents[2] / "examples/models"
UNIT = sb.Material(1, 0)
CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0],
                    [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]])
FACES = np.array([[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6],
                  [3, 0, 4, 7]])


def assert_stretches(cube):
    model = sb.Model(cube, UNIT, "interior", degree=1, tolerance=1e-4)
    solution = model.solve(sb.Pressure(-1, on="ends"))
    assert_allclose(solution.stress([0.3, 0.4, 0.5]), np.diag([0, 0, 1]), atol=1e-3)


@pytest.mark.parametrize("chosen", [[0, 1], np.arange(6) < 2])
def test_arrays_with_groups(chosen):
    assert_stretches(sb.Mesh(CORNERS, np.asfortranarray(FACES), {"ends": chosen, "foot": [0]}))


@pytest.mark.parametrize("where", ["abs(z - 0.5) > 0.4", lambda x: abs(x[:, 2] - 0.5) > 0.4])
def test_groups_by_a_condition(where):
    assert_stretches(sb.Mesh(CORNERS, FACES).with_group("ends", where))


def test_meshio_volume_with_a_set_of_faces():
    assert_stretches(meshio.Mesh(CORNERS, [("hexahedron", [np.arange(8)]), ("quad", FACES[:2])],
                                 cell_sets={"ends": [[], [0, 1]]}))


def test_pyvista_surface_with_a_mask():
    cube = pytest.importorskip("pyvista").Box((0, 1, 0, 1, 0, 1))
    cube.cell_data["ends"] = abs(cube.cell_centers().points[:, 2] - 0.5) > 0.4
    assert_stretches(cube)


@pytest.mark.parametrize("name", ["cavern.msh", "horseshoe.msh", "lined_tunnel.msh"])
def test_meshio_keeps_the_curved_cells_and_groups_of_gmsh(name):
    ours, theirs = sb.read_mesh(MODELS / name), sb.as_mesh(meshio.read(MODELS / name))
    assert sorted(theirs.groups) == sorted(ours.groups)
    areas = [sb.Model(mesh, UNIT, "interior").nodes.weights.sum() for mesh in (ours, theirs)]
    assert areas[1] == pytest.approx(areas[0], 1e-10)


def test_triangles_in_the_plane_give_their_boundary():
    mesh = sb.Mesh(CORNERS[:4, :2], [[0, 1, 2], [0, 2, 3]])
    assert (mesh.dimension, mesh.n_cells) == (2, 4)


def test_added_meshes_keep_their_groups_apart():
    mesh = sb.circle(1, name="inner") + sb.circle(2, name="outer")
    solution = sb.Model(mesh, UNIT, "interior").solve(sb.Pressure(3, on="inner"))
    assert_allclose(solution.stress([2, 0]), np.diag([0, 2]), atol=1e-5)


def test_parameter_file_is_solved_as_by_the_program_and_writes_nothing(tmp_path):
    (tmp_path / "points.csv").write_text("x,y\n7,-300\n0,-304.9\n")
    (tmp_path / "p.prm").write_text(
        f"include {MODELS / 'lined_tunnel.prm'}\nsubsection Output\n set Directory = out\n"
        " set Points = points.csv\n subsection Grid\n set Cells = 4\n end\nend\n")
    solution = sb.solve(tmp_path / "p.prm")
    assert sorted(os.listdir(tmp_path)) == ["p.prm", "points.csv"]
    if "STRINGBEM" not in os.environ:
        pytest.skip("the program is not at hand")
    subprocess.run([os.environ["STRINGBEM"], tmp_path / "p.prm"], check=True)
    table = np.genfromtxt(tmp_path / "out/points.csv", delimiter=",", names=True)
    values = solution.evaluate(np.column_stack([table["x"], table["y"]]))
    for name in ("ux", "uy", "sxx", "szz", "strength_factor"):
        assert_allclose(values.field(name), table[name], rtol=1e-9, atol=1e-12)
    assert sb.read_results(tmp_path / "out").summary["estimated_error"] == pytest.approx(
        solution.estimated_error)


def test_written_files_read_back(hole, tmp_path):
    solution = hole.solve(sb.Pressure(1))
    solution.write_vtu(tmp_path / "wall.vtu")
    solution.write_grid(tmp_path / "ray.vtu", (1, 0), [(3, 0)], 6)
    results = sb.read_results(tmp_path / "wall.vtu", tmp_path / "ray.vtu")
    assert_allclose(results.surface.displacement, results.surface.points / 2, atol=1e-6)
    ray = results.grids["ray"]
    assert_allclose(ray.field("syy"), np.linspace(1, 4, 7)**-2, atol=1e-5)
