"""CAD models, with the default cells, against closed forms and published values."""

import meshio
import numpy as np
from numpy.testing import assert_allclose
from scipy.special import elliprd

from program import ProgramTest, problem, section

OCC = 'SetFactory("OpenCASCADE");\n'
TUBE = OCC + """
Cylinder(1) = {0, 0, 0, 0, 0, 30, 20}; Cylinder(2) = {0, 0, 0, 0, 0, 30, 10};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
"""

# A strip that is twice as wide as its hole.
STRIP = OCC + """
Rectangle(1) = {-60, -10, 0, 120, 20}; Disk(2) = {0, 0, 0, 5};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
"""


def iges_tube() -> str:
    """The same tube as four loose surfaces of revolution, since Gmsh writes no IGES."""
    corners = ["10.,0.,0.", "20.,0.,0.", "20.,0.,30.", "10.,0.,30."]
    entities = ["110,0.,0.,0.,0.,0.,1.;"]
    for k in range(4):
        entities += [f"110,{corners[k]},{corners[k - 1]};",
                     f"120,1,{4 * k + 3},0.,{2 * np.pi!r};"]
    directory = []
    for k, entity in enumerate(entities):
        status = "00010000" if entity[:3] == "110" else "00000000"
        directory += [[entity[:3], k + 1, 0, 0, 0, 0, 0, 0, status], [entity[:3], 0, 0, 1, 0]]
    sections = {"S": [""], "G": [",,,,,,32,308,15,308,15,,1.,2,2HMM,1,0.01,,1.E-07,30.,,,11,0;"],
                "D": ["".join(f"{field:>8}" for field in line) for line in directory],
                "P": [f"{entity:64}{2 * k + 1:8}" for k, entity in enumerate(entities)]}
    sections["T"] = ["".join(f"{name}{len(lines):7}" for name, lines in sections.items())]
    return "".join(f"{line:72}{name}{k + 1:7}\n" for name, lines in sections.items()
                   for k, line in enumerate(lines))


def pulled_at(where: str) -> str:
    return (section("Geometry", section("Group ends", f"Where = {where}"))
            + section("Loads", section("ends", "Pressure = -1")))


