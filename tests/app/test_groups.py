"""Groups by a condition, the stress along z, and what the report and the summary say."""

import meshio
import numpy as np
from numpy.testing import assert_allclose

from program import BOX, CIRCLE, POISSON, ProgramTest, problem, section


def group(name: str, where: str) -> str:
    return section("Geometry", section(f"Group {name}", f"Where = {where}"))


class Groups(ProgramTest):
    def test_ends_of_a_bar_without_groups_take_its_tension(self) -> None:
        self.mesh(BOX, name="bar.stl")
        result = self.solve(problem(
            group("both ends", "x < 1e-6 || x > 1 - 1e-6"),
            section("Loads", section("both ends", "Pressure = -2")),
            self.points([(0.5, 0.5, 0.5)]), mesh="bar.stl", domain="interior"))
        # Every vertex of the box meets the condition, so only the centres tell the ends apart.
        self.assertIn("both ends: 4 cells", result.stdout)
        assert_allclose([self.table()[c][0] for c in ("sxx", "syy", "szz")], [2, 0, 0], atol=0.1)

    def test_added_groups_overlap_with_those_of_the_mesh(self) -> None:
        self.mesh(CIRCLE, "-1")
        loads = section("Loads", section("roof", "Pressure = 1"), section("2", "Pressure = 1"),
                        section("left", "Pressure = 2"), section("right", "Pressure = 2"))
        self.solve(problem(group("left", "x < 1e-9"), group("right", "x > -1e-9"), loads,
                           self.points([(2.0, 0.0), (0.0, -2.0)])))
        assert_allclose(self.table()["sxx"], [-0.75, 0.75], atol=1e-5)
        surface = meshio.read(self.output / "surface.vtu")
        x = surface.points[surface.cells[0].data].mean(axis=1)[:, 0]
        assert_allclose(surface.cell_data["group left"][0].ravel(), x < 0)

    def test_empty_doubled_and_misspelt_groups_are_refused(self) -> None:
        self.mesh(CIRCLE, "-1")
        self.refused(problem(group("tip", "x > 0.99")), "line 10", "'tip' is empty", "(-1, -1)")
        self.refused(problem(group("roof", "y > 0")), "has a group 'roof' already")
        self.refused(problem(section("Geometry", section("tip", "Where = 1"))), "'Group NAME'")
        self.refused(problem(section("Geometry", section("Group tip"))), "set Where = ")
        self.refused(problem(section("Geometry", "Mesh size = 2")), "CAD models only")
        self.refused(problem(section("Geometry", "Mesh size = 0")), "must be positive")


class StressAlongZ(ProgramTest):
    ROCK = section("Strength", "Criterion = Mohr-Coulomb", "Cohesion = 0.5", "Friction angle = 30")

    def test_untouched_rock_keeps_its_stress_in_situ_and_does_not_fail(self) -> None:
        self.mesh(CIRCLE, "-1")
        result = self.solve(problem(section("Loads", "Remote stress = -30; -30; 0; -30"), self.ROCK,
                                    self.points([(1000.0, 0.0)])))
        self.assertEqual((result.stderr, self.summary()["warnings"]), ("", []))
        assert_allclose(self.table()[["strength_factor", "szz"]][0].tolist(), [100, -30])

    def test_every_file_has_kirschs_stress_along_z(self) -> None:
        self.mesh(CIRCLE, "-1")
        grid = section("Output", section("Grid", "Origin = 2; 0", "Edge 1 = -1; 3", "Cells = 3"))
        self.solve(problem(section("Loads", "Remote stress = -3; -1; 0; -7 + y"), grid))
        for name in ("surface.vtu", "grid.vtu"):
            mesh = meshio.read(self.output / name)
            x, y, _ = mesh.points.T
            change = 4 * (x * x - y * y) / (x * x + y * y) ** 2
            assert_allclose(mesh.point_data["stress"][:, 2], -7 + y + POISSON * change, atol=1e-3)

    def test_criterion_without_it_gets_a_warning_in_the_report_and_the_summary(self) -> None:
        self.mesh(CIRCLE, "-1")
        result = self.solve(problem(section("Loads", "Remote stress = -30; -30; 0"), self.ROCK,
                                    self.points([(2.0, 0.0)])))
        [warning] = self.summary()["warnings"]
        self.assertIn("fourth value", warning)
        self.assertEqual(result.stderr, f"stringbem: warning: {warning}\n")
        self.assertNotIn("szz", self.table().dtype.names)

    def test_plane_stress_has_none(self) -> None:
        self.mesh(CIRCLE, "-1")
        self.refused(problem(section("Loads", "Remote stress = 1; 0; 0; 1"),
                             section("Material", "Plane model = stress")), "fourth value")


class Output(ProgramTest):
    def test_all_conditions_take_any_number_but_zero_as_true(self) -> None:
        self.mesh(CIRCLE, "-1")
        pressure = "Pressure = if(0.4, 1, 0) + (0.4 ? 1 : 0) + (0.4 && 1) + (0.4 || 0)"
        self.solve(problem(section("Loads", pressure), self.points([(2.0, 0.0)])))
        assert_allclose(self.table()["syy"], 1, atol=1e-5)

    def test_rows_that_miss_the_material_are_named(self) -> None:
        self.mesh(CIRCLE, "-1")
        result = self.solve(problem(section("Loads", "Pressure = 1"),
                                    self.points([(2.0, 0.0), (0.75, 0.0), (0.0, 0.5)])))
        self.assertRegex(result.stdout, "row 2 by 0.25, row 3 by 0.5")
        self.assertEqual([entry["row"] for entry in self.summary()["rows_outside"]], [2, 3])
        assert_allclose([entry["distance"] for entry in self.summary()["rows_outside"]],
                        [0.25, 0.5], atol=1e-8)

    def test_left_handed_grids_have_cells_of_positive_size(self) -> None:
        self.mesh(CIRCLE, "-1")
        grid = section("Grid", "Origin = 2; 2", "Edge 1 = 0; 1", "Edge 2 = 1; 0", "Cells = 2")
        self.solve(problem(section("Loads", "Pressure = 1"), section("Output", grid)))
        mesh = meshio.read(self.output / "grid.vtu")
        corners = mesh.points[mesh.cells_dict["quad"]][:, :, :2]
        assert_allclose(np.linalg.det(corners[:, [1, 3]] - corners[:, :1]), 0.25)

        self.mesh(BOX)
        grid = section("Grid", "Origin = 2; 2; 2", "Edge 1 = 1; 0; 0", "Edge 2 = 0; 1; 0",
                       "Edge 3 = 0; 0; -1", "Cells = 2")
        self.solve(problem(section("Loads", "Pressure = 1"), section("Solver", "Degree = 1"),
                           section("Output", grid)))
        mesh = meshio.read(self.output / "grid.vtu")
        corners = mesh.points[mesh.cells_dict["hexahedron"]]
        assert_allclose(np.linalg.det(corners[:, [1, 3, 4]] - corners[:, :1]), 0.125)
