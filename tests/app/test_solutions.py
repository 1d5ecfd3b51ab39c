"""The program's results against closed forms, read with meshio and NumPy."""

from xml.etree import ElementTree

import meshio
import numpy as np
from numpy.testing import assert_allclose

from program import BOX, CIRCLE, MU, POISSON, SPHERE, YOUNG, ProgramTest, problem, section

ACCURATE = section("Solver", "Degree = 10", "Tolerance = 1e-10")
TENSION = section("Loads", "Remote stress = 1; 0; 0")

# A cube blown up to the unit sphere, with quadrilaterals on three faces and triangles on the rest.
MIXED_SPHERE = """
a = 1 / Sqrt(3); Point(9) = {0, 0, 0};
For i In {0:7}
  t = Pi / 4 + i * Pi / 2;
  Point(i + 1) = {a * Sqrt(2) * Cos(t), a * Sqrt(2) * Sin(t), i < 4 ? -a : a};
EndFor
For i In {1:4}
  Circle(i) = {i, 9, i % 4 + 1}; Circle(i + 4) = {i + 4, 9, i % 4 + 5};
  Circle(i + 8) = {i, 9, i + 4};
EndFor
For i In {1:4}
  Curve Loop(i) = {i, i % 4 + 9, -i - 4, -i - 8};
EndFor
Curve Loop(5) = {1:4}; Curve Loop(6) = {5:8};
For i In {1:6}
  Surface(i) = {i} In Sphere {9};
EndFor
Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{1:3}; Mesh.ElementOrder = 5;
"""


