"""Points that are written more than once."""

from dataclasses import replace

import numpy as np

from solver.mesh.geometry import length, place
from solver.mesh.repair.boxes import meeting
from solver.mesh.repair.soup import Soup, counted
from solver.support import Floats, InputError, Ints, components


def first_copies(soup: Soup, rounding: Floats, tolerances: Floats) -> Ints:
    """For each point, the first point at the same place. Only those of unshared faces and of null edges are tried."""
    points, (start, end) = soup.points, soup.edges.T
    null = length(points.take(start, axis=0) - points.take(end, axis=0)) <= rounding[start]
    tried = np.zeros(len(points), dtype=bool)
    tried[np.concatenate([soup.faces.take(soup.unshared).values, start[null], end[null]])] = True
    order = np.flatnonzero(tried)
    if not len(order):
        return np.arange(len(points))
    order = order[np.lexsort(points[order].T)]
    equal = (points[order[1:]] == points[order[:-1]]).all(axis=1)
    first, second = [order[:-1][equal]], [order[1:][equal]]
    distinct = order[np.append(True, ~equal)]
    at, reach = points[distinct], tolerances[distinct, None]
    for one, other in meeting((at - reach, at + reach), (at, at)):
        one, other = distinct[one], distinct[other]
        near = (one < other) & (length(points[one] - points[other]) <= np.minimum(tolerances[one], tolerances[other]))
        first.append(one[near])
        second.append(other[near])
    return components(len(points), np.concatenate(first), np.concatenate(second))


def collapsed(soup: Soup) -> Soup:
    """Drop vertices that a loop repeats, and faces that this leaves empty: a hexahedron may stand for a wedge."""
    start, end = soup.edges.T
    if not (start == end).any():
        return soup
    touched = np.unique(soup.cells[soup.loops.rows[start == end]])
    loops = soup.loops.without_repeats()
    solid = loops.sizes >= 3
    if (flat := np.bincount(soup.cells, solid) < (1 if soup.dim == 2 else 4)).any():
        where = place(soup.points[soup.loops[np.searchsorted(soup.cells, flat.argmax())][0]])
        raise InputError(f"cell {flat.argmax() + 1}, near {where}, is flat: its corners coincide. Remove or mend it.")
    mended = replace(soup, loops=loops.take(np.flatnonzero(solid)), cells=soup.cells[solid])
    return mended.noting(f"Dropped the repeated corners of {counted(len(touched), 'cell')}.")
