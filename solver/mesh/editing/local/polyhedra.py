"""Splitting chosen polyhedra by planes: a standard solid into eight of its kind, any other by three halvings."""

import numpy as np

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.local.halving_planes import halving_planes
from solver.mesh.editing.local.standard_solids import standard_planes
from solver.mesh.editing.splitting import crossings, cut_by_planes
from solver.mesh.mesh import Mesh
from solver.support import Ints

# Two cuts that would cross an edge closer than this share of it are not made at once.
_CLOSE = 0.0203
_CRUMB = 0.0803  # of a cell's volume


def split_cells(mesh: Mesh, cells: Ints) -> Draft:
    draft, others = Draft.of(mesh), cells
    for members, every in standard_planes(mesh, cells):
        others = np.setdiff1d(others, members)
        for planes in every:
            parts = np.flatnonzero(np.isin(draft.cell_parents, members))
            draft = cut_by_planes(draft, parts, planes.take(np.searchsorted(members, draft.cell_parents[parts])))
    for _ in range(3):
        draft = halved(draft, np.flatnonzero(np.isin(draft.cell_parents, others)))
    return draft


def halved(draft: Draft, cells: Ints) -> Draft:
    """Each of `cells` cut across its length near the middle. A cell that is not convex may fall into more than two."""
    while len(cells):
        planes = halving_planes(draft, cells)
        found = crossings(draft, cells, planes)
        crowds = np.cumsum(found.gaps > _CLOSE) - 1
        leaders = np.minimum.reduceat(found.planes, np.flatnonzero(found.gaps > _CLOSE))
        apart = np.bincount(crowds, (found.gaps > 0) & (found.gaps <= _CLOSE)) > 0
        waiting = np.unique(found.planes[apart[crowds] & (found.planes != leaders[crowds])])
        now = np.delete(np.arange(len(cells)), waiting)
        draft, cells = cut_by_planes(draft, cells[now], planes.take(now), _CRUMB), cells[waiting]
    return draft
