"""A job by NGSolve, on the curved tetrahedra that Netgen makes of the CAD model."""
import time
from dataclasses import dataclass

import ngsolve as ng
import numpy as np
from netgen import meshing, occ
from scipy.spatial import KDTree

from cases import REMOTE_STRESS, Answer, plane_stress, strain_of
from jobs import (CHAMBER_DEPTH, CHAMBER_RADIUS, FOOT_Z, TIP_TRACTION, TIP_X, Job, Result,
                  volcano_height)
from volume_solver import AXES, condensed_solve, stiffness_density


@dataclass(frozen=True)
class Tetrahedra:
    degree: int
    size: float  # On the cavities' walls, or in the bracket.
    detail: float = np.inf  # The size on the volcano, or in the fillet.
    radius: float = 0  # Where an unbounded solid is cut off.
    grading: float = 0.5
    levels: int = 0  # Of prisms that thin geometrically toward the stopes' edges.


def named_solid(job: Job, cells: Tetrahedra) -> occ.TopoDS_Shape:
    """A moved copy of the job's shape keeps its names and sizes to itself."""
    shape = job.shape.Move((0, 0, 0))
    shape.faces.name, shape.faces.maxh = "wall", cells.size
    if job.result is Result.FILLET_PEAK:
        for face in shape.faces:
            if face.center.z < FOOT_Z + 1e-6:
                face.name = "foot"
            elif face.center.x > TIP_X - 1e-6:
                face.name = "tip"
        shape.faces.Nearest(tuple(job.points[len(job.points) // 2])).maxh = cells.detail
        return shape
    if job.result is Result.PILLAR_STRESS:
        shape.edges.hpref = shape.vertices.hpref = 1
    solid = occ.Sphere((0, 0, 0), cells.radius)
    solid.faces.name = "far"
    if job.result is Result.GROUND_DISPLACEMENT:
        solid *= occ.HalfSpace((0, 0, 0), occ.Z)
        solid.faces.Max(occ.Z).name = "ground"
    return solid - shape


def make_mesh(job: Job, cells: Tetrahedra) -> ng.Mesh:
    settings = meshing.MeshingParameters(grading=cells.grading, curvaturesafety=1,
                                         segmentsperedge=0.3)
    if job.result is Result.GROUND_DISPLACEMENT:
        for x, y in job.points:
            settings.RestrictH(x, y, 0, cells.detail * max(1, np.hypot(x, y) / 4000))
    mesh = ng.Mesh(occ.OCCGeometry(named_solid(job, cells)).GenerateMesh(settings))
    if cells.levels > 0:
        mesh.RefineHP(cells.levels, factor=0.2)
    mesh.Curve(cells.degree)
    if job.result is Result.GROUND_DISPLACEMENT:
        # The level mesh is lifted into the volcano, from the chamber's top upward.
        share = 1 + ng.z / (CHAMBER_DEPTH - CHAMBER_RADIUS)
        lift = ng.GridFunction(ng.H1(mesh, order=cells.degree, dim=3))
        lift.Set((0, 0, ng.IfPos(share, share, 0) * volcano_height(ng.x, ng.y)), dual=True)
        mesh.SetDeformation(lift)
    return mesh


def displacement(job: Job, mesh: ng.Mesh, cells: Tetrahedra) -> ng.GridFunction:
    """Under a remote stress, it is what the cavities add. Cells of a high degree hardly lock."""
    space = ng.FESpace(3 * [ng.H1(mesh, order=cells.degree, dirichlet="foot")])
    u, v = space.TnT()
    stiffness = ng.BilinearForm(space, symmetric=True, condense=True)
    stiffness += stiffness_density(u, v, job.poisson_ratio).Compile() * ng.dx
    if job.result is Result.FILLET_PEAK:
        load = TIP_TRACTION * v[2] * ng.ds("tip")
    else:
        stiffness += 3 / cells.radius * sum(u[d] * v[d] for d in AXES) * ng.ds("far")
        released = np.eye(3) if job.result is Result.GROUND_DISPLACEMENT else REMOTE_STRESS
        traction = -ng.CF(tuple(released.ravel()), dims=(3, 3)) * ng.specialcf.normal(3)
        load = sum(traction[d] * v[d] for d in AXES) * ng.ds("wall", bonus_intorder=2)
    solution = condensed_solve(stiffness, ng.LinearForm(load), job.poisson_ratio, job.target / 10)
    if job.result is Result.PILLAR_STRESS:
        solution.vec.data += stiffness.harmonic_extension * solution.vec
    return solution


def on_wall(mesh: ng.Mesh, points: np.ndarray) -> np.ndarray:
    """The nearest points of the wall, by Gauss and Newton from the nearest of a lattice."""
    steps = 8
    lattice = [((i + 1 / 3) / steps, (j + 1 / 3) / steps)
               for i in range(steps) for j in range(steps - i)]
    samples = mesh.MapToAllElements(ng.IntegrationRule(lattice, [1] * len(lattice)),
                                    mesh.Boundaries("wall"))
    position = ng.CF((ng.x, ng.y, ng.z))
    found = samples[KDTree(position(samples)).query(points)[1]]
    for _ in range(4):
        tangents = ng.specialcf.JacobianMatrix(3, 2)(found).reshape(-1, 3, 2)
        step = np.linalg.pinv(tangents) @ (points - position(found))[:, :, None]
        found["x"] += step[:, 0, 0]
        found["y"] += step[:, 1, 0]
    return found


def evaluate(job: Job, u: list[ng.GridFunction], points: np.ndarray) -> np.ndarray:
    nu = job.poisson_ratio
    if job.result is Result.GROUND_DISPLACEMENT:
        return ng.CF(tuple(u))(points)
    if job.result is Result.PILLAR_STRESS:
        gradient = np.stack([ng.grad(component)(points) for component in u], axis=1)
        dilatation = np.trace(gradient, axis1=1, axis2=2)[:, None, None] * np.eye(3)
        return (REMOTE_STRESS + gradient + gradient.transpose(0, 2, 1)
                + 2 * nu / (1 - 2 * nu) * dilatation)
    gradient = np.stack([ng.grad(component).Trace()(points) for component in u], axis=1)
    strain, normals = (gradient + gradient.transpose(0, 2, 1)) / 2, ng.specialcf.normal(3)(points)
    if job.result is Result.WALL_STRESS:
        return plane_stress(strain + strain_of(REMOTE_STRESS, nu), normals, nu)
    stress = plane_stress(strain, normals, nu)
    return np.sqrt(1.5 * (stress**2).sum(axis=(1, 2))
                   - np.trace(stress, axis1=1, axis2=2)**2 / 2).max()


def solve(job: Job, cells: Tetrahedra) -> Answer:
    """The search for the points is not timed."""
    with ng.TaskManager():
        start = time.perf_counter()
        mesh = make_mesh(job, cells)
        meshing_seconds = time.perf_counter() - start
        if job.result is Result.GROUND_DISPLACEMENT:
            points = mesh(*job.points.T, np.full(len(job.points), -1e-6))
        elif job.result is Result.PILLAR_STRESS:
            points = mesh(*job.points.T)
        else:
            points = on_wall(mesh, job.points)

        start = time.perf_counter()
        solution = displacement(job, mesh, cells)
        values = evaluate(job, list(solution.components), points)
        return Answer(values, solution.space.ndof, meshing_seconds, time.perf_counter() - start)
