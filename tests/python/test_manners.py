"""Errors, warnings, callbacks, threads and signals."""

import inspect
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stringbem as sb

UNIT = sb.Material(2.5, 0.25)
SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
SIDES = [[0, 1], [1, 2], [2, 3], [3, 0]]


def model(mesh=sb.circle(), domain="exterior", **options):
    return sb.Model(mesh, UNIT, domain, **options)


@pytest.mark.parametrize("attempt, message", [
    (lambda: sb.Mesh(SQUARE, [[0, 4]]), r"from 0 to 3, but the one at \[0, 1\] is 4"),
    (lambda: sb.Mesh(SQUARE, [[0, -1]]), "is -1"),
    (lambda: sb.Mesh(SQUARE, [[0, 0.5]]), "whole numbers"),
    (lambda: sb.Mesh(SQUARE, [[0, 1], [2]]), "real numbers"),
    (lambda: sb.Mesh(SQUARE, []), "shape"),
    (lambda: sb.Mesh([[0, np.nan]] * 4, SIDES), r"nan at the index \[0, 1\]"),
    (lambda: sb.Mesh(np.zeros((4, 5)), [[0, 1, 2]]), "shape"),
    (lambda: sb.Mesh(SQUARE, SIDES, {"a": [9]}), "group 'a'"),
    (lambda: sb.Mesh(SQUARE, SIDES, {"a": []}), "empty"),
    (lambda: sb.circle().with_group("a", "x > 5"), "empty"),
    (lambda: sb.circle() + sb.sphere(), "2D mesh and a 3D"),
    (lambda: sb.sphere(-1), "positive"),
    (lambda: sb.box((0, 0, 0), (1, 0, 1)), "positive"),
    (lambda: sb.outline([(0, 0)]), "two corners"),
    (lambda: sb.read_mesh("missing.stl"), "missing.stl"),
    (lambda: sb.solve("missing.prm"), "missing.prm"),
    (lambda: sb.read_results("missing.vtu"), "missing.vtu"),
    (lambda: sb.Material(1, 0.6), "Poisson"),
    (lambda: sb.Material(np.nan, 0.2), "finite"),
    (lambda: sb.Material(1, 0.2, strength=sb.MohrCoulomb(1, 90)), "friction"),
    (lambda: model(np.eye(3)), r"Mesh\(vertices, faces\)"),
    (lambda: model(None), "needs a mesh"),
    (lambda: model(domain="outside"), "'exterior', 'interior', 'ground'"),
    (lambda: model(degree=-1), "from 1 to 20"),
    (lambda: model(sb.sphere(), degree=13), "degree"),
    (lambda: model(sb.sphere(), refinements=20), "nodes"),
    (lambda: model(smoothing_angle=200), "angle"),
    (lambda: model(tolerance=5).solve(), "tolerance"),
    (lambda: model(zones={"lining": UNIT}), "lining"),
    (lambda: model(supports=[sb.Clamp("foot")]), "no group 'foot'"),
    (lambda: model(supports=[sb.Displacement("circle", (0, 0), "z")]), "'xy'"),
    (lambda: model(domain="ground"), "ground"),
    (lambda: model(None, sb.Ground(np.ones((3, 4)), x=[0, 1, 2], y=[0, 1, 2])), "shape"),
    (lambda: model(None, sb.Ground(np.ones(3), x=[0, 1, 3])), "evenly"),
    (lambda: model(None, sb.Ground(np.full(9, np.nan), x=range(9))), "."),
    (lambda: model(None, sb.Ground(np.full(9, np.inf), x=range(9))), "."),
    (lambda: model(None, sb.Ground(np.empty((0, 3)))), "."),
    (lambda: model().solve(1), "must be a Load"),
    (lambda: model().solve(sb.Pressure(np.inf)), "finite"),
    (lambda: model().solve(sb.Pressure("1 +")), "cannot read"),
    (lambda: model().solve(sb.Pressure("z")), "variables are x, y, nx, ny"),
    (lambda: model().solve(sb.Traction((1, 2, 3))), r"shape \(2,\)"),
    (lambda: model().solve(sb.Traction(lambda x, n: x[:, 0])), "must return the shape"),
    (lambda: model().solve(sb.Pressure(lambda x, n: None)), "real numbers"),
    (lambda: model().solve(sb.Pressure(lambda x, n: np.nan)), "NaN at"),
    (lambda: model().solve(sb.RemoteStress([[1, 1], [0, 1]])), "symmetric"),
    (lambda: model().solve(sb.Gravity((0, -1))), "density"),
    (lambda: model().solve(sb.TemperatureChange(1)), "expansion"),
    (lambda: model(domain="interior").solve(sb.Traction((1, 0))), "equilibrium"),
    (lambda: model().solve().stress([[1, 2, 3]]), r"\(\.\.\., 2\)"),
    (lambda: model().solve().stress([[np.nan, 2]]), "finite"),
    (lambda: model().solve().on_ground([1]), "ground"),
    (lambda: model().solve().evaluate([2, 0]).field("uz"), "no field 'uz'"),
    (lambda: model().responses([sb.Pressure(1)]), "stations or points"),
    (lambda: sb.set_threads(0), "threads"),
])
def test_bad_input_is_named(attempt, message):
    with pytest.raises(sb.InputError, match=message):
        attempt()


