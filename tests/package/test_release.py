"""What users wrote for release 1.0.0 still works, unchanged, with an installation of this build.

releases/1.0.0 holds plain copies of that release's files, so that the tests need no history.
"""

import json
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import meshio
import numpy as np

from user import HERE, JOBS, ROOT, UserTest, cached, run, start

COMMIT = "83294dd"
FOLDER = "releases/1.0.0"
TUTORIALS = ["cavity", "inclusion", "plastic_tunnel", "plate_with_hole", "pore_cloud",
             "rubber_part"]

# The names in the results, as the release's manual lists them.
FIELDS = {"displacement", "stress", "von_mises", "principal_stresses", "principal_direction_1",
          "principal_direction_2", "principal_direction_3"}
SUMMARY = {"dimension", "patches", "degree", "nodes", "iterations", "residual", "estimated_error",
           "converged", "target_error", "solves", "removed_imbalance", "peak_stress", "groups",
           "repairs", "files", "seconds", "ranks", "threads", "version"}
PEAK = {"von_mises", "position", "stress", "unbounded"}
COLUMNS = "x,y,z,ux,uy,uz,sxx,syy,szz,sxy,syz,sxz".split(",")


def parameters(reference: str) -> set[tuple[str, str]]:
    """The subsection and key of each row in the text of `stringbem --reference`."""
    return {(part.partition("\n")[0], key) for part in re.split(r"(?m)^#+ ", reference)
            for key in re.findall(r"(?m)^\| `([^`]+)` \|", part)}


class Release(UserTest):
    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        cls.link_quickly()
        cls.install()
        cls.program = cls.prefix / "bin/stringbem"
        cls.release = cls.scratch / "projects" / FOLDER

    def test_copies_are_those_of_the_release(self) -> None:
        if not shutil.which("git") or start("git", "cat-file", "-e", COMMIT, cwd=ROOT).returncode:
            self.skipTest("This checkout has no history to compare with.")
        copies = [path for path in (HERE / FOLDER).rglob("*") if path.is_file()]
        self.assertTrue(copies)
        for path in copies:
            name = path.relative_to(HERE / FOLDER)
            self.assertEqual(run("git", "hash-object", path, cwd=ROOT),
                             run("git", "rev-parse", f"{COMMIT}:{name}", cwd=ROOT), name)

    def test_tutorials_build_and_pass_their_own_checks(self) -> None:
        projects = self.release.glob("examples/*/CMakeLists.txt")
        self.assertEqual(sorted(path.parent.name for path in projects), TUTORIALS)

        def built(name: str) -> Path:
            build = self.configure(f"{FOLDER}/examples/{name}", "")
            run("cmake", "--build", build)
            return build

        with ThreadPoolExecutor(JOBS) as pool:
            builds = [pool.submit(built, name) for name in TUTORIALS]
        for name, build in zip(TUTORIALS, builds):
            with self.subTest(name):
                self.assertIn(str(self.prefix), cached(build.result(), "StringBEM_DIR"))
                # CTest runs those that have not changed since.
                if any(path.read_bytes() != (ROOT / "examples" / name / path.name).read_bytes()
                       for path in (self.release / "examples" / name).iterdir()):
                    run(build.result() / name, cwd=build.result())

    def test_every_parameter_remains(self) -> None:
        released = parameters((self.release / "doc/parameters.md").read_text(encoding="utf-8"))
        self.assertIn(("Geometry", "Mesh"), released)
        self.assertEqual(released - parameters(run(self.program, "--reference")), set())

    def solve(self, name: str) -> tuple[Path, meshio.Mesh]:
        """The directory of a model's results, and its surface."""
        run(self.program, self.release / f"examples/models/{name}.prm")
        output = self.release / "examples/models/output" / name
        summary = json.loads((output / "summary.json").read_text(encoding="utf-8"))
        self.assertEqual(SUMMARY - set(summary), set())
        self.assertEqual(PEAK - set(summary["peak_stress"]), set())
        self.assertIs(summary["converged"], True)
        surface = meshio.read(output / "surface.vtu")
        self.assertEqual({*FIELDS, "traction", "normal"} - set(surface.point_data), set())
        self.assertEqual({"material_id", "estimated_error"} - set(surface.cell_data), set())
        return output, surface

    def assert_has_strength(self, path: Path) -> None:
        self.assertEqual({*FIELDS, "strength_factor"} - set(meshio.read(path).point_data), set())

    def test_cavern_bears_its_gas_and_brine(self) -> None:
        output, surface = self.solve("cavern")
        pressure = 7e6 + 12e3 * np.maximum(0, -911 - surface.points[:, 2])
        np.testing.assert_allclose(surface.point_data["traction"],
                                   -pressure[:, None] * surface.point_data["normal"], atol=1e4)
        table = np.genfromtxt(output / "points.csv", delimiter=",", names=True)
        self.assertEqual(list(table.dtype.names[:len(COLUMNS)]), COLUMNS)

    def test_horseshoe_has_support_on_its_roof_only(self) -> None:
        output, surface = self.solve("horseshoe")
        pressure = np.linalg.norm(surface.point_data["traction"], axis=1)
        self.assertAlmostEqual(pressure[surface.points[:, 1].argmax()], 0.3)
        self.assertAlmostEqual(pressure[surface.points[:, 1].argmin()], 0)
        self.assert_has_strength(output / "grid.vtu")

    def test_junction_has_free_walls_and_a_plan(self) -> None:
        output, surface = self.solve("junction")
        np.testing.assert_allclose(surface.point_data["traction"], 0, atol=1e-9)
        self.assert_has_strength(output / "grid_plan.vtu")
