"""The exact stress on the wall of one ellipsoidal cavity."""
import numpy as np
from scipy.special import elliprd

from cases import REMOTE_STRESS, Case, plane_stress, strain_of


def wall_stress(case: Case) -> np.ndarray:
    """
    The cavity deforms by the uniform strain (I - S)^-1 e, for Eshelby's tensor S and the remote
    strain e. The semi-axes must all differ.
    """
    nu, squares = case.poisson_ratio, np.square(case.semi_axes, dtype=float)
    # Eshelby's integrals I_i and I_ij, over 4 pi.
    single = elliprd(np.roll(squares, 1), np.roll(squares, 2), squares)
    single *= np.prod(case.semi_axes) / 3
    double = (single - single[:, None]) / (squares[:, None] - squares + np.eye(3))
    double += np.diag(1 / squares - double.sum(axis=1)) / 3

    # S_iijj, and S_ijij for i != j.
    stretch = (1 + 2 * np.eye(3)) * squares * double
    stretch += (1 - 2 * nu) * (2 * np.eye(3) - 1) * single[:, None]
    stretch /= 2 * (1 - nu)
    shear = (squares[:, None] + squares) * double + (1 - 2 * nu) * (single[:, None] + single)
    shear /= 4 * (1 - nu)

    remote = strain_of(REMOTE_STRESS, nu)
    strain = remote / (1 - 2 * shear)
    np.fill_diagonal(strain, np.linalg.solve(np.eye(3) - stretch, np.diag(remote)))
    return plane_stress(strain, case.normals, nu)
