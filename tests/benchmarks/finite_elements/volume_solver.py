"""Ellipsoids by NGSolve, on fitted hexahedra."""
import time

import ngsolve as ng
import numpy as np

import rays
import volume_mesh
from cases import REMOTE_STRESS, Answer, Case, plane_stress, strain_of
from volume_mesh import Layers

AXES = range(3)
NEARLY_INCOMPRESSIBLE = 0.45
MAX_ITERATIONS = 1000


def continuous_space(mesh: ng.Mesh, degrees: list[int]) -> ng.FESpace:
    """An edge or a face has the highest degree of the cells that share it."""
    space = ng.H1(mesh, order=min(degrees))
    for degree, number in sorted(zip(degrees, range(mesh.ne))):
        cell = mesh[ng.ElementId(ng.VOL, number)]
        for node in (*cell.edges, *cell.faces, ng.NodeId(ng.CELL, number)):
            space.SetOrder(node, degree)
    space.UpdateDofTables()
    return space


def pressure_space(mesh: ng.Mesh, degrees: list[int]) -> ng.FESpace:
    """Discontinuous, so that condensation removes it and leaves a positive definite matrix."""
    space = ng.L2(mesh, order=min(degrees) - 1)
    for number, degree in enumerate(degrees):
        space.SetOrder(ng.NodeId(ng.ELEMENT, number), degree - 1)
    space.UpdateDofTables()
    return space


def stiffness_density(u: list[ng.CF], v: list[ng.CF], nu: float) -> ng.CF:
    """A fourth component is the pressure. Three scalar spaces assemble twice as fast as one."""
    lame = 2 * nu / (1 - 2 * nu)
    du, dv = [ng.grad(u[d]) for d in AXES], [ng.grad(v[d]) for d in AXES]
    div_u, div_v = sum(du[d][d] for d in AXES), sum(dv[d][d] for d in AXES)
    work = sum(du[i][j] * (dv[i][j] + dv[j][i]) for i in AXES for j in AXES)
    if len(u) == len(AXES):
        return work + lame * div_u * div_v
    return work + u[3] * div_v + (div_u - u[3] / lame) * v[3]


def condensed_solve(stiffness: ng.BilinearForm, load: ng.LinearForm, nu: float,
                    tolerance: float) -> ng.GridFunction:
    """The solution on the faces of the cells only."""
    space, solution = stiffness.space, ng.GridFunction(stiffness.space)
    if nu > NEARLY_INCOMPRESSIBLE:  # BDDC would take hundreds of iterations.
        inverse = stiffness.Assemble().mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
        solution.vec.data = inverse * load.Assemble().vec
        return solution
    bddc = ng.Preconditioner(stiffness, "bddc", inverse="sparsecholesky")
    solver = ng.CGSolver(stiffness.Assemble().mat, bddc.mat, tol=tolerance, maxiter=MAX_ITERATIONS)
    solution.vec.data = solver * load.Assemble().vec
    if solver.iterations >= MAX_ITERATIONS:
        raise RuntimeError("Conjugate gradients did not converge. The mesh may have folded cells.")
    return solution


def displacement(case: Case, mesh: ng.Mesh, degrees: list[int], radius: float) -> ng.GridFunction:
    """What the cavities add to the remote field."""
    spaces = 3 * [continuous_space(mesh, degrees)]
    if case.poisson_ratio > NEARLY_INCOMPRESSIBLE:
        spaces.append(pressure_space(mesh, degrees))
    space = ng.FESpace(spaces)
    u, v = space.TnT()
    stiffness = ng.BilinearForm(space, symmetric=True, condense=True, keep_internal=False)
    stiffness += stiffness_density(u, v, case.poisson_ratio).Compile() * ng.dx
    # Springs stand in for the solid beyond. A clamp would keep the cavities from changing volume.
    stiffness += 3 / radius * sum(u[d] * v[d] for d in AXES) * ng.ds("far")
    traction = -ng.CF(tuple(REMOTE_STRESS.ravel()), dims=(3, 3)) * ng.specialcf.normal(3)
    load = ng.LinearForm(sum(traction[d] * v[d] for d in AXES) * ng.ds("wall", bonus_intorder=4))
    return condensed_solve(stiffness, load, case.poisson_ratio, 2e-5)


def wall_points(case: Case, mesh: ng.Mesh) -> np.ndarray:
    """The case's points, as NGSolve's `MeshPoint`s on the wall."""
    middles = mesh.MapToAllElements(ng.IntegrationRule([(0.5, 0.5)], [1]), mesh.Boundaries("wall"))

    def points(cells: np.ndarray, at: np.ndarray) -> np.ndarray:
        result = np.repeat(middles[:1], len(cells))
        result["nr"], result["x"], result["y"] = cells, at[:, 0], at[:, 1]
        return result

    position = ng.CF(volume_mesh.COORDINATES)
    return points(*rays.locate(case, middles["nr"],
                               lambda cells, at: position(points(cells, at))))


def solve(case: Case, layers: Layers) -> Answer:
    """The stress comes from derivatives along the wall alone, which needs no pressure."""
    with ng.TaskManager():
        start = time.perf_counter()
        mesh, degrees = volume_mesh.make(case, layers)
        meshing_seconds = time.perf_counter() - start
        points = wall_points(case, mesh)

        start = time.perf_counter()
        solution = displacement(case, mesh, degrees, layers.radius)
        gradient = np.stack([ng.grad(u).Trace()(points) for u in solution.components[:3]], axis=1)
        nu = case.poisson_ratio
        strain = strain_of(REMOTE_STRESS, nu) + (gradient + gradient.transpose(0, 2, 1)) / 2
        stress = plane_stress(strain, ng.specialcf.normal(3)(points), nu)
        return Answer(stress, solution.space.ndof, meshing_seconds, time.perf_counter() - start)
