"""What the experiments have to meet."""

from collections.abc import Iterator
from pathlib import Path

from results import PAPER_SPREAD, by_kernel, column, published, read, spread, where

FINER = {504, 896, 1152, 2048}

# An error may be this many times what doc/validation.md states, for rounding on other machines.
MARGIN = 2

# The stated errors by case and number of nodes, the larger of any two for one mesh.
CLOSED_FORMS = {("Kirsch", 384): 3.2e-13, ("Inglis", 768): 3.4e-12,
                ("Goodier", 4374): 8.7e-9, ("Lame", 8748): 1.1e-8,
                ("Goodier", 1944): 1.7e-7, ("Lame", 3888): 1.4e-7}
OUTSIDE = {("ellipsoid", 8064): 2.1e-7, ("torus", 10752): 7.2e-8, ("torus", 2688): 6.5e-6}
PLANE_MEDIANS = {("star", 1280): 2.0e-12, ("cavity", 3200): 3.7e-11,
                 ("random star", 19200): 1.9e-12, ("random star", 4800): 7.2e-11}

# Aims that are not met, for the reasons in doc/validation.md.
KNOWN_DIFFERENCES = {
    "torus, order 5, 128 patches: balanced iterations within 20% of the paper's",
}


def checks(directory: Path) -> Iterator[tuple[str, bool]]:
    for balanced, loaded in by_kernel(read(directory, "ellipsoid", "torus")):
        paper = published(balanced)
        case = "{shape}, order {order}, {patches} patches".format(**balanced)
        yield (f"{case}: balanced iterations within 20% of the paper's",
               abs(int(balanced["iterations"]) / paper.iterations - 1) <= 0.2)
        yield f"{case}: the balanced kernel converges", balanced["error"] != "nan"
        yield (f"{case}: loaded iterations at most a third of the paper's",
               3 * int(loaded["iterations"]) <= paper.iterations)
        yield f"{case}: loaded error at most the paper's", float(loaded["error"]) <= paper.error
        if int(balanced["patches"]) in FINER:
            yield (f"{case}: balanced error at most twice the paper's",
                   float(balanced["error"]) <= 2 * paper.error)

    for row in read(directory, "plane"):
        limit = MARGIN * PLANE_MEDIANS[row["shape"], int(row["nodes"])]
        case = "{shape}, {side}, {strings}, {kernel}".format(**row)
        yield f"{case}: median residual below {limit:.1e}", float(row["median"]) < limit
    for row in read(directory, "closed_forms"):
        limit = MARGIN * CLOSED_FORMS[row["case"], int(row["nodes"])]
        yield f"{row['case']} at {row['nu']}: error below {limit:.1e}", float(row["error"]) < limit
    for row in where(read(directory, "outside"), kernel="loaded"):
        limit = MARGIN * OUTSIDE[row["shape"], int(row["nodes"])]
        yield (f"outside the {row['shape']}: loaded error below {limit:.1e}",
               float(row["error"]) < limit)

    rows = read(directory, "conditioning")
    yield ("the spread over lambda within 10% of the paper's",
           abs(spread(rows, "balanced") / PAPER_SPREAD - 1) < 0.1)
    for series in ("ellipsoid", "star normal", "star radial"):
        shortest = [column(where(rows, series=series, kernel=kernel), "condition")[0]
                    for kernel in ("balanced", "loaded")]
        yield f"{series}: only the balanced kernel degenerates", shortest[0] > 10 * shortest[1]
    for row in where(read(directory, "sweep"), h="auto"):
        yield ("{shape}, {side}: no null vector of automatic strings".format(**row),
               not row["singular"])


def misses(directory: Path) -> list[str]:
    return [claim for claim, holds in checks(directory) if not holds]
