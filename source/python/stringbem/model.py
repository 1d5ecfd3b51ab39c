"""A solid with its supports, which is set up once and solved for any number of loads."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from . import _core
from ._arguments import (Array, ArrayLike, FileName, choice, classes_for, floats, group_names,
                         instance, number, positive, whole)
from ._progress import Progress
from .errors import AccuracyWarning, InputError, InputWarning, warn
from .ground import Ground
from .loads import Load
from .materials import Material
from .mesh import Mesh, as_mesh, read_mesh
from .solution import Solution
from .supports import Support

ProgressChoice = bool | Callable[[str, float], None] | None

# One load, or several that act together.
LoadCase = Load | Iterable[Load]


@dataclass(frozen=True, eq=False)
class Nodes:
    """The collocation nodes: their points, normals out of the material, and shares of the area."""

    points: Array
    normals: Array
    weights: Array


@dataclass(frozen=True)
class _FileLoads(Load):
    """The loads of a parameter file, which are a whole sum."""

    total: _core.Loads
    model: _core.Model

    def _add_to(self, loads: _core.Loads, model: _core.Model, dim: int) -> None:
        raise InputError("the loads of a parameter file act alone, and on that file's model.")


class Model:
    """A solid: its surface, materials and supports, and how accurately it is solved.

    Args:
        mesh: A `Mesh`, the name of a file, or a mesh of meshio or PyVista. With a topography it
            may be None.
        material: That of all parts that `zones` does not name.
        domain: "exterior" for an unbounded solid around cavities, "interior" for bodies, and
            "ground", or a `Ground`, for a solid under a free surface.
        zones: Other materials, each by the name of the physical volume or closed group it fills.
        supports: Without any, a body must be in equilibrium.
        plane: In 2D, "strain" for a long body and "stress" for a thin plate.
        target_error: Each solve refines until the estimated errors of the stress and of its peak
            are below this. Without it, one set-up serves all loads.
        degree: Of the unknowns. The default suits the mesh.
        refinements: How often each cell is halved in each direction.
        smoothing_angle: Above 0, flat facets become curved, and only kinks of more than this many
            degrees stay.
        facets: Whether needles and slivers are "remeshed", or each cell is "kept" as one patch.
        tolerance: Of quadrature, summation and GMRES. By default 1e-6, or a thirtieth of a loose
            target, up to 1e-4.
        method: "factorised" pays for many loads on a few thousand nodes, and on any number in 2D.
        formulation, kernel, string_length, summation, max_nodes, max_iterations: As the
            parameters of the same names.
        progress: Whether long steps show on standard error, or a function `f(step, fraction)`,
            which may raise to cancel the work. By default they show in a terminal or a notebook.
    """

    def __init__(self, mesh: Any, material: Material,
                 domain: Literal["exterior", "interior", "ground"] | Ground, *,
                 zones: Mapping[str | int, Material] | None = None,
                 supports: Support | Iterable[Support] = (),
                 plane: Literal["strain", "stress"] = "strain", target_error: float | None = None,
                 degree: int | None = None, refinements: int = 0, smoothing_angle: float = 0,
                 facets: Literal["remeshed", "kept"] = "remeshed", tolerance: float | None = None,
                 method: Literal["iterative", "factorised"] = "iterative",
                 formulation: Literal["auto", "direct", "indirect"] = "auto",
                 kernel: Literal["loaded", "balanced"] = "loaded",
                 string_length: float | None = None,
                 summation: Literal["auto", "direct", "fast multipole"] = "auto",
                 max_nodes: int | None = None, max_iterations: int = 1000,
                 progress: ProgressChoice = None) -> None:
        ground = domain if isinstance(domain, Ground) else Ground()
        side = choice("ground" if domain is ground else domain, "domain", _core.Domain)
        if mesh is None:
            cells = classes_for(ground._dimension()).Mesh()
        elif isinstance(mesh, (str, os.PathLike)):
            cells = read_mesh(mesh, domain=side.name)._core
        else:
            cells = as_mesh(mesh)._core
        dim, plane_model = cells.dimension(), choice(plane, "plane", _core.PlaneModel)
        host = instance(material, "the material", Material)
        core = classes_for(dim).Model(cells, side, ground._surface(dim), host._elastic(plane_model),
                                      host._criterion())
        if host.initial_stress != "remote":
            raise InputError("only the material of a zone can start without the remote stress.")
        for name, filling in (zones or {}).items():
            instance(filling, f"the material of the zone {name!r}", Material)
            core.fill(str(name), filling._elastic(plane_model), filling._initial_stress(),
                      filling._criterion())
        for support in supports if isinstance(supports, Iterable) else [supports]:
            if not isinstance(support, Support):
                raise InputError(f"a support must be a Support, but is {support!r:.60}.")
            for group in group_names(support.on):
                core.hold(group, core.ids(group), support._condition(dim))

        core.degree = None if degree is None else whole(degree, "degree", 1, 20)
        core.refinements = whole(refinements, "refinements", 0, 20)
        core.smoothing_angle = number(smoothing_angle, "smoothing_angle")
        core.facets = choice(facets, "facets", _core.Facets)
        settings = core.settings
        settings.target_error = (0 if target_error is None
                                 else float(positive(target_error, "target_error")))
        settings.tolerance = (_core.default_tolerance(settings.target_error) if tolerance is None
                              else number(tolerance, "tolerance"))
        settings.method = choice(method, "method", _core.Method)
        settings.formulation = choice(formulation, "formulation", _core.Formulation)
        settings.kernel = choice(kernel, "kernel", _core.Kernel)
        settings.summation = choice(summation, "summation", _core.Summation)
        settings.max_iterations = whole(max_iterations, "max_iterations", 1, 10**5)
        if string_length is not None:
            settings.set_string_length(float(positive(string_length, "string_length")))
        if max_nodes is not None:
            core.max_nodes = settings.max_nodes = whole(max_nodes, "max_nodes", 1, 10**9)
        self._start(core, progress)

    def _start(self, core: _core.Model, progress: ProgressChoice) -> None:
        self._core = core
        self._progress = Progress(progress)
        core.set_progress(self._progress)
        self._surface = core.discretize()
        self._lock = threading.RLock()
        self._set_up: tuple[_core.Surface, _core.Solver] | None = None

    @property
    def mesh(self) -> Mesh:
        """The mesh, without the ground that is added to it."""
        return Mesh._of(self._core.own_mesh())

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return self._core.mesh.dimension()

    @property
    def repairs(self) -> list[str]:
        """What was done to the mesh, such as needles that were collapsed."""
        return self._surface.repairs()

    @property
    def nodes(self) -> Nodes:
        """The nodes before any refinement for a load, which the operators act on."""
        table, dim = np.asarray(self._surface.nodes()), self.dimension
        return Nodes(table[:, :dim], table[:, dim:-1], table[:, -1])

    def solve(self, *loads: LoadCase) -> Solution:
        """The solution for the sum of the loads. Ctrl-C stops it.

        The first solve sets the equation up, and later ones reuse that, unless a load ends along
        a line that the patches are not yet graded toward.

        Warns with `AccuracyWarning` if the result misses its target, or is doubtful.
        """
        return self._solve(self._sum(loads))

    def responses(self, cases: Iterable[LoadCase], *, stations: ArrayLike | None = None,
                  points: ArrayLike | None = None) -> Array:
        """The displacements that each load case causes: the matrix of a linear inversion.

        Give either `stations` on the ground, as for `Solution.on_ground`, or `points` in the solid.
        For n of them the result has the shape (n, dim, number of cases), so `responses @ weights`
        is the displacement of a combination.
        """
        if (stations is None) == (points is None):
            raise InputError("responses needs either stations or points.")
        sums = [self._sum([case]) for case in cases]
        if not sums:
            raise InputError("responses needs at least one load case.")
        if self._core.settings.target_error == 0:
            self._solver_for(sums)
        places = floats(points if stations is None else stations, "the places")
        return np.stack([solution.displacement(places) if stations is None
                         else solution.on_ground(places).displacement
                         for solution in map(self._solve, sums)], axis=-1)

    def traction_operator(self) -> Any:
        """The paper's operator of the second kind, as a SciPy `LinearOperator`.

        It maps a density at the `nodes` to the traction of its field there. Entry `dim * k + c`
        of a vector is component c at node k. The model must be of one material, without supports
        or a ground.
        """
        with self._progress:
            return self._operator(self._core.traction_operator(self._surface))

    def displacement_operator(self) -> Any:
        """The `LinearOperator` from the same density to the displacement at the `nodes`."""
        with self._progress:
            return self._operator(self._core.displacement_operator(self._surface))

    def _operator(self, operator: _core.Operator) -> Any:
        from scipy.sparse.linalg import LinearOperator

        def product(apply: Callable[[Array], _core.Table]) -> Callable[[ArrayLike], Array]:
            return lambda vector: np.asarray(apply(floats(vector, "the vector"))).ravel()

        size = self.dimension * self._surface.n_nodes()
        return LinearOperator((size, size), matvec=product(operator.apply),
                              rmatvec=product(operator.apply_transposed), dtype=float)

    def _sum(self, cases: Iterable[LoadCase]) -> _core.Loads:
        loads = [load for case in cases
                 for load in (case if isinstance(case, Iterable) else [case])]
        if len(loads) == 1 and isinstance(loads[0], _FileLoads) and loads[0].model is self._core:
            return loads[0].total
        total = classes_for(self.dimension).Loads()
        for load in loads:
            if not isinstance(load, Load):
                raise InputError(f"a load must be a Load, such as Pressure, but is {load!r:.60}.")
            load._add_to(total, self._core, self.dimension)
        warn(self._core.doubts_about(total), InputWarning)
        return total

    def _solver_for(self, sums: list[_core.Loads]) -> _core.Solver:
        with self._lock, self._progress:
            surface = self._set_up[0] if self._set_up else self._surface
            for total in sums:
                surface = self._core.graded(surface, total)
            if not self._set_up or surface.n_patches() > self._set_up[0].n_patches():
                self._set_up = None
                self._set_up = surface, self._core.solver(surface)
            return self._set_up[1]

    def _solve(self, total: _core.Loads) -> Solution:
        with self._progress:
            if self._core.settings.target_error > 0:
                solved, shortfall = self._core.solve_adaptively(self._surface, total)
            else:
                solved, shortfall = self._solver_for([total]).solve(total), ""
            solution = Solution(solved, shortfall, self._core, total, self._progress)
        warn(solution.warnings, AccuracyWarning)
        return solution

    def __repr__(self) -> str:
        return (f"<Model: {self.dimension}D, {self._core.domain.name}, "
                f"{self._surface.n_patches()} patches of degree {self._surface.degree()}>")


def read_problem(path: FileName, *, progress: ProgressChoice = None) -> tuple[Model, Load]:
    """The model and the loads of a parameter file. The model can be solved for other loads too."""
    core, total, doubts = _core.read_problem(os.fsencode(path))
    warn([*core.mesh.warnings, *doubts], InputWarning)
    model = Model.__new__(Model)
    model._start(core, progress)
    return model, _FileLoads(total, core)


def solve(path: FileName, *, progress: ProgressChoice = None) -> Solution:
    """Solves the problem of a parameter file as the program does, but writes nothing."""
    model, loads = read_problem(path, progress=progress)
    return model.solve(loads)
