"""Figures, labels and colour scales."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .._arguments import Array, ArrayLike, FileName, finite, number
from ..errors import InputError
from .scene import Scene

LOAD_COLOUR, SUPPORT_COLOUR = "crimson", "black"
FIGURE_INCHES, DOTS_PER_INCH = (7.2, 5.6), 130
BANDS = 16

LABELS = {"von_mises": "von Mises stress", "mean_stress": "mean stress",
          "strength_factor": "strength factor", "s1": "most tensile principal stress",
          "s2": "middle principal stress", "s3": "most compressive principal stress"}


def is_stress(field: str) -> bool:
    return field not in ("displacement", "ux", "uy", "uz")


@dataclass(frozen=True)
class Colours:
    """A colour for each band between the levels, and one beyond each end."""

    levels: Array
    cmap: Any
    extend: str

    @property
    def norm(self) -> Any:
        return BoundaryNorm(self.levels, len(self.levels) - 1)


@dataclass(frozen=True)
class Style:
    """The options of a picture, which `Solution.plot` describes."""

    file: FileName | None = None
    ax: Any = None
    limits: ArrayLike | None = None
    cmap: Any = None
    title: str | None = None
    unit: str = ""
    scale: float = 1
    length_unit: str | None = None
    view: ArrayLike = (0.6, -1.0, 0.55)

    def label(self, field: str) -> str:
        kind = {"u": "displacement", "s": "stress"}.get(field[0])
        name = LABELS.get(field, f"{kind} {field[1:]}" if kind else field)
        return f"{name} ({self.unit})" if self.unit else name

    def axis_label(self, name: str, scene: Scene) -> str:
        unit = scene.length_unit if self.length_unit is None else self.length_unit
        return f"{name} ({unit})" if unit else name

    def scaled(self, values: Array, field: str) -> Array:
        if not np.isfinite(values).any():
            raise InputError(f"{field} has no value here" + (
                ": give the material a strength." if field == "strength_factor" else "."))
        return number(self.scale, "scale") * values

    def colours(self, typical: Array, extreme: Array, field: str, scene: Scene) -> Colours:
        """A scale from values that are spread evenly over the picture, and from any others in it.

        Where the stress is singular, its largest values would leave one colour for all the rest.
        """
        shown = np.append(typical, extreme)
        least, most = low, high = np.nanmin(shown), np.nanmax(shown)
        if scene.is_singular and is_stress(field) and np.isfinite(typical).any():
            low, high = np.nanpercentile(typical, [0.2, 99.8])
        size, name = max(abs(low), abs(high)), "viridis"
        if self.limits is not None:
            low, high = finite(self.limits, "the limits", 2)
            if not low < high:
                raise InputError("the limits must rise.")
        elif field == "strength_factor":
            low, high = 0, 2
        elif high - low <= 1e-3 * size:
            # A uniform field should not show its errors.
            low, high = low - 0.1 * (size or 1), high + 0.13 * (size or 1)
        elif min(-low, high) > 0.15 * size:
            low, high = -size, size
        if field == "strength_factor":
            name = "RdYlBu"
        elif low == -high:
            name = "RdBu_r"
        levels = MaxNLocator(BANDS + 4, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
        base = matplotlib.colormaps[self.cmap or name] if not callable(self.cmap) else self.cmap
        # The ends of the scale of strength are so dark that lines would vanish in them.
        margin = 0.12 if field == "strength_factor" and self.cmap is None else 0
        bands = base(np.linspace(margin, 1 - margin, len(levels) + 1))
        cmap = ListedColormap(bands[1:-1]).with_extremes(under=bands[0], over=bands[-1])
        ends = bool(least < levels[0]) + 2 * bool(most > levels[-1])
        return Colours(levels, cmap, ["neither", "min", "max", "both"][ends])

    def axes(self) -> Any:
        if self.ax is not None:
            return self.ax
        if self.file is not None:
            # This leaves pyplot and its choice of a backend alone.
            return Figure(FIGURE_INCHES, layout="constrained").add_subplot()
        from matplotlib import pyplot
        return pyplot.figure(figsize=FIGURE_INCHES, layout="constrained").add_subplot()

    def finish(self, ax: Any, scene: Scene, field: str, colours: Colours | None,
               place: str = "") -> Any:
        """Adds the scale and the texts, and saves or shows the picture."""
        if colours is not None:
            bar = ax.inset_axes([1.03, 0.03, 0.035, 0.94])
            ax.figure.colorbar(ScalarMappable(colours.norm, colours.cmap), cax=bar,
                               extend=colours.extend, label=self.label(field),
                               ticks=colours.levels[::2])
        ax.set_title("\n".join(filter(None, [self.title, place, scene.caption()])),
                     fontsize="medium", parse_math=False)
        if self.file is not None:
            ax.figure.savefig(self.file, dpi=DOTS_PER_INCH, bbox_inches="tight")
        elif self.ax is None and ax.figure.canvas.required_interactive_framework:
            from matplotlib import pyplot
            pyplot.show()
        return ax
