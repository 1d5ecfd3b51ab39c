"""The depth and pressure of a magma chamber, recovered from noisy uplift with SciPy."""

import functools
import sys

import matplotlib.pyplot as plt
import numpy as np
import numpy.typing as npt
from scipy.optimize import least_squares

import stringbem as sb

Array = npt.NDArray[np.float64]

# Metres and megapascals. The chamber is a lens, which Mogi's formula does not describe.
SEMI_AXES = (1000, 1000, 600)
ROCK = sb.Material(young=25e3, poisson=0.25)
TRUE_DEPTH, TRUE_PRESSURE, NOISE = 3000.0, 10.0, 1e-3

RANDOM = np.random.default_rng(1)
STATIONS = RANDOM.uniform(-6000, 6000, (60, 2))


def chamber_at(depth: float, degree: int) -> sb.Model:
    # Uplift to a few parts in a thousand needs only a coarse model.
    chamber = sb.ellipsoid(SEMI_AXES, centre=(0, 0, -depth))
    return sb.Model(chamber, ROCK, "ground", degree=degree, tolerance=1e-3)


@functools.cache
def unit_uplift(depth: float) -> Array:
    """The uplift is linear in the pressure, so only a new depth needs a solve."""
    return chamber_at(depth, 3).responses([sb.Pressure(1)], stations=STATIONS)[:, 2, 0]


def main() -> int:
    # The data come from a finer model than the one that is fitted.
    truth = chamber_at(TRUE_DEPTH, 4).solve(sb.Pressure(TRUE_PRESSURE))
    observed = truth.on_ground(STATIONS).displacement[:, 2] + RANDOM.normal(0, NOISE, len(STATIONS))

    def misfit(unknowns: Array) -> Array:
        depth, pressure = unknowns
        return (pressure * unit_uplift(depth) - observed) / NOISE

    # The patches change with the depth, so differences need a step well above their error.
    fit = least_squares(misfit, x0=(4000, 15), bounds=([1000, 0], [10000, 100]), x_scale="jac",
                        diff_step=0.02, xtol=5e-3, ftol=1e-2)
    spread = np.sqrt(np.diag(np.linalg.inv(fit.jac.T @ fit.jac)))
    print(f"depth    {fit.x[0]:7.0f} +- {spread[0]:4.0f} m,   true {TRUE_DEPTH:.0f}")
    print(f"pressure {fit.x[1]:7.2f} +- {spread[1]:4.2f} MPa, true {TRUE_PRESSURE:.0f}")
    print(f"misfit {np.sqrt(np.mean(fit.fun**2)):.2f} times the noise, "
          f"after {unit_uplift.cache_info().misses} solves")

    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.4), layout="constrained")
    truth.plot(ax=left, window=(-6500, 6500, -6500, 6500), scale=1e3, unit="mm", length_unit="m")
    left.plot(*STATIONS.T, "w.")
    distance = np.hypot(*STATIONS.T)
    order = np.argsort(distance)
    right.errorbar(distance, 1e3 * observed, 1e3 * NOISE, fmt=".", label="observed")
    right.plot(distance[order], 1e3 * fit.x[1] * unit_uplift(fit.x[0])[order], label="fitted")
    right.set(xlabel="distance from the axis (m)", ylabel="uplift (mm)")
    right.legend()
    figure.savefig("inversion.png", dpi=110)

    if (np.abs(fit.x - [TRUE_DEPTH, TRUE_PRESSURE]) > 3 * spread).any():
        print("The truth is not within three standard deviations of the fit.", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
