"""Cutting cells and boundary faces along the borders of conditions.

The conditions give planes and curves, of which only stretches are true borders. A trial cuts along all of them. A
stretch is a true border if the rules differ between two pieces that it alone parts, and only those cuts are kept.
"""

import copy
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.formula import Formula, borders, value_bounds
from solver.mesh.editing.cuts.curves import cut_along_curves
from solver.mesh.editing.cuts.levels import Levels
from solver.mesh.editing.cuts.pieces import Pieces, boxes, handed_down
from solver.mesh.editing.cuts.rounds import ON_PLANE, cut_along
from solver.mesh.editing.cuts.rules import Rule, Rules
from solver.mesh.editing.cuts.snapping import REACH, snapped
from solver.mesh.editing.draft import Draft
from solver.mesh.editing.rebuild import rebuild
from solver.mesh.generators import REFINED_CELL_BYTES, require_room
from solver.mesh.geometry import length, place
from solver.mesh.mesh import Mesh
from solver.support import Bools, Floats, Ints, Progress, Ragged, silent

Conditions = Iterable[Rule | str | Formula]


def fit(mesh: Mesh, regions: Conditions = (), boundaries: Conditions = (), progress: Progress = silent) -> Mesh:
    """`mesh` with its cells cut along the borders of `regions`, and its boundary faces along those of `boundaries`.

    Lines and planes are followed exactly, curves by chords. A note tells of a border that is too fine to follow.
    """
    on_cells, on_faces = Rules.of(mesh, regions, solid=True), Rules.of(mesh, boundaries, solid=False)
    levels = Levels.of(borders(on_cells.conditions + on_faces.conditions, mesh.bounds), mesh.bounds)
    cell_pairs = _candidates(mesh.points, mesh.cell_vertices, on_cells, levels)
    face_pairs = _candidates(mesh.points, mesh.faces, on_faces, levels)
    _require_room(mesh, levels, cell_pairs)
    pairs = np.vstack([cell_pairs, np.column_stack([mesh.face_cells[face_pairs[:, 0], 0], face_pairs[:, 1]])])
    if not len(pairs):
        return mesh

    def matters(cells: Ints, low: Floats, high: Floats) -> Bools:
        faces = mesh.cells.take(cells)
        at_faces = on_faces.undecided(faces.values, low[faces.rows], high[faces.rows])
        return on_cells.undecided(cells, low, high) | (np.bincount(faces.rows, at_faces, len(cells)) > 0)

    films = _films(mesh, levels, cell_pairs)
    points = snapped(mesh, levels, pairs[~levels.curved(pairs[:, 1])], matters)
    near, far = _patch(mesh, points, pairs[:, 0])
    faces, lost_on_faces = _fitted(Pieces(near, solid=False), on_faces, levels, face_pairs, progress)
    cells, lost = _fitted(Pieces(faces.draft, solid=True), on_cells, levels, cell_pairs, progress)
    if len(cells.draft.faces) > len(near.faces) or not np.array_equal(points, mesh.points):
        mesh = rebuild(mesh, _joined(mesh, cells.draft, far))
    if levels.curves:
        mesh = copy.copy(mesh)
        vars(mesh)["fitted"] = (*on_cells.conditions, *on_faces.conditions)
    if len(lost := np.vstack([lost, lost_on_faces, films])):
        note = (
            f"Near {place(lost[0])} a rule's border is too fine to fit, so what it encloses there may be missing or "
            "misshapen. Refine the mesh there, or write the border as separate smooth conditions."
        )
        mesh = mesh.named(notes=(*mesh.notes, note))
    return mesh


def _candidates(points: Floats, corners: Ragged, rules: Rules, levels: Levels) -> Ints:
    """Pairs (row of `corners`, level) in which a rule may turn, and which the level may cross or nearly touch."""
    found: list[Ints] = [np.empty((0, 2), dtype=np.int64)]
    if not rules.conditions or not len(rows := np.flatnonzero(np.any(rules.scopes, axis=0))):
        return found[0]
    low, high = boxes(points, corners.take(rows))
    margins = REACH * length(high - low)[:, None]
    own = rules.undecided(rows, low - margins, high + margins)
    rows, low, high = rows[own], (low - margins)[own], (high + margins)[own]
    middles, halves = (low + high) / 2, (high - low) / 2
    for number, curve in enumerate(levels.curves):
        least, most = value_bounds(curve.height, low.T, high.T)
        found.append(_paired(rows[(least < 0) & (most > 0)], number))
    for number, (normal, offset) in enumerate(zip(levels.normals, levels.offsets, strict=True), len(levels.curves)):
        found.append(_paired(rows[np.abs(middles @ normal - offset) < halves @ np.abs(normal)], number))
    return np.vstack(found)


