"""The least and the greatest value of u_h, and where they are taken."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from solver.results.fields import Fields
from solver.spaces import combine
from solver.support import Floats, Ints

_POINTS_AT_ONCE = 100_000
_CELLS, _SIMPLICES, _ROUNDS = 256, 32, 16


@dataclass(frozen=True)
class Extremes:
    min_u: float
    max_u: float
    min_at: tuple[float, ...]
    max_at: tuple[float, ...]


def find_extremes(fields: Fields) -> Extremes:
    """Sample each cell, then close in on the best samples. Both values are ones that u_h takes."""
    mesh = fields.mesh
    cells: Ints = np.arange(mesh.n_cells)
    if mesh.n_cells > 4 * _CELLS:
        cells = _promising(fields)
    rows = mesh.simplices.of_cell.take(cells).values
    nodes = _lattice(mesh.dim, 2 * max(fields.degree, 1))
    blocks = np.array_split(rows, 1 + len(rows) * len(nodes) // _POINTS_AT_ONCE)
    values = np.concatenate([_sampled(fields, block, nodes[None])[0] for block in blocks])
    (least, least_at), (greatest, greatest_at) = (_climb(fields, rows, nodes, values, sign) for sign in (-1, 1))
    return Extremes(least, greatest, least_at, greatest_at)


def _promising(fields: Fields) -> Ints:
    """The cells in which u_h may pass the extremes of the values at the vertices."""
    mesh, vertices = fields.mesh, fields.mesh.cell_vertices
    ends = np.empty(len(vertices.values))
    for start in range(0, len(ends), _POINTS_AT_ONCE):
        block = slice(start, start + _POINTS_AT_ONCE)
        ends[block] = _u(fields, mesh.points[vertices.values[block]].T[:, :, None], vertices.rows[block])[:, 0]
    low, high = (each.reduceat(ends, vertices.offsets[:-1]) for each in (np.minimum, np.maximum))
    # A linear function has its extremes at vertices, and the frames keep each coordinate below about 2.
    curved = fields.u[:, 0, 1 + mesh.dim :]
    bulge = 8 * np.abs(curved).sum(axis=1)
    keys = (low, low - bulge, -high, -high - bulge)
    return np.unique([np.argpartition(key, _CELLS)[:_CELLS] for key in keys])


def _climb(fields: Fields, rows: Ints, nodes: Floats, values: Floats, sign: int) -> tuple[float, tuple[float, ...]]:
    """In the best simplices, sample ever smaller copies of each round its best point."""
    best = np.argsort(-(sign * values).max(axis=1), kind="stable")[:_SIMPLICES]
    rows, centres, each = rows[best], nodes[(sign * values[best]).argmax(axis=1)], np.arange(len(best))
    corners = np.eye(nodes.shape[1])
    steps = np.vstack([corners - corner for corner in corners])  # along each edge, both ways, and none
    for size in 0.6 ** np.arange(_ROUNDS) / (2 * max(fields.degree, 1)):
        trials = np.maximum(centres[:, None] + size * steps, 0)
        trials /= trials.sum(axis=2, keepdims=True)
        found, coords = _sampled(fields, rows, trials)
        chosen = (sign * found).argmax(axis=1)
        centres = trials[each, chosen]
    row, column = divmod(int((sign * found).argmax()), found.shape[1])
    return float(found[row, column]), tuple(coords[:, row, column].tolist())


def _sampled(fields: Fields, rows: Ints, barycentric: Floats) -> tuple[Floats, Floats]:
    """u_h (m, q) in the simplices `rows` at `barycentric` (m or 1, q, d + 1), and those points (d, m, q)."""
    simplices = fields.mesh.simplices
    coords = np.ascontiguousarray((barycentric @ simplices.points[simplices.vertices[rows]]).transpose(2, 0, 1))
    return _u(fields, coords, simplices.cells[rows]), coords


def _u(fields: Fields, coords: Floats, cells: Ints) -> Floats:
    return combine(fields.u.take(cells, axis=0), fields.monomials(coords, cells))[:, 0]


@cache
def _lattice(dim: int, parts: int) -> Floats:
    return np.array([each for each in product(range(parts + 1), repeat=dim + 1) if sum(each) == parts]) / parts