def kirsch(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """xx, yy and xy around a unit hole in a unit tension along x."""
    a, t = 1 / (x * x + y * y), np.arctan2(y, x)
    c2, c4, s2, s4 = np.cos(2 * t), np.cos(4 * t), np.sin(2 * t), np.sin(4 * t)
    return np.stack([1 - a * (1.5 * c2 + c4) + 1.5 * a * a * c4,
                     -a * (0.5 * c2 - c4) - 1.5 * a * a * c4,
                     -a * (0.5 * s2 + s4) + 1.5 * a * a * s4], axis=-1)


def area(mesh: meshio.Mesh) -> float:
    """Of triangles and flat quadrilaterals, from their diagonals."""
    corners = [mesh.points[block.data] for block in mesh.cells]
    return sum(np.linalg.norm(np.cross(p[:, 2] - p[:, 0], p[:, -1] - p[:, 1]), axis=1).sum() / 2
               for p in corners)


class Hole(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.mesh(CIRCLE, "-1")

    def assert_kirsch(self, mesh: meshio.Mesh) -> None:
        solid = np.isfinite(mesh.point_data["von_mises"].ravel())
        assert_allclose(mesh.point_data["stress"][solid][:, [0, 1, 3]],
                        kirsch(*mesh.points[solid, :2].T), atol=1e-6)

    def test_all_files_match_kirsch(self) -> None:
        points = [(0.0, 1.0), (0.1, 0.2), (1.1 / 3, -1.5), (40.0, 30.0)]
        report = self.solve(problem(TENSION, ACCURATE, self.points(points))).stdout
        table = self.table()
        self.assertEqual(table.dtype.names, ("x", "y", "ux", "uy", "sxx", "syy", "sxy"))
        self.assertEqual(list(zip(table["x"], table["y"])), points)
        expected = kirsch(table["x"], table["y"])
        expected[1] = np.nan
        assert_allclose(np.c_[table["sxx"], table["syy"], table["sxy"]], expected, atol=1e-7)
        self.assertIn("4, of which 1 outside the material", report)

        surface = meshio.read(self.output / "surface.vtu")
        self.assert_kirsch(surface)
        assert_allclose(np.linalg.norm(surface.points, axis=1), 1, atol=1e-9)
        assert_allclose(surface.point_data["normal"], -surface.points, atol=1e-7)
        assert_allclose(surface.point_data["traction"], 0, atol=1e-6)

        summary = self.summary()
        self.assertEqual(summary["nodes"], 16 * 11)
        self.assertLess(summary["residual"], 1e-9)
        self.assertLess(summary["estimated_error"], 1e-6)
        self.assertLessEqual({"iterations", "seconds"}, summary.keys())
        peak = 3 * np.sqrt(1 - POISSON + POISSON**2)
        self.assertAlmostEqual(summary["peak_stress"]["von_mises"], peak, places=5)
        self.assertRegex(report.splitlines()[-1], rf"Peak stress +{peak:.6g} .* at \(.*, -?1\)")

    def test_loads_on_groups_add_to_a_uniform_pressure(self) -> None:
        loads = section("Loads", "Pressure = 1",
                        section("roof", "Pressure = if(y > 0, 2, 99)"),
                        section("2", "Traction = -2*nx; 2*y"),
                        section("all  round", "Pressure = 4 * sin (pi/2) * (x^2 + pow(y, 2))"))
        self.solve(problem(loads, ACCURATE, self.points([(2.0, 0.0)])))
        row = self.table()[0]
        assert_allclose([row["sxx"], row["syy"], row["ux"] * MU], [-7 / 4, 7 / 4, 7 / 4], atol=1e-7)

    def test_factorised_method_matches_kirsch_without_iterating(self) -> None:
        self.solve(problem(TENSION, ACCURATE, section("Solver", "Method = factorised")))
        self.assertEqual(self.summary()["iterations"], 0)
        self.assert_kirsch(meshio.read(self.output / "surface.vtu"))

    def test_remote_stress_may_vary_with_depth(self) -> None:
        # A fluid of the rock's own weight restores the stress that was there.
        loads = section("Loads", "Remote stress = y - 10; y - 10; 0", "Pressure = 10 - y")
        self.solve(problem(loads, ACCURATE, self.points([(0.0, 2.0), (1.0, -3.0)])))
        assert_allclose(self.table()["sxx"], [-8, -13], atol=1e-7)
        assert_allclose(self.table()["uy"], 0, atol=1e-9)

    def test_grid_has_kirsch_with_principal_directions_and_strength(self) -> None:
        grid = section("Grid near field", "Origin = -2; -2.1", "Edge 1 = 4; 0", "Edge 2 = 0; 4.2",
                       "Cells = 10; 12")
        strength = section("Strength", "Criterion = Mohr-Coulomb", "Cohesion = 6",
                           "Friction angle = 0")
        self.solve(problem(TENSION, ACCURATE, strength, section("Output", grid),
                           self.points([(0.0, 1.0)])))
        self.assertAlmostEqual(self.table()[0]["strength_factor"], 12 / 3, places=5)

        mesh = meshio.read(self.output / "grid_near_field.vtu")
        self.assert_kirsch(mesh)
        solid = np.linalg.norm(mesh.points, axis=1) > 1
        assert_allclose(np.isfinite(mesh.point_data["displacement"][:, 0]), solid)
        s = solid.reshape(13, 11)
        whole_cells = (s[1:, 1:] & s[1:, :-1] & s[:-1, 1:] & s[:-1, :-1]).sum()
        self.assertAlmostEqual(area(mesh), whole_cells * 0.4 * 0.35)

        data = {name: values[solid] for name, values in mesh.point_data.items()}
        stress = data["stress"][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
        assert_allclose(stress[:, 2, 2], POISSON * (stress[:, 0, 0] + stress[:, 1, 1]))
        principal = np.linalg.eigvalsh(stress)[:, ::-1]
        assert_allclose(data["principal_stresses"], principal, atol=1e-12)
        for k in range(3):
            direction = data[f"principal_direction_{k + 1}"]
            assert_allclose(np.linalg.norm(direction, axis=1), 1)
            assert_allclose(np.einsum("nij,nj->ni", stress, direction),
                            principal[:, [k]] * direction, atol=1e-12)
        assert_allclose(data["strength_factor"].ravel(), 12 / (principal[:, 0] - principal[:, 2]))

    def test_two_ranks_match_kirsch_and_report_once(self) -> None:
        points = self.points([(0.0, 2.0), (3.0, 1.0), (-1.0, 1.0)])
        report = self.solve(problem(TENSION, ACCURATE, points), ranks=2).stdout
        self.assertEqual(report.count("Peak stress"), 1)
        table = self.table()
        assert_allclose(table["sxx"], kirsch(table["x"], table["y"])[:, 0], atol=1e-7)
        length = 0
        for piece in ElementTree.parse(self.output / "surface.pvtu").iter("Piece"):
            mesh = meshio.read(self.output / piece.attrib["Source"])
            self.assert_kirsch(mesh)
            ends = mesh.points[mesh.cells_dict["line"]]
            length += np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum()
        self.assertAlmostEqual(length, 2 * np.pi, places=3)
        self.assertEqual(sorted(self.results()), sorted(self.summary()["files"]))

    def test_parameter_files_as_windows_saves_them_give_the_same_result(self) -> None:
        self.write("loads.prm", "subsection Loads # S\u00fcd\\\nset Pressure = 1 + \\\n 3\nend")
        text = "# \u00b0C\n" + problem("include loads.prm\n", ACCURATE, self.points([(2.0, 0.0)]))
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
            with self.subTest(encoding):
                self.solve(text.replace("\n", "\r\n").encode(encoding))
                self.assertAlmostEqual(self.table()[0]["syy"], 1, places=6)

    def test_group_names_stay_text_in_json_and_xml(self) -> None:
        name = 'S\u00fcd <b a="1">&amp;\\n'
        self.write("model.msh", (self.directory / "model.msh").read_text().replace("roof", name))
        self.solve(problem(section("Loads", section(name, "Pressure = y*y"))))
        self.assertEqual(self.summary()["groups"][0]["name"], name)
        mesh = meshio.read(self.output / "surface.vtu")
        assert_allclose(mesh.cell_data["group " + name][0].ravel(),
                        mesh.points[mesh.cells[0].data].mean(axis=1)[:, 1] > 0)

    def test_large_estimated_error_gets_a_warning(self) -> None:
        result = self.solve(problem(section("Loads", "Pressure = cos(20*x)"),
                                    section("Solver", "Degree = 1")))
        self.assertIn("warning: the estimated error", result.stderr)


class Accuracy(ProgramTest):
    def slit(self, *settings: str) -> str:
        """An elliptical hole with axes 10 : 1, on a mesh too coarse for the stress at its tips."""
        self.mesh("""SetFactory("OpenCASCADE"); Ellipse(1) = {0, 0, 0, 1, 0.1};
                  Transfinite Curve{1} = 61; Mesh.ElementOrder = 10;\n""", "-1")
        return problem(section("Loads", "Remote stress = 0; 1; 0"), self.points([(1.02, 0.0)]),
                       section("Solver", "Degree = 3", "Target error = 1e-5", *settings))

    def test_target_error_is_met_at_the_tip_of_inglis_hole(self) -> None:
        self.solve(self.slit())
        summary = self.summary()
        self.assertTrue(summary["converged"])
        self.assertGreater(summary["patches"], 60)
        self.assertLessEqual(summary["estimated_error"], 1e-5)
        # xx + yy on the axis, from Muskhelishvili's potential on z = R (w + m / w).
        radius, m = 0.55, 9 / 11
        w = (1.02 + np.sqrt(1.02**2 - 4 * m * radius**2)) / (2 * radius)
        row = self.table()[0]
        assert_allclose(row["sxx"] + row["syy"], (w * w + m + 2) / (w * w - m), rtol=1e-3)

    def test_size_limit_keeps_the_best_result_and_fails(self) -> None:
        result = self.start(self.slit("Maximum nodes = 300"))
        self.assertEqual(result.returncode, 3)
        self.assertIn("300 nodes", result.stderr)
        self.assertFalse(self.summary()["converged"])
        self.assertLessEqual(self.summary()["nodes"], 300)

    def test_smoothing_gives_a_polygon_the_peak_stress_of_its_circle(self) -> None:
        angles = np.arange(48) * np.pi / 24
        self.write("hole.csv", "".join(f"{np.cos(t)},{np.sin(t)}\n" for t in angles))
        self.solve(problem(TENSION, section("Geometry", "Smoothing angle = 30"),
                           section("Material", "Plane model = stress"), mesh="hole.csv"))
        self.assertAlmostEqual(self.summary()["peak_stress"]["von_mises"], 3, delta=0.01)


class Bodies(ProgramTest):
    def test_plate_in_plane_stress_stretches_by_hookes_law(self) -> None:
        self.mesh('SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Mesh.ElementOrder = 6;\n')
        self.solve(problem(section("Material", "Plane model = stress"), ACCURATE,
                           section("Loads", "Traction = nx; 0"), self.points([(0.5, 0.25)]),
                           domain="interior"))
        row = self.table()[0]
        assert_allclose([row["ux"] * YOUNG, row["uy"] * YOUNG], [0.5, -POISSON / 4], atol=1e-6)

    def test_sphere_has_the_uniform_stress_of_its_traction_in_the_stated_order(self) -> None:
        self.mesh(SPHERE, "-3")
        grid = section("Grid", "Origin = 0; 0; 0", "Edge 1 = 0.4; 0; 0", "Edge 2 = 0; 0.4; 0",
                       "Edge 3 = 0; 0; 0.4", "Cells = 1")
        loads = section("Loads", "Traction = nx+4*ny+6*nz; 4*nx+2*ny+5*nz; 6*nx+5*ny+3*nz")
        self.solve(problem(loads, self.points([(0.1, 0.2, 0.3)]),
                           section("Output", "Subdivisions = 8", grid),
                           section("Solver", "Degree = 4", "Tolerance = 1e-5"), domain="interior"))
        table = self.table()
        self.assertEqual(",".join(table.dtype.names), "x,y,z,ux,uy,uz,sxx,syy,szz,sxy,syz,sxz")
        assert_allclose(list(table[0])[6:], range(1, 7), atol=1e-2)
        block = meshio.read(self.output / "grid.vtu")
        assert_allclose(block.point_data["stress"] - range(1, 7), 0, atol=1e-2)
        assert_allclose(block.points[block.cells_dict["hexahedron"][0]] / 0.4,
                        [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))])
        assert_allclose(area(meshio.read(self.output / "surface.vtu")), 4 * np.pi, atol=0.05)

    def test_spherical_cavity_of_mixed_cells_matches_goodier(self) -> None:
        self.mesh(MIXED_SPHERE)
        self.solve(problem(section("Loads", "Remote stress = 0; 0; 1; 0; 0; 0"),
                           section("Solver", "Degree = 4", "Tolerance = 1e-5"),
                           self.points([(1.5, 0.0, 0.0)]), section("Output", "Subdivisions = 8")))
        expected = 1 + ((4 - 5 * POISSON) / 1.5**3 + 9 / 1.5**5) / (14 - 10 * POISSON)
        self.assertAlmostEqual(self.table()[0]["szz"], expected, delta=1e-3)
        assert_allclose(area(meshio.read(self.output / "surface.vtu")), 4 * np.pi, atol=0.05)

    def test_repairs_of_an_stl_are_reported_and_a_cavitys_edges_are_unbounded(self) -> None:
        lines = self.mesh(BOX, name="box.stl").read_text().splitlines(keepends=True)
        self.write("BOX.STL", "".join(lines[:8] + lines[1:]))
        report = self.solve(problem(section("Loads", "Pressure = 1"),
                                    section("Solver", "Degree = 2", "Tolerance = 1e-3"),
                                    section("Geometry", "Facets = kept"), mesh="BOX.STL")).stdout
        self.assertRegex(report, "Repaired .*(duplicate|twice|repeat)")
        self.assertIn("unbounded", report.splitlines()[-1])
        self.assertEqual(self.summary()["patches"], 12)
        self.assertIsNone(self.summary()["peak_stress"]["von_mises"])
