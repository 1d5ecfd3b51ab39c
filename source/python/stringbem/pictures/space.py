"""The surface of a 3D problem: by PyVista where that can draw, and else by matplotlib."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection

from .._arguments import Array, Flags
from ..errors import InputError
from . import marks
from .camera import Camera
from .scene import Scene, box_around, spread
from .style import LOAD_COLOUR, SUPPORT_COLOUR, Colours, Style

PIXELS = 1400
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
    camera: Camera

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
    surface, camera = scene.surface, Camera.from_view(style.view)
    plan = scene.felt_box()[:, :2] if window is None else window
    clipped = surface.points.copy()
    clipped[:, :2] = np.clip(clipped[:, :2], *plan)
    is_whole = ~scene.is_added & (window is None)
    is_shown = is_whole | (clipped == surface.points).all(axis=1)[surface.cells].any(axis=1)
    # Cells that reach out of the window are squeezed into it, which leaves a straight rim.
    clipped[surface.cells[is_whole]] = surface.points[surface.cells[is_whole]]
    surface = replace(surface, points=clipped)
    scene = replace(scene, surface=surface)
    # Of an interface with the host, the side of the other material is shown.
    is_shown &= ~surface.is_interface | (surface.zone[surface.cells[:, 0]] > 0)
    if not is_shown.any():
        raise InputError("the window holds no part of the surface.")
    is_sheer = is_shown & scene.is_added & (is_shown & ~scene.is_on_top()).any()
    values, corners = style.scaled(surface.field(field), field), surface.cells[is_shown]

    # Tiny patches at singular lines should not decide the scale, so it is from samples by area.
    sides = np.diff(surface.points[corners], axis=1)
    areas = np.cumsum(np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1))
    even = corners[np.searchsorted(areas, np.linspace(0, areas[-1], 20000))]
    colours = style.colours(values[even], values[corners], field, scene)
    exhibit = Exhibit(scene, values, colours, is_shown & ~is_sheer, is_sheer,
                      box_around(surface.points[corners.ravel()]), camera)
    if style.file is None and style.ax is None and has_display() and pyvista_can_draw():
        plotter = _stage(exhibit, off_screen=False)
        plotter.add_scalar_bar(style.label(field))
        plotter.show_grid()
        plotter.show(title=style.title)
        return None
    ax, frame = style.axes(), marks.padded(box_around(camera.corners(exhibit.box)), ARROW)
    if pyvista_can_draw():
        with _vtk_without_warnings():
            _by_pyvista(exhibit, ax, frame)
    else:
        _by_matplotlib(exhibit, ax)
    camera.draw_axes(ax, exhibit.box, [style.axis_label(axis, scene) for axis in "xyz"])
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1], aspect="equal")
    ax.set_axis_off()
    return style.finish(ax, scene, field, colours)


@contextlib.contextmanager
def _vtk_without_warnings() -> Iterator[None]:
    """VTK warns that there is no display before it draws without one."""
    from vtkmodules.vtkCommonCore import vtkObject

    before = vtkObject.GetGlobalWarningDisplay()
    vtkObject.GlobalWarningDisplayOff()
    try:
        yield
    finally:
        vtkObject.SetGlobalWarningDisplay(before)


def _stage(exhibit: Exhibit, *, off_screen: bool) -> Any:
    """PyVista's plotter, with all in place."""
    import pyvista

    surface, colours, size = exhibit.scene.surface, exhibit.colours, exhibit.size
    plotter = pyvista.Plotter(off_screen=off_screen)
    plotter.set_background("white")
    tails, vectors = exhibit.arrows()
    if len(tails) > 0:
        plotter.add_arrows(tails, vectors, color=LOAD_COLOUR)
    tips, _, normals = exhibit.marks(surface.is_supported)
    for tip, normal in zip(tips, normals):
        plotter.add_mesh(pyvista.Cone(center=tip + 0.015 * size * normal, direction=-normal,
                                      height=0.03 * size, radius=0.012 * size, resolution=12),
                         color="dimgrey")
    for which, opacity in ((exhibit.is_solid, 1), (exhibit.is_sheer, GROUND_OPACITY)):
        if which.any():
            used, cells = np.unique(surface.cells[which], return_inverse=True)
            data = pyvista.PolyData.from_regular_faces(surface.points[used], cells.reshape(-1, 3))
            plotter.add_mesh(data, scalars=exhibit.values[used], cmap=colours.cmap,
                             n_colors=colours.cmap.N, clim=colours.levels[[0, -1]].tolist(),
                             opacity=opacity, ambient=0.4, diffuse=0.7, show_scalar_bar=False)
    plotter.enable_parallel_projection()
    plotter.view_vector(exhibit.camera.view, exhibit.camera.up)
    return plotter


def _by_pyvista(exhibit: Exhibit, ax: Any, frame: Array) -> None:
    plotter, camera, sides = _stage(exhibit, off_screen=True), exhibit.camera, np.ptp(frame, axis=0)
    centre = exhibit.box.mean(axis=0)
    plotter.window_size = np.round(PIXELS * sides / sides.max()).astype(int).tolist()
    plotter.camera_position = [centre + 3 * exhibit.size * camera.view, centre, camera.up]
    plotter.camera.parallel_scale = sides[1] / 2
    plotter.reset_camera_clipping_range()
    image = np.array(plotter.screenshot(transparent_background=True))
    plotter.close()
    # What is sheer has been mixed with the white background already.
    image[..., 3] = 255 * (image[..., 3] > 0)
    ax.imshow(image, extent=frame.T.ravel(), zorder=1)


def _by_matplotlib(exhibit: Exhibit, ax: Any) -> None:
    """Paints the cells from the back to the front."""
    surface, camera = exhibit.scene.surface, exhibit.camera
    shown = np.flatnonzero(exhibit.is_solid | exhibit.is_sheer)
    shown = shown[np.argsort(surface.points[surface.cells[shown]].mean(axis=1) @ camera.view)]
    cells = surface.cells[shown]
    faces = exhibit.colours.cmap(exhibit.colours.norm(exhibit.values[cells].mean(axis=1)))
    faces[:, :3] *= 0.65 + 0.35 * np.abs(surface.normal[cells].mean(axis=1) @ camera.view)[:, None]
    faces[exhibit.is_sheer[shown], 3] = GROUND_OPACITY
    ax.add_collection(PolyCollection(camera.project(surface.points[cells]), facecolors=faces,
                                     linewidths=0, antialiased=False, zorder=2, rasterized=True))

    # Without a buffer of depths, marks are in front of all cells or behind them, as they face.
    points, traction, normals = exhibit.marks(exhibit.scene.is_loaded())
    tails, vectors = marks.arrows(points, traction, normals, ARROW * exhibit.size)
    tips, _, outward = exhibit.marks(surface.is_supported)
    for sign, order in ((1, 3), (-1, 1)):
        if (which := sign * normals @ camera.view >= 0).any():
            ax.quiver(*camera.project(tails[which]).T, *camera.project(vectors[which]).T,
                      angles="xy", scale_units="xy", scale=1, width=0.003, color=LOAD_COLOUR,
                      zorder=order)
        places = (tips + 0.015 * exhibit.size * outward)[sign * outward @ camera.view >= 0]
        ax.plot(*camera.project(places).T, "^", color=SUPPORT_COLOUR, markersize=5, zorder=order)
