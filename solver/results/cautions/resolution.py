"""Whether quadrature resolves the data: f, c, and what is given on the boundary."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from solver.formula import Cells, Formula, evaluator, value_bounds
from solver.mesh import Mesh
from solver.mesh.geometry import halves, place
from solver.problem import Data, Material, just_inside
from solver.spaces import Rule
from solver.support import Floats, Ints, spread_sample

# Of the integral of a function's size.
_TOLERANCE = 2e-3
_SUSPECTS, _BLOCK, _ROUNDS = 64, 32, 24
_KEPT_MISSES = 32
_MISSES: WeakKeyDictionary[Mesh, dict[Hashable, tuple[float, Floats] | None]] = WeakKeyDictionary()


class Unresolved(str):
    """The text of a note that the mesh does not resolve the datum `name`, worst near `point`."""

    name: str
    point: Floats


@dataclass(frozen=True, eq=False)
class _Support:
    """The simplices, in cells or on the boundary, over which a formula is integrated by a `rule`."""

    corners: Callable[[Ints], Floats]  # of some of them: (d, m, corners)
    cells: Cells
    measures: Floats
    rule: Rule
    key: Hashable  # equal for the same simplices of one mesh


def unresolved_data(data: Data, cell_rule: Rule, facet_rule: Rule) -> list[str]:
    """A note for each formula whose integrals by these rules are off."""
    notes: dict[str, Unresolved] = {}
    for name, formula, support, floor in _integrands(data, cell_rule, facet_rule):
        if formula.value is None and name not in notes and (miss := _known_miss(data.mesh, formula, support, floor)):
            share, point = miss
            amount = f"about {100 * share:.2g}%" if share < 0.5 else "much"
            notes[name] = Unresolved(
                f"The mesh does not resolve {name}: near {place(point)} it varies faster than quadrature can follow, "
                f"which misses {amount} of its integral. Refine the mesh there, or let faces follow its jumps."
            )
            notes[name].name, notes[name].point = name, point
    return list(notes.values())


def _integrands(data: Data, cell_rule: Rule, facet_rule: Rule) -> Iterator[tuple[str, Formula, _Support, float]]:
    """Each formula with its name, and a mean size below which it is only rounding."""
    mesh = data.mesh
    for material, rows in data.by_material(mesh.simplices.cells):
        support = _in_cells(data, rows, cell_rule)
        if material.source or not material.exact:
            yield material.f.key, material.f.formula, support, 0.0
        else:
            yield "the source f of problem.exact", material.f.formula, support, _slope(data, material, support)
        for axis, row in enumerate(material.tensor.entries):
            yield from ((material.tensor.key, each, support, 0.0) for each in (row[axis], 1.0 / row[axis]))
    facets = mesh.facets.of_face.take(mesh.boundary_faces).values
    for index, condition in enumerate(data.conditions):
        support = _on_facets(data, facets[data.face_conditions[mesh.facets.faces[facets]] == index], facet_rule)
        for datum in filter(None, (condition.datum, condition.robin) if len(support.measures) else ()):
            yield datum.key, datum.formula, support, 1e-6 * _inner_size(data, datum.formula)


def _in_cells(data: Data, rows: Ints, rule: Rule) -> _Support:
    simplices = data.mesh.simplices
    axes = np.ascontiguousarray(simplices.points.T)
    return _Support(
        lambda some: axes.take(simplices.vertices[rows[some]], axis=1),
        data.cells(simplices.cells[rows]),
        simplices.measures[rows],
        rule,
        ("cells", hash(rows.tobytes())),
    )


def _on_facets(data: Data, facets: Ints, rule: Rule) -> _Support:
    mesh = data.mesh
    corners = just_inside(mesh, mesh.points.T[:, mesh.facets.vertices[facets]], mesh.facets.faces[facets])
    cells = data.cells(mesh.face_cells[mesh.facets.faces[facets], 0])
    return _Support(
        lambda some: corners[:, some], cells, mesh.facets.measures[facets], rule, ("facets", hash(facets.tobytes()))
    )


def _slope(data: Data, material: Material, support: _Support) -> float:
    """|σ| over the domain's diameter: what a source must be compared with, where it cancels to rounding."""
    sample = spread_sample(np.arange(len(support.measures)), _SUSPECTS)
    sigma = material.exact_fields(support.corners(sample).mean(axis=2), support.cells.some(sample))[1:]
    return float(np.nan_to_num(np.abs(sigma), posinf=0).mean()) / data.mesh.diameter


def _inner_size(data: Data, formula: Formula) -> float:
    """Boundary data such as sin πx may be zero but for rounding, which only shows beside their size in the cells."""
    cells = spread_sample(np.arange(data.mesh.n_cells), _SUSPECTS)
    values = evaluator([formula])(data.mesh.cell_centroids[cells].T, data.cells(cells))[0]
    return float(np.median(np.nan_to_num(np.abs(values), posinf=0)))