class Cad(ProgramTest):
    def test_a_tube_meets_lame_in_every_format(self) -> None:
        bore = section("Geometry", section("Group bore", "Where = x^2 + y^2 < 10.01^2"))
        loads = section("Loads", section("bore", "Pressure = 3"))
        self.mesh(TUBE, "-0", "tube.step")
        self.mesh(TUBE, "-0", "tube.brep")
        self.write("tube.iges", iges_tube())
        for name in ("tube.step", "tube.iges", "tube.brep"):
            with self.subTest(name):
                result = self.solve(problem(bore, loads, mesh=name, domain="interior"))
                self.assertEqual("lengths in mm" in result.stdout, name != "tube.brep")
                self.assertEqual(self.summary()["warnings"], [])
                wall = meshio.read(self.output / "surface.vtu")
                x, y = wall.points[:, 0], wall.points[:, 1]
                lame = 400 / (x**2 + y**2)**2
                exact = np.stack([1 - lame * (x**2 - y**2), 1 + lame * (x**2 - y**2), 0 * x,
                                  -2 * lame * x * y, 0 * x, 0 * x], axis=1)
                assert_allclose(wall.point_data["stress"], exact, atol=1e-3 * exact.max())

    def test_a_sphere_meets_lame_up_to_its_poles(self) -> None:
        self.mesh(OCC + "Sphere(1) = {0, 0, 0, 1};", "-0", "sphere.step")
        self.solve(problem(section("Loads", "Pressure = 2"), mesh="sphere.step"))
        wall = meshio.read(self.output / "surface.vtu")
        x, y, z = wall.points.T
        exact = [1, 1, 1, 0, 0, 0] - 3 * np.stack([x * x, y * y, z * z, x * y, y * z, x * z], 1)
        assert_allclose(wall.point_data["stress"], exact, atol=1e-3)

    def test_a_free_form_ellipsoid_has_the_uniform_stress_of_equal_strength(self) -> None:
        # A remote stress of 1 less the depolarising factors leaves 1 along the whole wall.
        squares = np.array([9, 4, 1])
        factors = 2 * elliprd(np.roll(squares, 1), np.roll(squares, 2), squares)
        remote = "; ".join(map(str, [*(1 - factors), 0, 0, 0]))
        self.mesh(OCC + "Sphere(1) = {0, 0, 0, 1}; Dilate{{0, 0, 0}, {3, 2, 1}}{Volume{1};}",
                  "-0", "ellipsoid.step")
        self.solve(problem(section("Loads", f"Remote stress = {remote}"),
                           section("Solver", "Degree = 6"), mesh="ellipsoid.step"))
        wall = meshio.read(self.output / "surface.vtu")
        normals = wall.points / squares
        x, y, z = normals.T / np.linalg.norm(normals, axis=1)
        exact = [1, 1, 1, 0, 0, 0] - np.stack([x * x, y * y, z * z, x * y, y * z, x * z], 1)
        self.assertLess(np.sqrt(np.mean((wall.point_data["stress"] - exact)**2)), 5e-5)

    def test_blunt_and_sharp_cones_keep_their_shape_and_bear_a_bending_stress(self) -> None:
        for height in (0.3, 2):
            with self.subTest(height):
                self.mesh(OCC + f"Cone(1) = {{0, 0, 0, 0, 0, {height}, 1, 0}};", "-0", "cone.step")
                self.solve(problem(section("Loads", "Traction = z*nx; 0; 0"),
                                   section("Solver", "Degree = 4", "Tolerance = 1e-4"),
                                   self.points([(0.1, 0, height / 2)]),
                                   mesh="cone.step", domain="interior"))
                self.assertAlmostEqual(self.table()["sxx"][0], height / 2, delta=1e-3 * height)
                x, y, z = meshio.read(self.output / "surface.vtu").points.T
                share, radius = z / height, np.hypot(x, y)
                assert_allclose((radius + share)[(share > 1e-9) & (share < 0.8)], 1, atol=1e-4)
                self.assertAlmostEqual(z.max(), height)

    def test_a_strip_with_a_hole_has_howlands_peak(self) -> None:
        # R. C. J. Howland, Phil. Trans. R. Soc. A 229 (1930), gives 4.32, and later series 4.348.
        self.mesh(STRIP, "-0", "strip.step")
        self.solve(problem(pulled_at("abs(x) > 59.9"), section("Material", "Plane model = stress"),
                           mesh="strip.step", domain="interior"))
        self.assertAlmostEqual(self.summary()["peak_stress"]["von_mises"], 4.33, delta=0.043)

    def test_a_plate_with_a_hole_has_the_peak_of_plane_stress_without_poisson_effect(self) -> None:
        self.mesh(STRIP + "Extrude{0, 0, 5}{Surface{3};}", "-0", "plate.step")
        self.solve(problem(pulled_at("abs(x) > 59.9"), section("Material", "Poisson ratio = 0"),
                           mesh="plate.step", domain="interior"))
        self.assertAlmostEqual(self.summary()["peak_stress"]["von_mises"], 4.33, delta=0.043)

    def test_faces_are_groups_and_the_mesh_size_counts(self) -> None:
        self.mesh(OCC + "Box(1) = {0, 0, 0, 2, 2, 2};", "-0", "box.step")
        loads = section("Loads", section("face 1", "Pressure = -1"), section("2", "Pressure = -1"))
        patches = []
        for size in (2, 0.7):
            self.solve(problem(section("Geometry", f"Mesh size = {size}"), loads,
                               self.points([(1, 1, 1)]), mesh="box.step", domain="interior"))
            self.assertAlmostEqual(self.table()["sxx"][0], 1, delta=1e-4)
            patches.append(self.summary()["patches"])
        self.assertGreater(patches[1], 3 * patches[0])

    def test_no_file_runs_as_a_script(self) -> None:
        trace = self.directory / "ran"
        script = f'SystemCall "touch \'{trace}\'";\n'
        self.mesh(OCC + "Sphere(1) = {0, 0, 0, 1};", "-0", "ball.step")
        self.write("ball.step.opt", script)
        self.solve(problem(section("Loads", "Pressure = 1"), mesh="ball.step"))
        for name in ("script.step", "script.iges", "script.brep"):
            self.write(name, script)
            self.refused(problem(mesh=name), name)
        self.assertFalse(trace.exists())
