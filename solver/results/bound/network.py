"""Flows that balance every node of a network of resistors."""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array

from solver.linear import Hierarchy
from solver.results.bound.descent import conjugate_gradients
from solver.support import Floats, Ints, Progress, components

_TOLERANCE, _MOST_STEPS = 1e-7, 100


def balancing_flows(
    ends: Ints, resistances: Floats, deficits: Floats, sizes: Floats, progress: Progress
) -> tuple[Floats, Floats]:
    """Flows from `ends[0]` to `ends[1]` that take `deficits` out of the nodes with nearly the least dissipation.

    The node after the last is the ground. A part that does not reach it keeps its total deficit, shared among its
    nodes by their `sizes`: that is the second result.
    """
    ground, links = len(deficits), np.arange(len(resistances))
    parts = components(ground + 1, *ends)
    parts, floating = parts[:-1], parts[:-1] != parts[-1]
    kept = floating * sizes * np.bincount(parts, deficits)[parts] / np.bincount(parts, sizes)[parts]
    deficits, pins = deficits - kept, np.unique(parts[floating])
    incidence = csr_array(
        (np.repeat([1.0, -1.0], len(links)), (ends.ravel(), np.tile(links, 2))), shape=(ground + 1, len(links))
    )[:ground]
    laplacian = incidence @ diags_array(1 / resistances) @ incidence.T
    grounding = 1e-14 * laplacian.diagonal()
    grounding[pins] = np.where(grounding[pins] > 0, laplacian.diagonal()[pins], 1)
    laplacian = csr_array(laplacian + diags_array(grounding))
    levels, gains = np.zeros(ground), []
    for gain in conjugate_gradients(laplacian.__matmul__, Hierarchy(laplacian), deficits, levels):
        gains.append(gain)
        progress("Balancing the flux", 1 - 0.8 ** len(gains))
        if gain <= _TOLERANCE**2 * sum(gains) or len(gains) == _MOST_STEPS:
            break
    flows = incidence.T @ levels / resistances
    # What the iteration left goes to the ground along a tree, so that the balance is exact whether it converged or not.
    ends = np.hstack([ends, [pins, np.full(len(pins), ground)]])
    rest = _along_tree(ends, np.append(resistances, np.ones(len(pins))), deficits - incidence @ flows)
    return flows + rest[: len(links)], kept


def _along_tree(ends: Ints, resistances: Floats, deficits: Floats) -> Floats:
    """Flows in the spanning tree of least resistance."""
    from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree
    from scipy.sparse.linalg import spsolve_triangular

    ground = len(deficits)
    ranked = np.argsort(resistances, kind="stable")
    pairs = np.sort(ends[:, ranked], axis=0)
    ranks = np.unique(pairs[0] * (ground + 1) + pairs[1], return_index=True)[1]
    graph = csr_array((ranks + 1.0, tuple(pairs[:, ranks].astype(np.int32))), shape=(ground + 1, ground + 1))
    tree = minimum_spanning_tree(graph)
    order, parents = breadth_first_order(tree, ground, directed=False)
    places = np.argsort(order).astype(np.int32)
    children = csr_array((np.ones(ground), (places[parents[:ground]], places[:ground])), shape=graph.shape)
    subtrees = csr_array(eye_array(ground + 1) - children)
    totals = spsolve_triangular(subtrees, np.append(deficits, 0)[order], lower=False, unit_diagonal=True)[places]
    links, flows = ranked[tree.data.astype(np.int64) - 1], np.zeros(len(resistances))
    first, second = ends[:, links]
    flows[links] = np.where(parents[first] == second, totals[first], -totals[second])
    return flows