def _known_miss(mesh: Mesh, formula: Formula, support: _Support, floor: float) -> tuple[float, Floats] | None:
    """As `_miss`. A second method, a sweep or a slider asks again about the same data, and need not wait."""
    question, known = (formula, support.key, support.rule.nodes.tobytes(), floor), _MISSES.get(mesh, {})
    miss = known[question] if question in known else _miss(formula, support, floor)
    others = [(each, found) for each, found in known.items() if each != question]
    _MISSES[mesh] = dict([*others[-_KEPT_MISSES:], (question, miss)])  # a new one, as threads may share the old
    return miss


def _miss(formula: Formula, support: _Support, floor: float) -> tuple[float, Floats] | None:
    """The share of ∫|formula| that quadrature gets wrong, and where most; None if that is small.

    The most suspect simplices are integrated closely, and so is a sample that stands for all the others.
    """
    everything = np.arange(len(support.measures))
    suspects = _suspects(formula, support)
    others = np.delete(everything, suspects)
    sample = spread_sample(others, _SUSPECTS)
    counts = np.append(np.ones(len(suspects)), np.full(len(sample), len(others) / max(1, len(sample))))
    chosen = np.append(suspects, sample)
    corners, measures = support.corners(chosen), counts * support.measures[chosen]
    floor *= support.measures.sum()
    plain, close = _integrals(formula, support.rule, corners, support.cells.some(chosen), measures, floor)
    errors = np.maximum(np.abs(close[0] - plain[0]), close[1] - 2 * plain[1])  # a missed peak may have the mean 0
    size = max(close[1].sum(), plain[1].sum()) + floor
    if not errors.sum() > _TOLERANCE * size:
        return None
    return float(errors.sum() / size), corners[:, (errors / counts).argmax()].mean(axis=1)


def _doubts(formula: Formula, low: Floats, high: Floats, cells: Cells, measures: Floats) -> Floats:
    """No rule with positive weights errs by more than the measure times the spread of the function."""
    least, greatest = value_bounds(formula, low, high, cells)
    with np.errstate(all="ignore"):
        return np.nan_to_num(greatest - least, nan=1e200, posinf=1e200) * np.abs(measures)


def _largest(values: Floats, count: int) -> Ints:
    return np.argsort(-values, kind="stable")[:count]


def _suspects(formula: Formula, support: _Support) -> Ints:
    """The simplices with the largest doubts. On a large mesh, blocks of them are sifted first."""
    rows: Ints = np.arange(len(support.measures))
    corners = np.moveaxis(support.corners(rows), 2, 0)
    low, high = np.minimum.reduce(list(corners)), np.maximum.reduce(list(corners))
    if len(rows) > 4 * _SUSPECTS * _BLOCK and not formula.arrays:
        starts = rows[::_BLOCK]
        boxes = np.minimum.reduceat(low, starts, axis=1), np.maximum.reduceat(high, starts, axis=1)
        doubts = _doubts(formula, *boxes, support.cells.some(starts), np.add.reduceat(support.measures, starts))
        blocks = _largest(doubts, 4 * _SUSPECTS)
        rows = rows[np.isin(rows // _BLOCK, blocks)]
    doubts = _doubts(formula, low[:, rows], high[:, rows], support.cells.some(rows), support.measures[rows])
    return rows[_largest(doubts, _SUSPECTS)]


def _integrals(
    formula: Formula, rule: Rule, corners: Floats, cells: Cells, measures: Floats, floor: float
) -> tuple[Floats, Floats]:
    """∫formula and ∫|formula| (2, m) on each simplex: by the `rule`, and after cutting up the doubtful ones."""
    evaluate = evaluator([formula])

    def by_rule(corners: Floats, roots: Ints, measures: Floats) -> Floats:
        values = np.nan_to_num(evaluate(rule.points(corners), cells.some(roots))[0], posinf=0, neginf=0)
        return np.stack([values @ rule.weights, np.abs(values) @ rule.weights]) * measures

    roots: Ints = np.arange(len(measures))
    plain = values = by_rule(corners, roots, measures)
    close = plain.copy()
    for _ in range(_ROUNDS):
        doubts = _doubts(formula, corners.min(axis=2), corners.max(axis=2), cells.some(roots), measures)
        cut = _largest(doubts, min(2 * _SUSPECTS, int((doubts > _TOLERANCE / 10 * (close[1].sum() + floor)).sum())))
        if not len(cut):
            break
        np.subtract.at(close.T, roots[cut], values.T[cut])
        roots, measures, corners = roots[cut], measures[cut], corners[:, cut]
        for _ in range(corners.shape[2] - 1):
            roots, measures, corners = np.tile(roots, 2), np.tile(measures / 2, 2), halves(corners)
        values = by_rule(corners, roots, measures)
        np.add.at(close.T, roots, values.T)
    return plain, close
