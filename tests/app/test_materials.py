"""Supports, weight, heat and several materials, from parameter files."""

import meshio
import numpy as np
from numpy.testing import assert_allclose

from program import BOX, YOUNG, ProgramTest, problem, section

OCC = 'SetFactory("OpenCASCADE");\n'
TWO_BLOCKS = OCC + """
Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1}; Coherence;
Physical Volume("steel") = {1}; Physical Volume("brass") = {2};
Physical Surface("root") = Surface In BoundingBox{-0.1, -1, -1, 0.1, 2, 2};
Physical Surface("tip") = Surface In BoundingBox{1.9, -1, -1, 2.1, 2, 2};
Physical Surface("joint") = Surface In BoundingBox{0.9, -1, -1, 1.1, 2, 2};
Transfinite Curve{:} = 2;
"""
DISC_IN_RING = OCC + """
Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 2}; BooleanFragments{Surface{:}; Delete;}{}
Physical Surface("air") = {1}; Physical Surface("lining") = {2}; Physical Curve("wall") = {2};
Mesh.MeshSizeMax = 0.7; Mesh.ElementOrder = 6;
"""


def named(parent: str, name: str, *lines: str) -> str:
    return section(parent, section(name, *lines))


class Materials(ProgramTest):
    def bar(self, *sections: str) -> str:
        return problem(section("Material", "Poisson ratio = 0"), section("Solver", "Degree = 2"),
                       named("Material", "brass", "Young modulus = 50"),
                       named("Supports", "root", "Displacement = 0; 0; 0"),
                       named("Loads", "tip", "Force = 3; 0; 0"), *sections, domain="interior")

    def test_physical_volumes_stretch_in_series_on_any_number_of_ranks(self) -> None:
        self.mesh(TWO_BLOCKS, "-3")
        strength = (section("Strength", "Criterion = Mohr-Coulomb", "Cohesion = 3",
                            "Friction angle = 0") + named("Strength", "brass", "Cohesion = 6"))
        for ranks in (3, 0):
            self.solve(self.bar(strength, self.points([(0.5, 0.4, 0.3), (2, 0.4, 0.3)])), ranks)
            table = self.table()
            assert_allclose(table["ux"], [1.5 / YOUNG, 3 / YOUNG + 3 / 50], rtol=1e-4)
            assert_allclose(table["strength_factor"], [2, 4], rtol=1e-3)
            assert_allclose(table["zone"], [0, 1])
            reaction = self.summary()["reactions"]["root"]
            assert_allclose(reaction["force"], [-3, 0, 0], atol=1e-4)
            assert_allclose(reaction["moment"], [0, -1.5, 1.5], atol=1e-4)
        wall = meshio.read(self.output / "surface.vtu")
        sides = np.unique(np.concatenate([block.data[flags.ravel() == 1].ravel() for block, flags
                                          in zip(wall.cells, wall.cell_data["interface"])]))
        normals = wall.point_data["normal"][sides]
        self.assertEqual(set(normals[:, 0].round()), {-1, 1})
        assert_allclose(wall.point_data["traction"][sides], 3 * normals, atol=1e-3)

    def test_a_volume_that_no_material_names_is_a_cavity_in_an_unbounded_solid(self) -> None:
        self.mesh(DISC_IN_RING)
        self.solve(problem(named("Material", "lining"), named("Loads", "wall", "Pressure = 1"),
                           self.points([(0.5, 0), (1.5, 0), (4, 0)])))
        assert_allclose(self.table()["sxx"], [np.nan, -1 / 2.25, -1 / 16], atol=1e-4)

    def test_a_warm_heavy_block_on_a_table(self) -> None:
        self.mesh(BOX, name="box.stl")
        self.solve(problem(
            section("Geometry", section("Group foot", "Where = z < 1e-6")),
            section("Material", "Poisson ratio = 0", "Density = 2", "Thermal expansion = 1e-3"),
            section("Loads", "Gravity = 0; 0; -10", "Temperature change = 30"),
            named("Supports", "foot", "Displacement = free; free; 0"),
            self.points([(0.5, 0.5, 1), (1, 0.5, 0.25)]), mesh="box.stl", domain="interior"))
        assert_allclose(self.table()["uz"][0], 0.03 - 10 / YOUNG, rtol=1e-5)
        assert_allclose([self.table()[c][1] for c in ("ux", "szz")], [0.015, -15], rtol=1e-4)
        self.assertEqual(self.summary()["warnings"], [])

    def test_a_clamp_is_singular_and_the_largest_stress_away_from_it_is_given(self) -> None:
        self.mesh(TWO_BLOCKS, "-3")
        report = self.solve(problem(named("Supports", "root", "Displacement = 0"),
                                    named("Loads", "tip", "Force = 3; 0; 0"), domain="interior"))
        self.assertIn("Largest stress", report.stdout)
        peak = self.summary()["peak_stress"]
        self.assertTrue(peak["unbounded"])
        self.assertAlmostEqual(peak["away"]["von_mises"], 3, delta=0.2)

    def test_bad_input_is_refused_with_its_place(self) -> None:
        self.mesh(TWO_BLOCKS, "-3")
        for extra, parts in [
                (named("Material", "gold"), ("line", "'gold' names no region", "'steel'")),
                (named("Supports", "tip"), ("needs a Displacement",)),
                (named("Supports", "tip", "Displacement = 0; free"), ("expected x; y; z",)),
                (named("Supports", "tip", "Spring = -1; 0"), ("line", "not negative")),
                (named("Supports", "root", "Normal displacement = 1"), ("conflict",)),
                (named("Loads", "joint", "Pressure = 1"), ("not an interface",)),
                (named("Strength", "gold", "Cohesion = 1"), ("no material 'gold'",)),
                (section("Loads", "Gravity = 0; 0; -1"), ("Density",)),
                (section("Solver", "Formulation = indirect"), ("need the direct",)),
                (section("Material", "Thermal expansion = 1")
                 + section("Loads", "Temperature change = x^2"), ("not linear",))]:
            with self.subTest(extra):
                self.refused(self.bar(extra), *parts)
