"""Error against time: the best runs, the time at a given error, and the picture."""
import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

PANELS_IN_A_ROW = 4


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    error: float


def best(runs: list[Run]) -> list[Run]:
    """Those that no faster run is as accurate as, the fastest first."""
    front: list[Run] = []
    for run in sorted(runs):
        if not front or run.error < front[-1].error:
            front.append(run)
    return front


def seconds_at_target(runs: list[Run], target: float) -> float | None:
    """Interpolated in logarithms between the best runs. None if all fall short."""
    errors, seconds = np.log([(run.error, run.seconds) for run in reversed(best(runs))]).T
    if errors[0] > np.log(target):
        return None
    return float(np.exp(np.interp(np.log(target), errors, seconds)))


@dataclass(frozen=True)
class Contest:
    """The runs of each method at one job."""

    title: str
    target: float
    methods: dict[str, list[Run]]

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self)), encoding="utf-8")

    @staticmethod
    def load(path: Path) -> "Contest":
        kept = json.loads(path.read_text(encoding="utf-8"))
        return Contest(kept["title"], kept["target"], {
            method: [Run(**run) for run in runs] for method, runs in kept["methods"].items()})


def draw(contests: list[Contest], path: Path) -> None:
    """A panel for each job, with a curve for each method."""
    columns = min(len(contests), PANELS_IN_A_ROW)
    rows = -(-len(contests) // columns)
    figure = Figure(figsize=(3.1 * columns, 3 * rows + 0.4), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    looks = [("C0", "o"), ("C9", "^"), ("C1", "s")]
    order = list(dict.fromkeys(method for contest in contests for method in contest.methods))
    for panel in panels[len(contests):]:
        panel.set_axis_off()
    for panel, contest in zip(panels, contests):
        panel.axhline(contest.target, color="0.4", linestyle=":", linewidth=1)
        for method, runs in contest.methods.items():
            colour, marker = looks[order.index(method)]
            for shown, style, label in ((runs, "", None), (best(runs), "-", method)):
                panel.loglog([run.seconds for run in shown], [run.error for run in shown],
                             color=colour, marker=marker, markersize=4, linestyle=style,
                             label=label)
        panel.set(title=contest.title)
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        panel.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_minor_formatter(NullFormatter())
        panel.grid(color="0.92")
    figure.supxlabel("seconds, with start-up and meshing", fontsize="medium")
    figure.supylabel("relative error", fontsize="medium")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3,
                  frameon=False)
    figure.savefig(path, dpi=100)
