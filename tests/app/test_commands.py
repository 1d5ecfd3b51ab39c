"""The options, the generated reference and the shipped models."""

import os
import shutil
import subprocess

import meshio
import numpy as np

from program import CIRCLE, PROGRAM, ROOT, SPHERE, ProgramTest, problem, section


def output_of(*arguments: str) -> str:
    return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, check=True).stdout


class Options(ProgramTest):
    def test_help_and_version_succeed(self) -> None:
        self.assertIn("--template", output_of("--help"))
        self.assertRegex(output_of("--version"), r"^stringbem \d+\.\d+\.\d+\n$")

    def test_misuse_points_to_the_help(self) -> None:
        for arguments in ([], ["--solve"], ["a.prm", "b.prm"]):
            result = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True)
            self.assertEqual((result.returncode, result.stdout), (2, ""))
            self.assertIn("--help", result.stderr)

    def test_template_runs_as_it_is_and_warns_that_it_has_no_load(self) -> None:
        self.mesh(SPHERE, name="cavern.msh")
        result = self.solve(output_of("--template") + section("Solver", "Degree = 1"))
        self.assertIn("no load", result.stderr)
        self.assertEqual(self.summary()["peak_stress"]["von_mises"], 0)

    def test_parameter_reference_is_current(self) -> None:
        self.assertEqual((ROOT / "doc/parameters.md").read_text(), output_of("--reference"),
                         "Run: build/stringbem --reference > doc/parameters.md")


class Launchers(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.mesh(CIRCLE, "-1")

    def test_a_step_of_one_task_needs_no_mpi(self) -> None:
        # Open MPI cannot start without a way to send messages.
        result = self.start(problem(), env={**os.environ, "SLURM_STEP_NUM_TASKS": "1",
                                            "OMPI_MCA_pml": "absent"})
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_tasks_that_mpi_does_not_join_are_refused(self) -> None:
        for variables in ({"PMI_SIZE": "4", "PMI_RANK": "0"}, {"SLURM_STEP_NUM_TASKS": "4"}):
            self.refused(problem(), "several tasks", env={**os.environ, **variables})
            self.assertFalse(self.output.exists())


class Models(ProgramTest):
    def surface_of(self, name: str) -> meshio.Mesh:
        for path in (ROOT / "examples/models").glob(name + "*"):
            shutil.copy(path, self.directory)
        self.assertEqual(self.solve((self.directory / f"{name}.prm").read_text()).stderr, "")
        self.output /= name
        return meshio.read(self.output / "surface.vtu")

    def assert_pressure(self, surface: meshio.Mesh, pressure: np.ndarray, stress: float) -> None:
        """The computed stress bears the pressure, to 1% of the stress in situ on average."""
        tensor = surface.point_data["stress"][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
        normal = surface.point_data["normal"]
        residual = np.einsum("nij,nj->ni", tensor, normal) + pressure[:, None] * normal
        self.assertLess(np.linalg.norm(residual, axis=1).mean(), 0.01 * stress)

    def test_cavern_bears_its_gas_and_brine(self) -> None:
        surface = self.surface_of("cavern")
        self.assert_pressure(surface, 7e6 + 12e3 * np.maximum(0, -911 - surface.points[:, 2]), 2e7)
        self.assertTrue(np.isfinite(self.table()["szz"]).all())

    def test_horseshoe_bears_its_support(self) -> None:
        surface = self.surface_of("horseshoe")
        self.assert_pressure(surface, 0.3 * (surface.points[:, 1] > -400), 10)

    def test_lining_bears_the_rock_and_has_a_free_wall(self) -> None:
        surface = self.surface_of("lined_tunnel")
        on_wall = np.hypot(surface.points[:, 0], surface.points[:, 1] + 300) < 4.1
        radial = (surface.point_data["traction"] * surface.point_data["normal"]).sum(axis=1)
        np.testing.assert_allclose(radial[on_wall], 0, atol=1e-9)
        # Lame's share of the mean stress in situ, from the compliances of the rock and the ring.
        rock, ring = 1.3 / 2000, 1.2 / 30000 * (0.6 + 1 / 1.21) / (1 - 1 / 1.21)
        self.assertAlmostEqual(radial[~on_wall].mean(), -6.12 * rock / (rock + ring), delta=0.01)

    def test_twin_tunnels_leave_a_symmetric_trough(self) -> None:
        self.surface_of("twin_tunnel")
        table = np.genfromtxt(self.output / "stations.csv", delimiter=",", names=True)
        np.testing.assert_allclose(table["uy"], table["uy"][::-1], atol=1e-7)
        self.assertLess(abs(table["x"][table["uy"].argmin()]), 7)
        np.testing.assert_allclose(table["tilt_x"], np.gradient(table["uy"], 2), atol=1e-5)

    def test_junction_is_free_of_traction_and_has_its_peak_where_the_tunnels_meet(self) -> None:
        surface = self.surface_of("junction")
        self.assert_pressure(surface, np.zeros(len(surface.points)), 16)
        self.assertLess(np.hypot(*self.summary()["peak_stress"]["position"][:2]), 10)
