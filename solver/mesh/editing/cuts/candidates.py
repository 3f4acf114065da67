"""Which cells or faces may have to be cut along which levels, found before any is cut."""

import numpy as np

from solver.formula import value_bounds
from solver.mesh.editing.cuts.levels import Levels
from solver.mesh.editing.cuts.pieces import boxes
from solver.mesh.editing.cuts.rounds import ON_PLANE
from solver.mesh.editing.cuts.rules import Rules
from solver.mesh.editing.cuts.snapping import REACH
from solver.mesh.generators import REFINED_CELL_BYTES, require_room
from solver.mesh.geometry import length
from solver.mesh.mesh import Mesh
from solver.support import Floats, Ints, Ragged


def candidates(points: Floats, corners: Ragged, rules: Rules) -> Ints:
    """Pairs (row of `corners`, level) in which a rule may turn, and which the level may cross or nearly touch."""
    found: list[Ints] = [np.empty((0, 2), dtype=np.int64)]
    if not rules.conditions or not len(rows := np.flatnonzero(np.any(rules.scopes, axis=0))):
        return found[0]
    low, high = boxes(points, corners.take(rows))
    margins = REACH * length(high - low)[:, None]
    own = rules.undecided(rows, low - margins, high + margins)
    rows, low, high = rows[own], (low - margins)[own], (high + margins)[own]
    levels, middles, halves = rules.levels, (low + high) / 2, (high - low) / 2
    for number, curve in enumerate(levels.curves):
        least, most = value_bounds(curve.height, low.T, high.T)
        found.append(_paired(rows[(least < 0) & (most > 0)], number))
    for number, (normal, offset) in enumerate(zip(levels.normals, levels.offsets, strict=True), len(levels.curves)):
        found.append(_paired(rows[np.abs(middles @ normal - offset) < halves @ np.abs(normal)], number))
    return np.vstack(found)


def _paired(rows: Ints, number: int) -> Ints:
    return np.column_stack([rows, np.full(len(rows), number)])


def require_room_for_cuts(mesh: Mesh, levels: Levels, pairs: Ints) -> None:
    """Families of m₁, m₂, … parallel planes cut a cell into at most 1 + Σ mᵢ + Σ mᵢmⱼ + Σ mᵢmⱼmₖ pieces."""
    families = np.append(len(levels) + np.arange(len(levels.curves)), levels.directions)
    keys, counts = np.unique(pairs[:, 0] * 2 * len(levels) + families[pairs[:, 1]], return_counts=True)
    first, second, third = (np.bincount(keys // (2 * len(levels)), counts**power) for power in (1.0, 2.0, 3.0))
    added = first + (first**2 - second) / 2 + (mesh.dim == 3) * (first**3 - 3 * first * second + 2 * third) / 6
    require_room(
        mesh.n_cells + int(added.sum()), REFINED_CELL_BYTES * added.sum() / (mesh.n_cells + added.sum()), "mesh.fit"
    )


def films(mesh: Mesh, levels: Levels, pairs: Ints) -> Floats:
    """Points near layers that are thicker than rounding, and yet too thin to cut."""
    cells, planes = (pairs[~levels.curved(pairs[:, 1])] - (0, len(levels.curves))).T
    order = np.lexsort((levels.offsets[planes], levels.directions[planes], cells))
    cells, planes = cells[order], planes[order]
    gaps, parallel = np.diff(levels.offsets[planes]), (np.diff(cells) == 0) & (np.diff(levels.directions[planes]) == 0)
    thin = (
        parallel & (gaps > 1e-13 * np.abs(mesh.bounds).max()) & (gaps < 2 * ON_PLANE * mesh.cell_diameters[cells[1:]])
    )
    return mesh.points[mesh.cell_corners[cells[1:][thin]]]
