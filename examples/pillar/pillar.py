"""How wide must the pillar between two drifts be? A sweep of its strength factor."""

import sys

import matplotlib.pyplot as plt
import numpy as np

import stringbem as sb

# Metres and megapascals. The drifts are 5 m wide and 4.5 m high, with arched roofs.
SPAN, WALL, ARCH = 5.0, 3.5, 1.0
HORIZONTAL, VERTICAL = -20.0, -27.0
ROCK = sb.Material(young=20e3, poisson=0.25, strength=sb.HoekBrown(120, mi=15, gsi=75))
IN_SITU = sb.RemoteStress([HORIZONTAL, VERTICAL, 0], zz=HORIZONTAL)


def excavate(width: float) -> sb.Solution:
    drift = sb.outline([(0, 0), (SPAN, 0), (SPAN, WALL), (0, WALL)],
                       bulges=[0, 0, 2 * ARCH / SPAN, 0])
    drifts = drift.translated((width / 2, 0)) + drift.translated((-width / 2 - SPAN, 0))
    return sb.Model(drifts, ROCK, "exterior", target_error=1e-3).solve(IN_SITU)


def across_pillar(solution: sb.Solution, width: float) -> tuple[float, float]:
    """The means of the vertical stress and of the strength factor, at half height."""
    x, weights = np.polynomial.legendre.leggauss(12)
    values = solution.evaluate(np.column_stack([x * width / 2, np.full_like(x, WALL / 2)]))
    return values.stress[:, 1, 1] @ weights / 2, values.strength_factor @ weights / 2


def load_shed_outward(solution: sb.Solution, width: float) -> float:
    """The extra vertical force on the rock beyond one drift, out to infinity."""
    t, weights = np.polynomial.legendre.leggauss(40)
    distance = SPAN * (1 + t) / (1 - t)
    points = np.column_stack([width / 2 + SPAN + distance, np.full_like(t, WALL / 2)])
    return (solution.stress(points)[:, 1, 1] - VERTICAL) @ (weights * 2 * SPAN / (1 - t)**2)


def main() -> int:
    widths = np.array([1, 1.5, 2, 3, 4, 6, 8, 12])
    solutions = [excavate(width) for width in widths]
    stresses, factors = np.transpose(list(map(across_pillar, solutions, widths)))
    print("width (m)  mean stress (MPa)  strength factor")
    for row in zip(widths, stresses, factors):
        print("{:9.1f} {:18.2f} {:16.3f}".format(*row))
    needed = np.interp(1, factors, widths)
    print(f"the mean factor passes 1 at a width of {needed:.1f} m")

    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4), width_ratios=(2, 3),
                                         layout="constrained")
    left.plot(widths, factors, "o-")
    left.axhline(1, color="grey", linestyle="dashed")
    left.set(xlabel="width of the pillar (m)", ylabel="its mean strength factor")
    solutions[3].plot("strength_factor", ax=right, window=(-10, 10, -4, 8), length_unit="m")
    figure.savefig("pillar.png", dpi=110)

    # The load that the drifts no longer bear must be on the pillar and on the rock beside them.
    borne = [(stress - VERTICAL) * width + 2 * load_shed_outward(solution, width)
             for solution, width, stress in zip(solutions, widths, stresses)]
    if not np.allclose(borne, 2 * SPAN * VERTICAL, rtol=2e-3):
        print("The rock does not bear the load of the drifts.", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
