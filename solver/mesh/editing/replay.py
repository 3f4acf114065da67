"""Carrying out a mesh's steps, and fitting it to a problem."""

import re
from itertools import product

import numpy as np

from solver.formula import Cells, parse_condition, variants
from solver.mesh.editing.cuts import Rule, cut, fit
from solver.mesh.editing.gluing import agglomerate, merge_cells
from solver.mesh.editing.local import refine_cells
from solver.mesh.editing.moving import farthest_place, move_vertex, nearest_vertex
from solver.mesh.editing.uniform import refine
from solver.mesh.editing.zones import Rules, holds, names_on
from solver.mesh.geometry import length, place
from solver.mesh.groups import named_group
from solver.mesh.mesh import Mesh
from solver.mesh.steps import Step
from solver.support import InputError, Ints, Progress, silent

_SKIPPED = re.compile(r"Step (\d+) \(.*?\) was skipped: (.*)", re.DOTALL)


def after_step(mesh: Mesh, step: Step, number: int, problem: Rules | None) -> Mesh:
    """`mesh` after its step `number`, counted from 1; or as it is, with a note, if that does not apply to it."""
    key = f"mesh.step[{number}]"
    if isinstance(step.refine, str):
        # A mistake in the text is an error. A z on a plane mesh is only a step that does not apply.
        parse_condition(step.refine, 3, f"{key}.refine", names_on(mesh, problem))
    try:
        return _edited(mesh, step, number, problem)
    except InputError as error:
        if error.key:
            raise InputError(error.cause, key if error.key == "mesh.step" else error.key, error.position) from None
        return mesh.named(notes=[*mesh.notes, f"Step {number} ({step.label}) was skipped: {error.cause}"])


def skipped_steps(mesh: Mesh) -> dict[int, str]:
    """Why each step that did not apply to `mesh` was skipped, by its index in `MeshSpec.step`."""
    return {int(found[1]) - 1: found[2] for found in map(_SKIPPED.fullmatch, mesh.notes) if found}


def fit_mesh(mesh: Mesh, problem: Rules, progress: Progress = silent) -> Mesh:
    """`mesh` with its cells and boundary faces cut along the borders of the conditions of `problem`'s rules."""

    def conditions(name: str, kind: str, everywhere: Ints, cells: Ints) -> list[Rule]:
        found: list[Rule] = []
        for number, rule in enumerate(getattr(problem, name), 1):
            if rule.where is not None:
                key = f"problem.{name}[{number}]"
                condition = parse_condition(rule.where, mesh.dim, f"{key}.where", names_on(mesh, problem))
                members = everywhere if rule.group is None else named_group(mesh, kind, str(rule.group), f"{key}.group")
                readings = variants(condition, Cells(mesh.cell_data, cells[members]), f"{key}.where")
                found += [Rule(variant, members[rows]) for variant, rows in readings]
        return found

    cells = np.arange(mesh.n_cells)
    regions = conditions("region", "regions", cells, cells)
    return fit(
        mesh, regions, conditions("boundary", "boundaries", mesh.boundary_faces, mesh.face_cells[:, 0]), progress
    )


def refine_fitted(mesh: Mesh, problem: Rules, cells: Ints | None = None, progress: Progress = silent) -> Mesh:
    """`mesh` with `cells` split, or all, and its chords brought nearer to the curves that it was fitted to.

    Cutting a second time beside a chord would leave slivers. So the cells that `cells` were cut from are split instead.
    """
    whole = mesh if mesh.unfitted is None else mesh.unfitted
    if cells is None:
        finer = refine(whole, 1, progress)
    else:
        finer = refine_cells(whole, cells if whole is mesh else _holding(whole, mesh, cells))
    return fit_mesh(finer, problem, progress) if mesh.fitted else finer


def _holding(whole: Mesh, cut: Mesh, cells: Ints) -> Ints:
    """The cells of `whole` that the `cells` of the `cut` mesh lie in. A centroid may lie outside its cell."""
    simplices = cut.simplices
    own = simplices.of_cell.take(cells).values
    own = own[simplices.measures[own] > 1e-3 * cut.cell_measures[simplices.cells[own]]]
    found = whole.locate(simplices.points[simplices.vertices[own]].mean(axis=1))
    return np.unique(found[found >= 0])


def _edited(mesh: Mesh, step: Step, number: int, problem: Rules | None) -> Mesh:
    if step.agglomerate is not None:
        return agglomerate(mesh, step.agglomerate, problem)
    if isinstance(step.refine, str):
        if not (cells := holds(step.refine, mesh, problem, mesh.cell_centroids)).any():
            raise InputError("the condition holds at the centroid of no cell.")
        return refine_cells(mesh, cells)
    if step.points.shape[1] != mesh.dim:
        raise InputError(f"it is for a mesh in {step.points.shape[1]}D.")
    if step.refine is not None:
        return refine_cells(mesh, _cells_at(mesh, step))
    if step.merge is not None:
        return merge_cells(mesh, _cells_at(mesh, step), problem)
    if step.move is not None:
        return _moved(mesh, step, number)
    return cut(mesh, *step.points)


def _cells_at(mesh: Mesh, step: Step) -> Ints:
    """The cell at each point; for a point that several share, all of them, so that rounding does not choose."""
    cells = mesh.locate(step.points)
    if cells.min() < 0:
        raise InputError(f"the point {place(step.points[cells.argmin()])} is outside the mesh.")
    reach = 1e-6 * mesh.cell_diameters[cells] + 1e-15 * np.abs(step.points).max(axis=1)
    directions = np.array(list(product(*[(-1, 0.1 / (2 + axis), 1 + 0.1 * axis) for axis in range(mesh.dim)])))
    around = mesh.locate(step.points[:, None] + reach[:, None, None] * directions)
    return np.union1d(cells, around[around >= 0])


def _moved(mesh: Mesh, step: Step, number: int) -> Mesh:
    start, end = step.points
    vertex = nearest_vertex(mesh, start)
    reached, way = farthest_place(mesh, vertex, end), length(end - mesh.points[vertex])
    if way and np.array_equal(reached, mesh.points[vertex]):
        raise InputError("the vertex cannot move that way: it would fold a cell, or change the shape of a region.")
    moved = move_vertex(mesh, vertex, end)
    if length(end - reached) <= 1e-3 * way:
        return moved
    note = f"Step {number} ({step.label}) was held back at {place(reached)}, to keep cells and regions whole."
    return moved.named(notes=[*moved.notes, note])
