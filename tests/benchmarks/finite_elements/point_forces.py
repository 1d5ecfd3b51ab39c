"""
References for spheres and the ring that owe nothing to either contestant: Kelvin's point forces
inside the cavities, as strong as frees the walls of traction in the sense of least squares.
"""
import itertools

import numpy as np
from scipy.linalg import lstsq
from scipy.sparse.linalg import LinearOperator, gmres

from cases import REMOTE_STRESS, Case, spiral
from jobs import TUBE_RADIUS, on_ring


def kelvin_stress(points: np.ndarray, sources: np.ndarray, forces: np.ndarray,
                  nu: float) -> np.ndarray:
    """
    The sum of (1 - 2 nu) (r f + f r - (r.f) I) / |r|^3 + 3 (r.f) r r / |r|^5 for r = x - y, which
    is Kelvin's stress up to a factor. Powers of r are multiplied out, to leave matrix products.
    """
    def outer(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return a[:, :, None] * b[:, None, :]

    def moments(a: np.ndarray) -> np.ndarray:
        return np.hstack([a, outer(a, sources).reshape(-1, 9)])

    force_moments, source_moments = moments(forces), moments(sources)
    squares, works = (sources * sources).sum(1), (sources * forces).sum(1)
    stresses = []
    for x in np.array_split(points, 1 + len(points) * len(sources) // 50000):
        inverse_square = 1 / ((x * x).sum(1)[:, None] + squares - 2 * x @ sources.T)
        inverse_cube = inverse_square * np.sqrt(inverse_square)
        sums = inverse_cube @ force_moments
        fr = outer(sums[:, :3], x) - sums[:, 3:].reshape(-1, 3, 3)
        trace = np.trace(fr, axis1=1, axis2=2)[:, None, None]
        weights = (x @ forces.T - works) * inverse_cube * inverse_square
        sums = weights @ source_moments
        rr = (weights.sum(1)[:, None, None] * outer(x, x) - outer(x, sums[:, :3])
              - outer(sums[:, :3], x) + sums[:, 3:].reshape(-1, 3, 3))
        stresses.append((1 - 2 * nu) * (fr + fr.transpose(0, 2, 1) - trace * np.eye(3)) + 3 * rr)
    return np.concatenate(stresses)


def wall_stress(case: Case, forces_per_cavity: int) -> np.ndarray:
    """GMRES finds the tractions that each sphere's forces would cause if it were alone."""
    nu, radius, n_cavities = case.poisson_ratio, case.semi_axes[0], len(case.centres)
    inner, normals = 0.4 * radius * spiral(forces_per_cavity), spiral(4 * forces_per_cavity // 3)
    sources = (case.centres[:, None] + inner).reshape(-1, 3)
    walls = (case.centres[:, None] + radius * normals).reshape(-1, 3)

    def tractions(stress: np.ndarray) -> np.ndarray:
        return (stress.reshape(-1, len(normals), 3, 3) @ normals[:, :, None]).reshape(
            -1, normals.size)

    alone = np.concatenate([tractions(kelvin_stress(radius * normals, y[None], f[None], nu))
                            for y in inner for f in np.eye(3)])
    basis, triangle = np.linalg.qr(alone.T)

    def forces(coefficients: np.ndarray) -> np.ndarray:
        return np.linalg.solve(triangle, coefficients.reshape(n_cavities, -1).T).T.reshape(-1, 3)

    def apply(coefficients: np.ndarray) -> np.ndarray:
        return (tractions(kelvin_stress(walls, sources, forces(coefficients), nu)) @ basis).ravel()

    load = -np.tile((normals @ REMOTE_STRESS).ravel() @ basis, n_cavities)
    operator = LinearOperator((load.size, load.size), apply, dtype=float)
    solution, failure = gmres(operator, load, rtol=1e-8, restart=40, maxiter=2)
    if failure:
        raise RuntimeError(f"the point forces for '{case.name}' did not converge")
    return REMOTE_STRESS + kelvin_stress(case.points, sources, forces(solution), nu)


def ring_stress(points: np.ndarray, nu: float, n_forces: int) -> np.ndarray:
    """A dense fit. Centres of dilatation change the volume, which forces cannot at nu = 1/2."""
    sources, centres = on_ring(n_forces, 0.3 * TUBE_RADIUS)[0], on_ring(60, 0)[0]

    def of_centre(x: np.ndarray, centre: np.ndarray) -> np.ndarray:
        r = (x - centre)[:, :, None]
        square = (r * r).sum(1, keepdims=True)
        return (np.eye(3) - 3 * r * r.transpose(0, 2, 1) / square) / square**1.5

    walls, normals = on_ring(2 * n_forces, TUBE_RADIUS)
    stresses = itertools.chain(
        (kelvin_stress(walls, y[None], f[None], nu) for y in sources for f in np.eye(3)),
        (of_centre(walls, centre) for centre in centres))
    tractions = np.array([(stress @ normals[:, :, None]).ravel() for stress in stresses])
    strengths = lstsq(tractions.T, -(normals @ REMOTE_STRESS).ravel(), lapack_driver="gelsy")[0]
    forces, dilatations = strengths[:3 * n_forces].reshape(-1, 3), strengths[3 * n_forces:]
    return (REMOTE_STRESS + kelvin_stress(points, sources, forces, nu)
            + sum(size * of_centre(points, centre) for size, centre in zip(dilatations, centres)))