def _paired(rows: Ints, number: int) -> Ints:
    return np.column_stack([rows, np.full(len(rows), number)])


def _require_room(mesh: Mesh, levels: Levels, pairs: Ints) -> None:
    """Families of m₁, m₂, … parallel planes cut a cell into at most 1 + Σ mᵢ + Σ mᵢmⱼ + Σ mᵢmⱼmₖ pieces."""
    families = np.append(len(levels) + np.arange(len(levels.curves)), levels.directions)
    keys, counts = np.unique(pairs[:, 0] * 2 * len(levels) + families[pairs[:, 1]], return_counts=True)
    first, second, third = (np.bincount(keys // (2 * len(levels)), counts**power) for power in (1.0, 2.0, 3.0))
    added = first + (first**2 - second) / 2 + (mesh.dim == 3) * (first**3 - 3 * first * second + 2 * third) / 6
    require_room(
        mesh.n_cells + int(added.sum()), REFINED_CELL_BYTES * added.sum() / (mesh.n_cells + added.sum()), "mesh.fit"
    )


def _films(mesh: Mesh, levels: Levels, pairs: Ints) -> Floats:
    """Points near layers that are thicker than rounding, and yet too thin to cut."""
    cells, planes = (pairs[~levels.curved(pairs[:, 1])] - (0, len(levels.curves))).T
    order = np.lexsort((levels.offsets[planes], levels.directions[planes], cells))
    cells, planes = cells[order], planes[order]
    gaps, parallel = np.diff(levels.offsets[planes]), (np.diff(cells) == 0) & (np.diff(levels.directions[planes]) == 0)
    thin = (
        parallel & (gaps > 1e-13 * np.abs(mesh.bounds).max()) & (gaps < 2 * ON_PLANE * mesh.cell_diameters[cells[1:]])
    )
    return mesh.points[mesh.cell_corners[cells[1:][thin]]]


def _patch(mesh: Mesh, points: Floats, cells: Ints) -> tuple[Draft, Ints]:
    """A draft of only the faces that touch `cells`, so that a round costs no more than they do; and the others."""
    touched = np.zeros(len(points))
    touched[mesh.cell_vertices.take(cells).values] = 1
    is_near = mesh.faces.sum(touched[mesh.faces.values]) > 0
    near = np.flatnonzero(is_near)
    draft = Draft(points, mesh.faces.take(near), mesh.face_cells[near], near, np.arange(mesh.n_cells))
    return draft, np.flatnonzero(~is_near)


def _joined(mesh: Mesh, patch: Draft, far: Ints) -> Draft:
    numbers = np.full(mesh.n_cells + 1, -1)
    numbers[patch.cell_parents] = np.arange(len(patch.cell_parents))
    return replace(
        patch,
        faces=Ragged.joined([mesh.faces.take(far), patch.faces]),
        face_cells=np.vstack([numbers[mesh.face_cells[far]], patch.face_cells]),
        face_parents=np.append(far, patch.face_parents),
    )


def _fitted(pieces: Pieces, rules: Rules, levels: Levels, pairs: Ints, progress: Progress) -> tuple[Pieces, Floats]:
    """`pieces` cut along the true borders among `pairs` (parent, level), and the points where one was lost."""
    if not len(pairs):
        return pieces, pieces.points[:0]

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
    true = _true_borders(levels, pairs, parents, centroids, classes)
    if (true | (np.bincount(parents)[pairs[:, 0]] == 1)).all():
        return trial, lost
    parts = cut(pairs[true])[0]
    # Rules look at centroids, and that of a part that is not convex can lie beyond a level that was left out.
    if (wrong := ~true & (np.abs(survey(parts)[3] - means) > 1e-9)).any():
        parts = cut(pairs[true | wrong])[0]
    return parts, lost


def _true_borders(levels: Levels, pairs: Ints, parents: Ints, centroids: Floats, classes: Floats) -> Bools:
    """Which pairs (parent, level) part two pieces of unlike `classes` that lie on the same side of all other levels."""
    pieces, pair = handed_down(np.column_stack([pairs[:, 0], np.arange(len(pairs))]), parents).T
    above = levels.heights(pairs[pair, 1], centroids[pieces])[0] > 0
    marks = np.random.default_rng(0).integers(0, 2**40, len(levels))[pairs[pair, 1]] * above
    others = np.bincount(pieces, marks)[pieces] - marks
    order = np.lexsort((others, pair))
    alike = (np.diff(pair[order]) == 0) & (np.diff(others[order]) == 0)
    return np.bincount(pair[order[1:]], alike & (np.diff(classes[pieces[order]]) != 0), len(pairs)) > 0
