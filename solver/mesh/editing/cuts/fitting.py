"""Cutting cells and boundary faces along the borders of conditions.

The conditions give planes and curves, of which only stretches are true borders. A trial cuts along all of them. A
stretch is a true border if the rules differ between two pieces that it alone parts, and only those cuts are kept.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.formula import Formula
from solver.mesh.editing.cuts.candidates import candidates, films, require_room_for_cuts
from solver.mesh.editing.cuts.curves import cut_along_curves
from solver.mesh.editing.cuts.levels import Levels
from solver.mesh.editing.cuts.pieces import Pieces, handed_down
from solver.mesh.editing.cuts.rounds import cut_along
from solver.mesh.editing.cuts.rules import Rule, Rules
from solver.mesh.editing.cuts.snapping import snapped
from solver.mesh.editing.draft import Draft
from solver.mesh.editing.rebuild import rebuild
from solver.mesh.geometry import place
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints, Progress, silent

Conditions = Iterable[Rule | str | Formula]


def fit(mesh: Mesh, regions: Conditions = (), boundaries: Conditions = (), progress: Progress = silent) -> Mesh:
    """`mesh` with its cells cut along the borders of `regions`, and its boundary faces along those of `boundaries`.

    Lines and planes are followed exactly, curves by chords. A note tells of a border that is too fine to follow.
    """
    on_cells, on_faces = Rules.of(mesh, regions, solid=True), Rules.of(mesh, boundaries, solid=False)
    cell_pairs = candidates(mesh.points, mesh.cell_vertices, on_cells)
    face_pairs = candidates(mesh.points, mesh.faces, on_faces)
    require_room_for_cuts(mesh, on_cells.levels, cell_pairs)
    if not len(cell_pairs) + len(face_pairs):
        return mesh
    lost = films(mesh, on_cells.levels, cell_pairs)
    behind = np.column_stack([mesh.face_cells[face_pairs[:, 0], 0], face_pairs[:, 1]])
    points = _snapped(mesh, on_cells, cell_pairs, on_faces, behind)
    near, far = replace(Draft.of(mesh), points=points).parted(np.union1d(cell_pairs[:, 0], behind[:, 0]))
    faces, lost_on_faces = _fitted(Pieces(near, solid=False), on_faces, face_pairs, progress)
    cells, lost_in_cells = _fitted(Pieces(faces.draft, solid=True), on_cells, cell_pairs, progress)
    given = mesh
    if len(cells.draft.faces) > len(near.faces) or not np.array_equal(points, mesh.points):
        mesh = rebuild(mesh, cells.draft.joined(far))
    if on_cells.levels.curves or on_faces.levels.curves:
        conditions = dict.fromkeys([*mesh.fitted, *on_cells.conditions, *on_faces.conditions])
        mesh = mesh.named(fitted=conditions, unfitted=given)
    if len(lost := np.vstack([lost, lost_in_cells, lost_on_faces])):
        note = (
            f"Near {place(lost[0])} a rule's border is too fine to fit, so what it encloses there may be missing or "
            "misshapen. Refine the mesh there, or write the border as separate smooth conditions."
        )
        mesh = mesh.named(notes=(*mesh.notes, note))
    return mesh


def _snapped(mesh: Mesh, on_cells: Rules, cell_pairs: Ints, on_faces: Rules, face_pairs: Ints) -> Floats:
    """Onto the planes of both kinds of rule at once, so that no vertex leaves one plane for another."""

    def matters(cells: Ints, low: Floats, high: Floats) -> Bools:
        faces = mesh.cells.take(cells)
        at_faces = on_faces.undecided(faces.values, low[faces.rows], high[faces.rows])
        return on_cells.undecided(cells, low, high) | (np.bincount(faces.rows, at_faces, len(cells)) > 0)

    inner, outer = on_cells.levels, on_faces.levels
    face_pairs = face_pairs[~outer.curved(face_pairs[:, 1])] + (0, len(inner) - len(outer.curves))
    pairs = np.vstack([cell_pairs[~inner.curved(cell_pairs[:, 1])], face_pairs])
    return snapped(mesh, inner.with_planes(outer.normals, outer.offsets)[0], pairs, matters)


def _fitted(pieces: Pieces, rules: Rules, pairs: Ints, progress: Progress) -> tuple[Pieces, Floats]:
    """`pieces` cut along the true borders among `pairs` (parent, level), and the points where one was lost."""
    if not len(pairs):
        return pieces, pieces.points[:0]
    levels = rules.levels

    def cut(wanted: Ints) -> tuple[Pieces, Floats]:
        curved = levels.curved(wanted[:, 1])
        parts = cut_along(pieces, levels, handed_down(wanted[~curved], pieces.parents), progress)[0]
        return cut_along_curves(parts, levels, handed_down(wanted[curved], parts.parents), rules.undecided, progress)

    def survey(parts: Pieces) -> tuple[Ints, Floats, Floats, Floats]:
        """The parts of the pairs' parents, their centroids and classes; and the mean class in each pair's parent."""
        own = np.flatnonzero(np.isin(parts.parents, pairs[:, 0], kind="table"))
        parents, (measures, centroids) = parts.parents[own], parts.moments(own)
        classes = rules.classes(parents, centroids)
        totals = (np.bincount(parents, measures * weights)[pairs[:, 0]] for weights in (classes, 1))
        return parents, centroids, classes, np.divide(*totals)

    trial, lost = cut(pairs)
    parents, centroids, classes, means = survey(trial)
    true, parting = _true_borders(levels, pairs, parents, centroids, classes)
    # A curve may have had its parent halved without parting anything.
    if (true | np.where(levels.curved(pairs[:, 1]), np.bincount(parents)[pairs[:, 0]] == 1, ~parting)).all():
        return trial, lost
    parts = cut(pairs[true])[0]
    # Rules look at centroids, and that of a part that is not convex can lie beyond a level that was left out.
    if (wrong := ~true & (np.abs(survey(parts)[3] - means) > 1e-9)).any():
        parts = cut(pairs[true | wrong])[0]
    return parts, lost


def _true_borders(
    levels: Levels, pairs: Ints, parents: Ints, centroids: Floats, classes: Floats
) -> tuple[Bools, Bools]:
    """Which pairs (parent, level) alone part two pieces of unlike `classes`, and which part any pieces at all."""
    pieces, pair = handed_down(np.column_stack([pairs[:, 0], np.arange(len(pairs))]), parents).T
    above = levels.heights(pairs[pair, 1], centroids[pieces])[0] > 0
    marks = np.random.default_rng(0).integers(0, 2**40, len(levels))[pairs[pair, 1]] * above
    others = np.bincount(pieces, marks)[pieces] - marks
    order = np.lexsort((others, pair))
    alike = (np.diff(pair[order]) == 0) & (np.diff(others[order]) == 0)
    true = np.bincount(pair[order[1:]], alike & (np.diff(classes[pieces[order]]) != 0), len(pairs)) > 0
    return true, np.bincount(pair, above) % np.bincount(pair) > 0
