"""The files that the program and the library write, read back for arrays and pictures."""

from __future__ import annotations

import json
import re
from base64 import b64decode
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from ._arguments import Array, ArrayLike, FileName, Integers
from ._fields import STRESS_ORDER
from .errors import InputError
from .values import SurfaceValues, Values


def _read_vtu(path: Path) -> dict[str, Any]:
    """The arrays of a file of ours by their names. (meshio refuses a grid without cells.)"""
    header = np.dtype(np.uint64).itemsize
    arrays = {}
    try:
        for element in ElementTree.parse(path).iterfind("./UnstructuredGrid/Piece/*/DataArray"):
            values = np.frombuffer(b64decode(element.text or ""), element.attrib["type"].lower(),
                                   offset=header)
            width = element.get("NumberOfComponents")
            arrays[element.attrib["Name"]] = values.reshape(-1, int(width)) if width else values
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    except (ElementTree.ParseError, KeyError, TypeError, ValueError):
        arrays = {}
    if not {"points", "displacement", "stress", "connectivity", "offsets"} <= set(arrays):
        raise InputError(f"{path}: this is no result of StringBEM, or it is damaged.")
    return arrays


def _matrices(listed: Array, dim: int) -> Array:
    rows, columns = STRESS_ORDER[dim]
    matrices = np.zeros((*listed.shape[:-1], dim, dim))
    matrices[..., rows, columns] = matrices[..., columns, rows] = listed
    return matrices


def _values(arrays: dict[str, Any], dim: int, zone: Integers) -> Values:
    return Values(arrays["points"][:, :dim], arrays["displacement"][:, :dim],
                  _matrices(arrays["stress"], 3),
                  arrays.get("strength_factor", np.full(len(zone), np.nan)), zone)


def _surface_piece(path: Path) -> SurfaceValues:
    arrays = _read_vtu(path)
    if "normal" not in arrays:
        raise InputError(f"{path}: this is a grid, and not a surface.")
    sizes = np.diff(arrays["offsets"], prepend=0)
    starts, dim = arrays["offsets"] - sizes, 2 if (sizes == 2).any() else 3
    quadrilaterals = np.flatnonzero(sizes == 4)
    parents = np.concatenate([np.arange(len(sizes)), quadrilaterals])
    corners = np.concatenate([starts[:, None] + np.arange(dim),
                              starts[quadrilaterals, None] + np.array([0, 2, 3])[:dim]])
    cells = arrays["connectivity"][corners]
    ids, zones, interfaces, supported = (
        arrays.get(name, np.zeros(len(sizes)))[parents].astype(np.int64)
        for name in ("material_id", "zone", "interface", "supported"))
    zone = np.zeros(len(arrays["points"]), np.int64)
    zone[cells] = zones[:, None]
    return SurfaceValues(**vars(_values(arrays, dim, zone)), normal=arrays["normal"][:, :dim],
                         traction=arrays["traction"][:, :dim], cells=cells, material_id=ids,
                         is_interface=interfaces > 0, is_supported=supported > 0)


def _surface(path: Path) -> SurfaceValues:
    if path.suffix != ".pvtu":
        return _surface_piece(path)
    names = sorted(piece for piece in path.parent.iterdir()
                   if re.fullmatch(re.escape(path.stem) + r"_\d+\.vtu", piece.name)
                   and f'"{piece.name}"' in path.read_text(encoding="utf-8"))
    pieces = [piece for piece in map(_surface_piece, names) if len(piece.cells) > 0]
    if not pieces:
        raise InputError(f"{path}: the pieces that it lists are missing.")
    joined = {key.name: np.concatenate([getattr(piece, key.name) for piece in pieces])
              for key in fields(SurfaceValues)}
    starts = np.cumsum([0, *(len(piece.points) for piece in pieces)])
    joined["cells"] = np.concatenate([piece.cells + k for piece, k in zip(pieces, starts)])
    return SurfaceValues(**joined)


def _grid(path: Path, dim: int) -> Values:
    arrays = _read_vtu(path)
    zone = arrays.get("zone", np.zeros(len(arrays["points"])))
    return _values(arrays, dim, zone.astype(np.int64))


@dataclass(frozen=True, eq=False)
class Results:
    """What a run wrote.

    Attributes:
        surface: The fields on the surface.
        grids: The fields on each grid, by the name of its file without the extension.
        summary: The contents of summary.json.
    """

    surface: SurfaceValues
    grids: dict[str, Values]
    summary: dict[str, Any]

    def plot(self, field: str | None = None, *, on: str | None = None,
             window: ArrayLike | None = None, file: FileName | None = None, **style: Any) -> Any:
        """Draws a field as `Solution.plot` does, `on` the "surface", the "ground" or a grid."""
        from . import pictures

        dim = self.surface.points.shape[1]
        remote = self.summary.get("remote_stress")
        scene = pictures.Scene(
            self.surface, self.summary.get("unit", ""),
            _matrices(np.array(remote), dim) if remote else np.zeros((dim, dim)),
            np.array(self.summary.get("gravity", [0] * dim)),
            self.summary.get("peak_stress", {}).get("unbounded", False),
            self.summary.get("domain") == "interior")
        look = pictures.Style(file=file, **style)
        if on in self.grids:
            return pictures.plot_grid(scene, self.grids[on], field, window, look)
        if on not in (None, "surface", "ground"):
            raise InputError(f"on must be one of {['surface', 'ground', *self.grids]}, not {on!r}.")
        return pictures.plot(scene, None, field, on, None, None, window, look)


def read_results(path: FileName, *grids: FileName) -> Results:
    """Reads the program's output directory, or a surface that `write_vtu` wrote and its grids."""
    source, summary = Path(path), {}
    files = [source, *map(Path, grids)]
    if source.is_dir():
        try:
            summary = json.loads((source / "summary.json").read_text(encoding="utf-8"))
            names = [Path(name).name for name in summary["files"]]
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(f"{source}: it has no summary.json of a finished run.") from None
        files = [source / ("surface.pvtu" if "surface.pvtu" in names else "surface.vtu"),
                 *(source / name for name in names if name.startswith("grid")), *files[1:]]
    surface = _surface(files[0])
    return Results(surface, {file.stem: _grid(file, surface.points.shape[1]) for file in files[1:]},
                   summary)
