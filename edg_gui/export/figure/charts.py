"""The graphs of a study, an adaptive run and a sweep, as plain data."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from edg_gui.export.quantities import AGAINST_FINER, NEED_EXACT, QUANTITIES, Quantity, literal, quantities_of
from edg_gui.export.run_tables import curve_names, curve_of, run_notes
from edg_gui.model import AdaptRow, Case, Row, short_key
from solver.runs import Failure, StudyRow
from solver.spaces import Method
from solver.support import Floats, InputError, unknown

_ABSCISSAS = {"h": "mean_size", "unknowns": "unknowns", "time": "seconds"}
_HEADINGS = {"error_u": "error of $u_h$", "error_sigma": r"error of $\sigma_h$"}
_LOG_SPAN = 10  # numbers that differ by this factor get a logarithmic axis


@dataclass(frozen=True)
class Look:
    """Places in the lists of colours, markers and dashes; None is the text's ink, no marker, no line.

    Colour only repeats what markers and dashes say, so that a plot can be read in grey.
    """

    color: int | None
    marker: int | None
    dashes: int | None
    hollow: bool = False


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    look: Look
    points: Floats  # (n, 2); nan breaks the line
    order: int | None = None  # of convergence, in theory


@dataclass(frozen=True, eq=False)
class Graph:
    result: str  # the name of what it shows
    heading: str
    names: tuple[str, str]  # of the axes
    logs: tuple[bool, bool]
    curves: tuple[Curve, ...]
    per_order: float = 0.0  # the slope that order 1 has here


@dataclass(frozen=True, eq=False)
class Chart:
    """`graphs` side by side with one `legend`, and the `notes` on their numbers."""

    graphs: tuple[Graph, ...]
    legend: tuple[tuple[str, Look], ...]
    notes: tuple[str, ...]

    def graph_of(self, result: str) -> Graph:
        """That of this result, or else the first."""
        return next((graph for graph in self.graphs if graph.result == result), self.graphs[0])


def chart_of(case: Case, rows: Sequence[Row], *, penalty: bool = True) -> Chart:
    """The chart of a run's `rows`, of which there is at least one, as `case` wants it.

    The legend names an unusual `penalty`, unless a table beside it does.
    """
    curves: dict[Hashable, list[Any]] = {}
    for row in rows:
        curves.setdefault(curve_of(row), []).append(row)
    names = curve_names(rows, penalty=penalty)
    named = [(names[curve], own) for curve, own in curves.items()]
    if isinstance(rows[0], StudyRow):
        graphs, legend = _study(named, case.study.against)
    elif isinstance(rows[0], AdaptRow):
        graphs, legend = _adaptive(sorted(named, key=lambda pair: pair[1][0].uniform))
    else:
        graphs, legend = _sweep(named, case)
    return Chart(tuple(graphs), tuple(legend), tuple(run_notes(rows, case.sweep.vary)))


_Named = list[tuple[str, list[Any]]]
_Parts = tuple[list[Graph], list[tuple[str, Look]]]


def _study(named: _Named, against: str) -> _Parts:
    """Dashes tell methods apart, and markers degrees. With several of both, the legend lists each once."""
    first = named[0][1][0]
    degrees = sorted({rows[0].method.k for _, rows in named})
    families = [name.replace(f", k = {rows[0].method.k}", "") for name, rows in named]
    distinct = list(dict.fromkeys(families))
    looks = []
    for family, (_, rows) in zip(map(distinct.index, families), named, strict=True):
        shade = degrees.index(rows[0].method.k) if len(degrees) > 1 else family
        looks.append(Look(shade, shade, family, family % 2 == 1))
    legend = [(name, look) for (name, _), look in zip(named, looks, strict=True)]
    if len(distinct) > 1 and len(degrees) > 1:
        legend = [(name, Look(None, 0, i, i % 2 == 1)) for i, name in enumerate(distinct)]
        legend += [(f"k = {k}", Look(i, i, None)) for i, k in enumerate(degrees)]
    x, graphs = QUANTITIES[_ABSCISSAS[against]], []
    found = [name for name in ("error_u", "error_sigma", "error_bound", "condition") if _has(named, QUANTITIES[name])]
    for name in found[-2:] or ["error_u"]:
        y = AGAINST_FINER.get(name, QUANTITIES[name]) if first.reference else QUANTITIES[name]
        curves = tuple(
            Curve(label, look, _points(rows, x, y), _order(rows[0].method, name))
            for (label, rows), look in zip(named, looks, strict=True)
        )
        per_order = {"h": 1.0, "unknowns": -1 / first.dim, "time": 0.0}[against]
        graphs.append(Graph(name, _heading(y), (x.math, y.math), (True, True), curves, per_order))
    return graphs, legend


def _order(method: Method, result: str) -> int | None:
    of_u, of_sigma = method.rates
    return {"error_u": of_u, "condition": None}.get(result, of_sigma)


def _adaptive(named: _Named) -> _Parts:
    """One plot, with each curve's bound dashed above its error."""
    x, error, bound = (QUANTITIES[name] for name in ("unknowns", "error_energy", "error_bound"))
    exact, curves, legend = _has(named, error), [], []
    for index, (label, rows) in enumerate(named):
        order = None if rows[0].uniform else rows[0].method.rates[1]
        solid = Look(index, index, 0)
        short = "uniform" if len(named) == 2 else f"{rows[0].method.variant.title}, uniform"
        legend.append((short if rows[0].uniform else label, solid))
        curves.append(Curve(label, solid, _points(rows, x, error if exact else bound), order))
        if exact:
            curves.append(
                Curve(f"{label}: bound", replace(solid, dashes=1, hollow=True), _points(rows, x, bound), order)
            )
    sure = all(row.bound_guaranteed for _, rows in named for row in rows)
    legend += [("bound" if sure else "estimate", Look(None, 0, 1, True))] if exact else []
    y = error.math if exact else f"{'bound on' if sure else 'estimate of'} {error.math}"
    return [Graph("error_bound", "", (x.math, y), (True, True), tuple(curves), -1 / named[0][1][0].dim)], legend