def test_open_curve_is_a_geometry_error_with_places_that_survives_a_pool():
    with pytest.raises(sb.GeometryError) as caught:
        model(sb.Mesh(SQUARE, SIDES[:3]))
    error = pickle.loads(pickle.dumps(caught.value))
    assert set(map(tuple, np.vstack(error.places).round(9))) == {(0, 0, 0), (0, 1, 0)}


def test_too_few_iterations_are_a_convergence_error():
    with pytest.raises(sb.ConvergenceError, match="GMRES"):
        model(sb.ellipse((3, 1)), max_iterations=1).solve(sb.RemoteStress([1, 0, 1]))


def test_missed_target_warns_at_the_users_line():
    slot = model(sb.rectangle((0, 0), (2, 1)), target_error=1e-9, max_nodes=600, facets="kept")
    with pytest.warns(sb.AccuracyWarning) as caught:
        solution = slot.solve(sb.RemoteStress([0, 1, 0]))
    assert not solution.converged and "600 nodes" in str(caught[0].message)
    assert caught[0].filename == __file__


def test_functions_get_arrays_and_their_calls_do_not_grow_with_the_nodes():
    def calls(refinements):
        sizes = []

        def pressure(points, normals):
            sizes.append(len(points))
            assert threading.current_thread() is threading.main_thread()
            return 1 + points[:, 0]**2

        solution = model(refinements=refinements).solve(sb.Pressure(pressure))
        solution.on_surface()
        assert max(sizes) >= solution.n_nodes
        return len(sizes)

    assert calls(0) == calls(3) < 20


@pytest.mark.parametrize("formulation", ["direct", "indirect"])
@pytest.mark.parametrize("failure", [ZeroDivisionError, KeyboardInterrupt])
def test_exception_of_a_callback_reaches_the_caller_at_any_call(formulation, failure):
    for fatal in range(1, 100):
        count = 0

        def tick(*_):
            nonlocal count
            count += 1
            if count == fatal:
                raise failure("mine")
            return 1

        hole = model(formulation=formulation, progress=tick)
        try:
            hole.solve(sb.Pressure(tick)).stress([2, 0])
        except failure as error:
            assert str(error) == "mine"
            assert hole.solve(sb.Pressure(1)).stress([2, 0])[1, 1] == pytest.approx(0.25, 1e-4)
        else:
            assert 3 < count < fatal
            return
    pytest.fail("the calls never end")


def test_load_that_changes_after_the_solve_is_caught(hole):
    pressure = [1]
    solution = hole.solve(sb.Pressure(lambda x, n: pressure[0]))
    pressure[0] = 2
    with pytest.raises(sb.InputError, match="changed since the solve"):
        solution.stress([2, 0])


def test_load_may_evaluate_another_solution(hole):
    first = hole.solve(sb.Pressure(lambda x, n: 1))
    inner = model(sb.circle(0.5, (2, 0)), "interior").solve(
        sb.Traction(lambda x, n: np.einsum("kij,kj->ki", first.stress(x), n)))
    assert_allclose(inner.stress([2, 0]), np.diag([-0.25, 0.25]), atol=1e-5)


def test_threads_may_share_a_model_and_its_expressions():
    shared = model()
    with ThreadPoolExecutor(4) as pool:
        solutions = list(pool.map(lambda p: shared.solve(sb.Pressure(f"{p} + 0*x")), range(8)))
        stresses = list(pool.map(lambda k: solutions[k // 4].stress([1, 0])[0, 0], range(32)))
    assert_allclose(stresses, -(np.arange(32) // 4), atol=1e-9)


def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_work():
    fractions, is_at_work = [], threading.Event()

    def interrupt():
        is_at_work.wait()
        os.kill(os.getpid(), signal.SIGINT)

    def watch(step, fraction):
        fractions.append((step, fraction))
        is_at_work.set()

    large = model(sb.sphere(cells=8), degree=6, progress=watch)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=interrupt, daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            large.solve(sb.Pressure(1))
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not any(step == "GMRES" for step, _ in fractions)


def test_import_and_solve_leave_mpi_the_environment_and_the_threads_of_blas_alone():
    script = """if True:
        import ctypes, os
        blas = ctypes.CDLL("libopenblas.so.0")
        before = dict(os.environ), blas.openblas_get_num_threads()
        import stringbem as sb
        assert before == (dict(os.environ), blas.openblas_get_num_threads())
        sb.Model(sb.circle(), sb.Material(1, 0.3), "exterior", method="factorised").solve()
        assert before == (dict(os.environ), blas.openblas_get_num_threads())
        started = ctypes.c_int(1)
        ctypes.CDLL(sb._core.__file__).MPI_Initialized(ctypes.byref(started))
        assert started.value == 0
        """
    subprocess.run([sys.executable, "-c", script], check=True)


def test_every_public_name_has_a_docstring():
    for name in set(sb.__all__) - {"__version__"}:
        thing = getattr(sb, name)
        members = [value for key, value in vars(thing).items() if not key.startswith("_")
                   and (inspect.isfunction(value) or isinstance(value, property))]
        assert all(item.__doc__ for item in [thing, *members]), name
