"""A field along a straight line, cell by cell."""

from dataclasses import dataclass

import numpy as np

from edg_gui.model import Result, Vector, View
from edg_gui.scene.build import pane_samplers
from edg_gui.scene.crossings import crossings
from edg_gui.scene.fields import FIELDS, Sites, shown_field
from edg_gui.scene.scene import Label
from edg_gui.scene.simplices import in_space
from solver.mesh import Mesh
from solver.support import Floats, Ints

SAMPLES = 600  # along the whole line, unless it crosses so many cells that each would get too few


@dataclass(frozen=True, eq=False)
class Curve:
    """`values` against the `distance` from the start of the line. Both hold nan between one cell and the next."""

    title: Label
    distance: Floats
    values: Floats
    exact: bool = False


@dataclass(frozen=True, eq=False)
class Profile:
    """The curves of the field called `label` on the line between two `ends`; none if it misses the mesh."""

    label: Label
    curves: tuple[Curve, ...]
    ends: tuple[Vector, Vector]


def default_line(mesh: Mesh) -> tuple[Vector, Vector]:
    """Through the middle of the bounding box, in the direction of x."""
    (left, *_), (right, *_) = mesh.bounds.tolist()
    _, y, z = in_space(mesh.bounds.mean(axis=0)).tolist()
    return (left, y, z), (right, y, z)


def line_profile(result: Result, view: View) -> Profile:
    """The field of the view on its line, by each method and exactly. A field with no line plot gives way to u_h."""
    name = shown_field(result, "error" if view.field == "cell_error" else view.field)
    field = FIELDS[name if FIELDS[name].pointwise and name != "exact" else "u"]
    mesh, ends = result.mesh, view.line or default_line(result.mesh)
    start, end = np.array(ends)[:, : mesh.dim]
    length = float(np.linalg.norm(end - start))
    if not result.solutions or length == 0:
        return Profile(field.label, (), ends)
    direction = (end - start) / length
    spans, cells = _stretches(mesh, start, direction, length)
    if not len(cells):
        return Profile(field.label, (), ends)
    count = max(12, round(SAMPLES * float(np.ptp(spans, axis=1).max() / np.ptp(spans))))
    distance = np.linspace(spans[:, 0], spans[:, 1], count, axis=1)
    sites = Sites(start + distance[..., None] * direction, cells)

    def curve(title: str, values: Floats, exact: bool = False) -> Curve:
        return Curve(Label(title, title, title), _broken(distance), _broken(values), exact)

    pairs = zip(result.solutions, pane_samplers(result, field), strict=True)
    curves = [curve(solution.method.label, sampler(sites)) for solution, sampler in pairs]
    if field.exact is not None and result.solutions[0].errors is not None:
        curves.append(curve("exact", field.exact(result.solutions[0], sites), exact=True))
    return Profile(field.label, tuple(curves), ends)


def _broken(rows: Floats) -> Floats:
    return np.pad(rows, ((0, 0), (0, 1)), constant_values=np.nan).ravel()[:-1]


def _stretches(mesh: Mesh, start: Floats, direction: Floats, length: float) -> tuple[Floats, Ints]:
    """The distances (n, 2) at which the line enters and leaves cells, and those cells."""
    borders = crossings(mesh.points, mesh.facets.vertices, start, direction)[2]
    borders = np.sort(np.concatenate([[0, length], np.clip(borders, 0, length)]))
    spans = np.column_stack([borders[:-1], borders[1:]])
    spans = spans[np.ptp(spans, axis=1) > 1e-9 * mesh.mean_size]
    middles = start + spans.mean(axis=1, keepdims=True) * direction
    # A line along faces keeps to one side of them, where there is a cell on that side.
    nudge = 1e-7 * np.ptp(spans, axis=1, keepdims=True) * np.array([0.31, 0.87, 0.53])[: mesh.dim]
    beside = mesh.locate(middles + nudge)
    cells = np.where(beside >= 0, beside, mesh.locate(middles))
    return spans[cells >= 0], cells[cells >= 0]
