"""Each kind of shape, load, support and material against a closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stringbem as sb

UNIT = sb.Material(2.5, 0.25)
ANGLES = np.linspace(0, 2 * np.pi, 13)
RING = np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])


@pytest.mark.parametrize("stress", [[1, 0, 0], np.diag([1, 0]), "1; 0; 0", ["1 + 0*x", 0, 0],
                                    lambda x: np.tile(np.diag([1, 0]), (len(x), 1, 1))])
def test_kirsch_by_every_form_of_a_stress(hole, stress):
    solution = hole.solve(sb.RemoteStress(stress))
    hoop = np.trace(solution.stress(RING), axis1=1, axis2=2)
    assert_allclose(hoop, 1 - 2 * np.cos(2 * ANGLES), atol=1e-5)
    assert solution.peak_stress.von_mises == pytest.approx(3 * np.sqrt(1 - 0.25 + 0.25**2), 1e-5)


@pytest.mark.parametrize("load", [sb.Pressure(2), sb.Pressure("2", on="circle"),
                                  sb.Pressure(lambda x, n: 2), sb.Traction("-2*nx; -2*ny"),
                                  sb.Traction(lambda x, n: -2 * n), [sb.Pressure(1)] * 2])
def test_lame_by_every_form_of_a_pressure(hole, load):
    assert_allclose(hole.solve(load).displacement(2 * RING), RING / 2, atol=1e-6)


def test_results_keep_the_shape_of_the_points_and_are_nan_in_the_void(hole):
    solution = hole.solve(sb.Pressure(1))
    grid = np.stack(np.meshgrid([0, 2, 3], [0, 4]), axis=-1)
    values = solution.evaluate(grid)
    assert values.stress.shape == (2, 3, 2, 2) and values.principal_stresses.shape == (2, 3, 3)
    assert values.in_material.tolist() == [[False, True, True], [True] * 3]
    assert np.isnan(values.von_mises[0, 0])
    assert_allclose(values.principal_stresses[0, 1], [0.25, 0, -0.25], atol=1e-6)
    assert solution.displacement([2, 0]).shape == (2,)
    assert solution.stress(np.empty((0, 2))).shape == (0, 2, 2)


def test_inglis_on_a_turned_and_moved_ellipse():
    mesh = sb.ellipse((4, 1)).rotated(90).translated((5, 0))
    solution = sb.Model(mesh, UNIT, "exterior", target_error=1e-6).solve(sb.RemoteStress([1, 0, 0]))
    assert solution.converged and solution.estimated_error < 1e-6
    assert solution.stress([5, 4])[0, 0] == pytest.approx(9, 1e-5)


def test_goodier():
    solution = sb.Model(sb.sphere(2), UNIT, "exterior", degree=5).solve(
        sb.RemoteStress([0, 0, 1, 0, 0, 0]))
    assert solution.stress([2, 0, 0])[2, 2] == pytest.approx(23.25 / 11.5, 1e-3)


def test_mogi_with_mctigues_correction(chamber):
    r = np.array([0, 3, 6, 12.0])
    values = chamber.on_ground(np.column_stack([r, 0 * r]))
    distance = np.hypot(r, 6)
    correction = (15 * 1.75 / 4 * (6 / distance)**2 - 1.25 / 2) / 5.75 / 6**3
    assert_allclose(values.displacement[:, 2], 4.5 / distance**3 * (1 + correction), atol=1e-4)
    assert_allclose(values.tilt[:, 0], -13.5 * r / distance**5, atol=5e-5)
    assert_allclose(values.points[:, 2], 0, atol=1e-9)


def test_flamants_strip_by_a_footprint_and_by_a_force():
    model = sb.Model(sb.outline([(-1, 0), (1, 0)], closed=False), UNIT, "ground")
    for load in (sb.Pressure(1), sb.Force((0, -2), on="outline")):
        assert model.solve(load).stress([0, -1])[1, 1] == pytest.approx(-0.5 - 1 / np.pi, 1e-4)


def test_elevations_rise_and_fall_along_their_axes():
    x, y = np.linspace(-3, 3, 25), np.linspace(3, -3, 31)

    def height(x, y):
        return np.exp(-(x - 0.5)**2 - 2 * (y + 0.3)**2)

    ground = sb.Ground(height(*np.meshgrid(x, y)), x=x, y=y, tolerance=1e-2)
    points = sb.Model(None, UNIT, ground, degree=3).nodes.points
    near = points[(np.abs(points[:, :2]) < 2).all(axis=1)]
    assert near[:, 2].max() > 0.9
    assert_allclose(near[:, 2], height(near[:, 0], near[:, 1]), atol=0.04)


def test_profile_and_stations_in_2d():
    x = np.linspace(-6, 6, 121)
    for ground in (sb.Ground(np.exp(-x**2), x=x), sb.Ground(np.column_stack([x, np.exp(-x**2)]))):
        solution = sb.Model(sb.circle(centre=(0, -3)), UNIT, ground).solve(sb.Pressure(1))
        values = solution.on_ground([-1, 0, 1])
        assert_allclose(values.points[:, 1], np.exp([-1, 0, -1]), atol=1e-2)
        assert values.tilt[0, 0] == pytest.approx(-values.tilt[2, 0], 1e-3)


def test_column_on_rollers_under_its_weight():
    model = sb.Model(sb.rectangle((0, 0), (1, 3)), sb.Material(2.5, 0.25, density=2), "interior",
                     supports=[sb.Roller(["xmin", "xmax"]), sb.Displacement("ymin", (7, 0), "y")])
    solution = model.solve(sb.Gravity((0, -10)))
    assert_allclose(solution.stress([0.4, 1]), np.diag([-40 / 3, -40]), atol=1e-3)
    assert_allclose(solution.reactions["ymin"].force, [0, 60], atol=1e-3)
    assert solution.reactions["ymin"].moment == pytest.approx(30, 1e-4)


def test_bar_on_springs_in_3d():
    model = sb.Model(sb.box((0, 0, 0), (1, 1, 2)), sb.Material(1, 0), "interior", degree=2,
                     supports=sb.Spring("zmin", 4, 1), tolerance=1e-4)
    solution = model.solve(sb.Force((0, 0, 1), on="zmax"))
    assert_allclose(solution.displacement([0.5, 0.5, 2]), [0, 0, 2.25], atol=1e-3)


def test_heated_plate_with_a_displacement_from_a_function():
    model = sb.Model(sb.circle(), sb.Material(3, 0.25, expansion=0.1), "interior", plane="stress",
                     supports=sb.Displacement("circle", lambda x, n: 0.05 * x))
    values = model.solve(sb.TemperatureChange(lambda x: np.full(len(x), 2))).evaluate([0.2, 0.3])
    assert_allclose(values.full_stress, np.diag([-0.6, -0.6, 0]), atol=1e-5)


def test_lining_in_situ_with_strengths_of_its_own():
    strong = sb.MohrCoulomb(cohesion=3, friction_angle=0)
    lining = sb.Material(2.5, 0.25, strength=strong, initial_stress="none")
    model = sb.Model(sb.circle(2, name="lining") + sb.circle(1), UNIT, "exterior",
                     zones={"lining": lining})
    solution = model.solve(sb.RemoteStress([-1, -1, 0], zz=-1, in_situ=True))
    values = solution.evaluate([[1, 0], [3, 0]])
    # By Lamé, a pressure p moves the ring by p, and the hole in the rock moves by 1 - p.
    assert values.zone.tolist() == [1, 0] and solution.zones == ["lining"]
    assert values.stress[0, 1, 1] == pytest.approx(-4 / 3, 1e-5)
    assert values.strength_factor[0] == pytest.approx(6 / (4 / 3), 1e-5)
    assert np.isnan(values.strength_factor[1])


def test_responses_are_the_matrix_of_the_cases_and_share_one_set_up():
    steps = []
    model = sb.Model(sb.circle(), UNIT, "exterior", formulation="direct",
                     progress=lambda step, _: steps.append(step))
    cases = [sb.Pressure(1), [sb.Pressure(1), sb.RemoteStress([2, 2, 0])]]
    matrix = model.responses(cases, points=2 * RING)
    assert matrix.shape == (13, 2, 2)
    assert_allclose(matrix @ [1, 2], 7 * RING / 4, atol=1e-5)
    first = set(steps)
    steps.clear()
    model.responses(cases, points=2 * RING)
    assert "Near quadrature" in first - set(steps)


def test_operators_solve_with_scipy_and_have_transposes(hole):
    from scipy.sparse.linalg import gmres

    nodes, traction = hole.nodes, hole.traction_operator()
    assert nodes.weights.sum() == pytest.approx(2 * np.pi)
    density, status = gmres(traction, -nodes.normals.ravel(), atol=0)
    assert status == 0
    displacement = (hole.displacement_operator() @ density).reshape(-1, 2)
    assert_allclose(displacement, nodes.points / 2, atol=1e-4)
    a, b = np.random.default_rng(1).normal(size=(2, traction.shape[0]))
    assert a @ (traction @ b) == pytest.approx((traction.T @ a) @ b, 1e-8)


@pytest.mark.parametrize("mesh, area", [
    (sb.sphere(2), 16 * np.pi), (sb.torus(3, 1), 12 * np.pi**2), (sb.box((0, 0, 0), (1, 2, 9)), 58),
    (sb.sphere().scaled((1, 1, 2)), 2 * np.pi + 8 * np.pi**2 / 27**0.5),
    (sb.outline([(0, 0), (2, 0), (2, 1), (0, 1)], bulges=[0, 0, 1, 0]), 4 + np.pi),
    (sum(sb.circle(centre=(3 * k, 0)) for k in range(3)), 6 * np.pi)])
def test_shapes_have_their_areas(mesh, area):
    assert sb.Model(mesh, UNIT, "exterior").nodes.weights.sum() == pytest.approx(area, 1e-5)


def test_disc_is_a_footprint_of_its_area():
    nodes = sb.Model(sb.disc(2), UNIT, "ground").nodes
    inside = np.linalg.norm(nodes.points, axis=1) < 2
    assert nodes.weights[inside].sum() == pytest.approx(4 * np.pi, 1e-5)
