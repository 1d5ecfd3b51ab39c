"""The surface of a 3D problem: by PyVista where that can draw, and else by matplotlib."""

from __future__ import annotations

import functools
import importlib.util
import os
import subprocess
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments import Array, Flags, finite
from ..errors import InputError
from . import marks
from .scene import Scene, box_around, spread
from .style import LOAD_COLOUR, SUPPORT_COLOUR, Colours, Style

PIXELS = (1300, 1100)
GROUND_OPACITY = 0.55

# As shares of the model's size: the length of the longest arrow, and the distance between marks.
ARROW, SPACING = 0.07, 0.09

PROBE = ("import pyvista; p = pyvista.Plotter(off_screen=True, window_size=(8, 8)); "
         "p.add_mesh(pyvista.Cube()); p.screenshot()")


def has_display() -> bool:
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY"))


@functools.cache
def pyvista_can_draw() -> bool:
    """Without OpenGL, VTK ends the process. So another process tries first."""
    return importlib.util.find_spec("pyvista") is not None and subprocess.run(
        [sys.executable, "-c", PROBE], capture_output=True, check=False).returncode == 0


@dataclass(frozen=True, eq=False)
class Exhibit:
    """What either library draws. The flags choose cells of the surface."""

    scene: Scene
    values: Array
    colours: Colours
    is_solid: Flags
    is_sheer: Flags
    box: Array
    view: Array

    @property
    def size(self) -> float:
        return np.ptp(self.box, axis=0).max()

    def marks(self, which: Flags) -> tuple[Array, Array, Array]:
        """Spread points of these cells, with the traction and the normal toward the outside."""
        surface = self.scene.surface
        corners = np.unique(surface.cells[which & (self.is_solid | self.is_sheer)])
        chosen = corners[spread(surface.points[corners], SPACING * self.size)]
        normal = surface.normal[chosen]
        if not self.scene.is_bounded:
            # A cavity is seen from the material, so its marks stand there.
            on_top = surface.cells[self.scene.is_on_top()]
            normal = np.where(np.isin(chosen, on_top)[:, None], normal, -normal)
        return surface.points[chosen], surface.traction[chosen], normal

    def arrows(self) -> tuple[Array, Array]:
        return marks.arrows(*self.marks(self.scene.is_loaded()), ARROW * self.size)


def draw(scene: Scene, field: str, window: Array | None, style: Style) -> Any:
    surface, view = scene.surface, finite(style.view, "the view", 3)
    if not view.any():
        raise InputError("the view must not be zero.")
    plan = scene.felt_box()[:, :2] if window is None else window
    centres = surface.points[surface.cells].mean(axis=1)
    # Of an interface with the host, the side of the other material is shown.
    is_shown = (((centres[:, :2] >= plan[0]) & (centres[:, :2] <= plan[1])).all(axis=1)
                | (~scene.is_added & (window is None)))
    is_shown &= ~surface.is_interface | (surface.zone[surface.cells[:, 0]] > 0)
    if not is_shown.any():
        raise InputError("the window holds no part of the surface.")
    is_sheer = is_shown & scene.is_added & (is_shown & ~scene.is_on_top()).any()
    values, corners = style.scaled(surface.field(field), field), surface.cells[is_shown]

    # Tiny patches at singular lines should not decide the scale, so it is from samples by area.
    sides = np.diff(surface.points[corners], axis=1)
    areas = np.cumsum(np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1))
    even = corners[np.searchsorted(areas, np.linspace(0, areas[-1], 20000))]
    shown = values[even if scene.is_singular else corners].ravel()
    colours = style.colours(np.append(shown, [np.nanmin(values[corners]), np.nanmax(values[corners])]),
                            field, scene)
    exhibit = Exhibit(scene, values, colours, is_shown & ~is_sheer, is_sheer,
                      box_around(surface.points[corners.ravel()]), view / np.linalg.norm(view))
    ax = (_by_pyvista(exhibit, field, style) if pyvista_can_draw()
          else _by_matplotlib(exhibit, style))
    return None if ax is None else style.finish(ax, scene, field, colours)


