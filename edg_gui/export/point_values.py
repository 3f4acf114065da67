"""The table of values at the pinned points, and of the least and the greatest u_h."""

from collections.abc import Sequence

from edg_gui.export.table_formats import MISSING, Cell, Table, number
from edg_gui.model import Result, point_name
from solver.problem import cells_at
from solver.results import Solution
from solver.support import InputError

_U = Cell("u_h", "u", "$u_h$")
_EXACT = Cell("exact u", "exact_u", "exact $u$")


def points_table(result: Result, points: Sequence[Sequence[float]]) -> Table:
    """A row for each point and method, then the extremes. A point outside the mesh has no values, and a note."""
    dim, exact = result.mesh.dim, result.case.problem.exact is not None
    axes, rows, notes = "xyz"[:dim], [], []

    def add(name: str, solution: Solution, at: Sequence[float], u: float | None, sigma: Sequence[float] = ()) -> None:
        true = [number(_exact(solution, at) if u is not None else None, ".7g")] * exact
        fluxes = [number(each, ".5g") for each in sigma] or [MISSING] * dim
        place = [*(number(x, ".6g") for x in at), MISSING][:dim]
        rows.append([name, solution.method.label, *place, number(u, ".7g"), *true, *fluxes])

    for index, point in enumerate(points):
        for solution in result.solutions:
            try:
                (value,) = solution.at([point])
                add(point_name(index), solution, point, value.u, value.sigma)
            except InputError as error:
                add(point_name(index), solution, point, None)
                notes.append(f"{point_name(index)}: {error.cause}")
    for solution in result.solutions:
        add("least", solution, solution.extremes.min_at, solution.extremes.min_u)
    for solution in result.solutions:
        add("greatest", solution, solution.extremes.max_at, solution.extremes.max_u)
    if result.case.problem.source:
        notes.append("u is infinite at a point source, so u_h there grows as the mesh is refined.")
    sigmas = [Cell(f"σ_h,{axis}", f"sigma_{axis}", rf"$\sigma_{{h,{axis}}}$") for axis in axes]
    header = ["point", "method", *(Cell(axis, axis, f"${axis}$") for axis in axes), _U, *[_EXACT] * exact, *sigmas]
    return Table("Values at points", header, rows, [*dict.fromkeys(notes), *result.notes], labels=2)


def _exact(solution: Solution, at: Sequence[float]) -> float | None:
    point, cells, _ = cells_at(solution.mesh, at)
    value = float(solution.exact_u([point], cells[:1])[0])
    return value if abs(value) < float("inf") else None