def _sweep(named: _Named, case: Case) -> _Parts:
    rows = [row for _, own in named for row in own]
    known, graphs = quantities_of(rows), []
    looks = [Look(index, index, index, index % 2 == 1) for index in range(len(named))]
    values = np.array([row.value for row in rows], dtype=float)
    if all(isinstance(row, Failure) for row in rows):
        raise InputError(f"no value could be solved. {rows[0].error}", "sweep")
    for name in case.swept_results:
        if name not in known:
            raise InputError(unknown("result", name, known), "sweep.plot")
        if name in NEED_EXACT and case.problem.exact is None:
            raise InputError(f"{name} needs an exact solution. Plot error_bound instead.", "sweep.plot")
        y = known[name]
        curves = tuple(
            Curve(label, look, np.array(sorted((row.value, _number(y, row)) for row in own), dtype=float))
            for (label, own), look in zip(named, looks, strict=True)
        )
        heights = np.concatenate([curve.points[:, 1] for curve in curves])
        logs = _is_geometric(values), y.log and _spans_decades(heights, _LOG_SPAN / 3)
        graphs.append(Graph(name, _heading(y), (_abscissa(case.sweep.vary), y.math), logs, curves))
    return graphs, [(label, look) for (label, _), look in zip(named, looks, strict=True)]


def _abscissa(key: str) -> str:
    name = short_key(key)
    return f"${name}$" if len(name) == 1 and name.isascii() else literal(name)


def _is_geometric(values: Floats) -> bool:
    """Whether a logarithmic axis spaces the values more evenly than a linear one."""
    if not _spans_decades(distinct := np.unique(values), _LOG_SPAN / 2):
        return False
    linear, log = (np.diff(each).max() / np.ptp(each) for each in (distinct, np.log(distinct)))
    return bool(log < linear)


def _spans_decades(numbers: Floats, factor: float) -> bool:
    known = numbers[np.isfinite(numbers)]
    return bool(len(known) and known.min() > 0 and known.max() >= factor * known.min())


def _has(named: _Named, quantity: Quantity) -> bool:
    return any(quantity.of(row) is not None for _, rows in named for row in rows)


def _heading(quantity: Quantity) -> str:
    return _HEADINGS.get(quantity.name, literal(quantity.title[:1].lower() + quantity.title[1:]))


def _number(quantity: Quantity, row: Row) -> float:
    return np.nan if (value := quantity.of(row)) is None else value


def _points(rows: list[Row], x: Quantity, y: Quantity) -> Floats:
    """An exact zero, or a mesh with no free unknown, has no place on a logarithmic axis."""
    points = np.array([(_number(x, row), _number(y, row)) for row in rows], dtype=float)
    return points[(points > 0).all(axis=1)]