def _by_pyvista(exhibit: Exhibit, field: str, style: Style) -> Any:
    import pyvista

    scene, colours, size = exhibit.scene, exhibit.colours, exhibit.size
    is_window = style.file is None and style.ax is None and has_display()
    plotter = pyvista.Plotter(off_screen=not is_window, window_size=list(PIXELS))
    plotter.set_background("white")
    for which, opacity in ((exhibit.is_solid, 1), (exhibit.is_sheer, GROUND_OPACITY)):
        if which.any():
            data = pyvista.PolyData.from_regular_faces(scene.surface.points,
                                                       scene.surface.cells[which])
            data[style.label(field)] = exhibit.values
            plotter.add_mesh(data.extract_cells(np.arange(data.n_cells)), cmap=colours.cmap,
                             n_colors=colours.cmap.N, clim=colours.levels[[0, -1]].tolist(),
                             opacity=opacity, ambient=0.45, diffuse=0.6, show_scalar_bar=is_window)
    tails, vectors = exhibit.arrows()
    if len(tails) > 0:
        plotter.add_arrows(tails, vectors, color=LOAD_COLOUR)
    tips, _, normals = exhibit.marks(scene.surface.is_supported)
    for tip, normal in zip(tips, normals):
        plotter.add_mesh(pyvista.Cone(center=tip + 0.015 * size * normal, direction=-normal,
                                      height=0.03 * size, radius=0.012 * size, resolution=12),
                         color="dimgrey")
    titles = {f"{axis}title": style.axis_label(axis, scene) for axis in "xyz"}
    counts = {f"n_{axis}labels": 2 + round(3 * extent / size)
              for axis, extent in zip("xyz", np.ptp(exhibit.box, axis=0))}
    plotter.show_grid(bounds=exhibit.box.T.ravel().tolist(), color="grey", font_size=22, bold=False,
                      fmt="%.4g" if pyvista.vtk_version_info < (9, 6) else "{0:.4g}",
                      use_3d_text=False, **titles, **counts)
    plotter.enable_parallel_projection()
    plotter.view_vector(exhibit.view, (0, 0, 1) if np.abs(exhibit.view[:2]).any() else (0, 1, 0))
    plotter.camera.zoom(0.9)
    if is_window:
        plotter.show(title=style.title)
        return None
    image = plotter.screenshot()
    plotter.close()
    rows, columns = np.nonzero((image < 250).any(axis=-1))
    ax = style.axes()
    ax.imshow(image[rows.min():rows.max() + 1, columns.min():columns.max() + 1])
    ax.set_axis_off()
    return ax


def _by_matplotlib(exhibit: Exhibit, style: Style) -> Any:
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    scene, surface, view = exhibit.scene, exhibit.scene.surface, exhibit.view
    ax = style.axes(projection="3d")
    if ax.name != "3d":
        figure, place = ax.figure, ax.get_subplotspec()
        ax.remove()
        ax = figure.add_subplot(place, projection="3d")
    is_shown = exhibit.is_solid | exhibit.is_sheer
    cells = surface.cells[is_shown]
    faces = exhibit.colours.cmap(exhibit.colours.norm(exhibit.values[cells].mean(axis=1)))
    faces[:, :3] *= 0.65 + 0.35 * np.abs(surface.normal[cells].mean(axis=1) @ view)[:, None]
    faces[exhibit.is_sheer[is_shown], 3] = GROUND_OPACITY
    ax.computed_zorder = False
    ax.add_collection3d(Poly3DCollection(surface.points[cells], facecolors=faces, linewidths=0,
                                         antialiased=False))
    # Without a depth buffer, only the marks that face the eye can be drawn.
    points, traction, normals = exhibit.marks(scene.is_loaded())
    seen = normals @ view > 0
    tails, vectors = marks.arrows(points[seen], traction[seen], normals[seen], ARROW * exhibit.size)
    ax.quiver(*tails.T, *vectors.T, color=LOAD_COLOUR, linewidth=1, zorder=5)
    tips, _, normals = exhibit.marks(surface.is_supported)
    for which, order in ((normals @ view > 0, 5), (normals @ view <= 0, 0)):
        ax.plot(*(tips + 0.02 * exhibit.size * normals)[which].T, "^", color=SUPPORT_COLOUR,
                markersize=4, zorder=order)
    box = marks.padded(exhibit.box, 0.02)
    ax.set(xlim=box[:, 0], ylim=box[:, 1], zlim=box[:, 2], proj_type="ortho",
           **{f"{axis}label": style.axis_label(axis, scene) for axis in "xyz"})
    for axis, extent in zip("xyz", np.ptp(box, axis=0)):
        ax.locator_params(axis=axis, nbins=2 + round(4 * extent / exhibit.size))
    ax.set_box_aspect(np.ptp(box, axis=0), zoom=0.9)
    ax.view_init(np.degrees(np.arcsin(view[2])), np.degrees(np.arctan2(view[1], view[0])))
    return ax
