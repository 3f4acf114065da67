"""The table of values at the pinned points, and of the least and the greatest u_h."""

import math
from collections.abc import Sequence

from edg_gui.export.table_formats import MISSING, Cell, Table, number
from edg_gui.model import BoardResult, Result, lettered, point_name
from solver.problem import cells_at
from solver.results import Solution
from solver.support import InputError

_U = Cell("u_h", "u", "$u_h$")
_EXACT = Cell("exact u", "exact_u", "exact $u$")
_INFINITE = "u is infinite at a point source, so u_h there grows as the mesh is refined."

_Points = Sequence[Sequence[float]]


def points_table(result: Result, points: _Points) -> Table:
    """A row for each point and method, then the extremes. A point outside the mesh has no values, and a note."""
    return _table([(solution.method.label, solution) for solution in result.solutions], points, result.notes)


def board_points_table(solved: BoardResult, points: _Points) -> Table:
    solutions = [(lettered(solve.panes), solve.result.solutions[0]) for solve in solved.solves]
    return _table([(f"{panes} {each.method.label}", each) for panes, each in solutions], points, solved.notes)


def _table(solutions: Sequence[tuple[str, Solution]], points: _Points, remarks: Sequence[str]) -> Table:
    axes = "xyz"[: max((solution.mesh.dim for _, solution in solutions), default=2)]
    exact = any(solution.data.exact for _, solution in solutions)
    rows, notes = [], []

    def padded(values: Sequence[float], form: str) -> list[Cell]:
        return [*(number(value, form) for value in values), *[MISSING] * len(axes)][: len(axes)]

    def numbers(solution: Solution, at: Sequence[float], u: float | None, sigma: Sequence[float] = ()) -> list[Cell]:
        true = [number(None if u is None else _exact(solution, at), ".7g")] * exact
        return [*padded(at, ".6g"), number(u, ".7g"), *true, *padded(sigma, ".5g")]

    for index, point in enumerate(points):
        for label, solution in solutions:
            try:
                (value,) = solution.at([point])
                rows.append([point_name(index), label, *numbers(solution, point, value.u, value.sigma)])
            except InputError as error:
                rows.append([point_name(index), label, *numbers(solution, point, None)])
                notes.append(f"{point_name(index)}: {error.cause}")
    rows += [["least", label, *numbers(s, s.extremes.min_at, s.extremes.min_u)] for label, s in solutions]
    rows += [["greatest", label, *numbers(s, s.extremes.max_at, s.extremes.max_u)] for label, s in solutions]
    notes += [_INFINITE for _, solution in solutions if solution.problem.source]
    sigmas = [Cell(f"σ_h,{axis}", f"sigma_{axis}", rf"$\sigma_{{h,{axis}}}$") for axis in axes]
    header = ["point", "method", *(Cell(axis, axis, f"${axis}$") for axis in axes), _U, *[_EXACT] * exact, *sigmas]
    return Table("Values at points", header, rows, [*dict.fromkeys(notes), *remarks], labels=2)


def _exact(solution: Solution, at: Sequence[float]) -> float | None:
    if solution.data.exact is None:
        return None
    point, cells, _ = cells_at(solution.mesh, at)
    value = float(solution.exact_u([point], cells[:1])[0])
    return value if math.isfinite(value) else None
