"""The tables of results, fluxes and the paper."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest

from edg_gui.export.bound_columns import with_bounds
from edg_gui.export.quantities import CONDITION_NOTE, QUANTITIES
from edg_gui.export.table_formats import MISSING, Cell, Table, count, number
from edg_gui.model import MESHES, PaperRow, Result, has_bounds
from solver.results import BLURRED_CONDITION, Balance, Summary, summarize
from solver.spaces import Method

_ERROR_U = Cell("‖u − u_h‖", "error_u", r"$\|u - u_h\|$")
_ERROR_SIGMA = Cell("‖σ − σ_h‖", "error_sigma", r"$\|\sigma - \sigma_h\|$")
_K, _N = (Cell(name, name, f"${name}$") for name in "kn")
_TIME = Cell("time (s)", "seconds")

# Below this many seconds, a time owes as much to whatever else the machine was doing as to the method.
_NOISE_SECONDS = 0.1

_Column = tuple[str, Callable[[Summary], float | None], str]  # heading, value, format ("" for a count)
_COUNTS: list[_Column] = [("unknowns", lambda s: s.unknowns, ""), ("nonzeros", lambda s: s.nonzeros, "")]
_ERRORS: list[_Column] = [
    (_ERROR_U, lambda s: s.error_u, ".3e"),
    (Cell("relative", "relative_error_u"), lambda s: s.relative_error_u, ".3e"),
    (_ERROR_SIGMA, lambda s: s.error_sigma, ".3e"),
    (Cell("relative", "relative_error_sigma"), lambda s: s.relative_error_sigma, ".3e"),
]
_INTEGRAL: list[_Column] = [(Cell("∫u_h", "integral_u", r"$\int u_h$"), lambda s: s.integral_u, ".7g")]
_TIMES: list[_Column] = [
    (Cell("assemble", "seconds_assemble"), lambda s: s.seconds["assemble"], ".3f"),
    (Cell("solve", "seconds_solve"), lambda s: s.seconds["solve"], ".3f"),
    (Cell("recover", "seconds_recover"), lambda s: s.seconds["recover"], ".3f"),
    (_TIME, lambda s: s.time, ".3f"),
]


def results_table(result: Result, awaiting_bounds: bool = False, *, condition: bool = False) -> Table:
    """A row for each method and, for two, a row with the ratios of the first to the second.

    It has the error bounds once they are known, and `condition` numbers on request.
    """
    mesh = result.mesh
    summaries = [
        summarize(solution, result.mesh_seconds, bound=has_bounds(result), condition=condition)
        for solution in result.solutions
    ]
    exact = any(summary.error_u is not None for summary in summaries)
    figures = [*_COUNTS, *(_ERRORS if exact else _INTEGRAL)]
    columns = [*figures, *_TIMES]
    notes = [*map(_solver_note, summaries)]
    rows = [[s.method.label, *(_cell(value(s), form) for _, value, form in columns)] for s in summaries]
    if len(summaries) == 2:
        first, second = summaries
        titles = [summary.method.variant.title for summary in summaries]
        label = " / ".join(titles if titles[0] != titles[1] else ("first", "second"))
        ratios = [number(_ratio(value(first), value(second)), "#.3g") for _, value, _ in figures]
        times = [number(_ratio(value(first), value(second), _NOISE_SECONDS), "#.3g") for _, value, _ in _TIMES]
        rows.append([label, *ratios, *times])
        if MISSING in times:
            notes.append(f"Times under {_NOISE_SECONDS} s are too noisy for a ratio.")
    title = f"Results on {mesh.n_cells:,} cells in {mesh.dim}D, h = {mesh.h:.4g}"
    table = Table(title, ["method", *(heading for heading, _, _ in columns)], rows, [*notes, *result.notes])
    table = replace(table, data=with_penalties(table, [summary.method for summary in summaries]))
    table = with_bounds(table, summaries, 1 + len(figures), awaiting_bounds)
    return _with_conditions(table, summaries) if condition else table


def _with_conditions(table: Table, summaries: Sequence[Summary]) -> Table:
    """Behind the counts, and in CSV behind the columns that scripts know."""
    cells = [QUANTITIES["condition"].cell(summary) for summary in summaries]
    cells += [number(_ratio(summaries[0].condition, summaries[-1].condition), "#.3g")] * (len(table.rows) - len(cells))

    def widened(narrow: Table, at: int) -> Table:
        lines = zip((narrow.header, *narrow.rows), ("condition", *cells), strict=True)
        header, *rows = ([*line[:at], cell, *line[at:]] for line, cell in lines)
        return replace(narrow, header=header, rows=rows)

    data = table.data or table
    blurred = [note for summary in summaries for note in summary.notes if note == BLURRED_CONDITION][:1]
    notes = [*table.notes, CONDITION_NOTE, *blurred]
    return replace(widened(table, 1 + len(_COUNTS)), notes=notes, data=widened(data, len(data.header)))


def flux_table(result: Result) -> Table:
    """The flux through each part of the boundary and the balance with the source, a column for each method."""
    balances = [solution.balance for solution in result.solutions]
    names = [*balances[0].parts, "whole boundary", "source ∫f", "boundary + source"] if balances else []
    rows = list(zip(names, *map(_flux_cells, balances), strict=True))
    note = "σ points up the gradient of u and n points outwards, so heat that leaves counts as negative."
    header = ["part", *(solution.method.label for solution in result.solutions)]
    penalties = penalty_notes(solution.method for solution in result.solutions)
    return Table("Flux ∫σ·n through the boundary", header, rows, [note, *penalties, *result.notes])


def _flux_cells(balance: Balance) -> list[Cell]:
    """A flux below the last digit of the largest is usually rounding error, so it gets two digits and not seven."""
    fluxes = [*balance.parts.values(), balance.total, balance.source]
    small = 1e-7 * max(map(abs, fluxes))
    return [
        *(number(flux, ".1e" if 0 < abs(flux) < small else ".7g") for flux in fluxes),
        number(balance.residual, ".1e"),
    ]


def paper_tables(rows: Iterable[PaperRow]) -> list[Table]:
    """Tables 1 to 3, each number beside the printed one, from the rows that there are so far."""
    ordered = sorted(rows, key=lambda row: (row.computed.method.k, row.computed.method.name, row.computed.level))
    tables = [
        _paper_errors(f"Table {i}: relative errors on {kind}", [row for row in ordered if row.mesh == kind])
        for i, kind in enumerate(MESHES, 1)
    ]
    counts = [
        [row.mesh, *_paper_labels(row), count(row.computed.unknowns), count(row.printed_unknowns), count(difference)]
        for row in sorted(ordered, key=lambda row: MESHES.index(row.mesh))
        for difference in [row.computed.unknowns - row.printed_unknowns]
    ]
    header = ["mesh", "method", _K, _N, "unknowns", "printed", "difference"]
    return [*tables, Table("Table 3: unknowns", header, counts, labels=2)]


def _paper_errors(title: str, rows: list[PaperRow]) -> Table:
    header: list[str] = ["method", _K, _N]
    for name, symbol in (("u", "u"), ("sigma", "σ")):
        header += [Cell(f"error of {symbol}", f"relative_error_{name}"), Cell("printed", f"printed_{name}")]
        header += [Cell("difference", f"difference_{name}"), Cell("rate", f"rate_{name}")]
    cells = [
        [
            *_paper_labels(row),
            *_beside_printed(row.computed.relative_error_u, row.printed_u, row.computed.rate_u),
            *_beside_printed(row.computed.relative_error_sigma, row.printed_sigma, row.computed.rate_sigma),
        ]
        for row in rows
    ]
    return Table(title, header, cells)


def _paper_labels(row: PaperRow) -> list[str]:
    return [row.computed.method.variant.title, count(row.computed.method.k), count(row.computed.n)]


def _beside_printed(error: float | None, printed: float, rate: float | None) -> list[Cell]:
    difference = None if error is None else error / printed - 1
    return [number(error), number(printed), number(difference, "+.2%"), number(rate, ".2f")]


def _cell(value: float | None, form: str) -> Cell:
    if value is None:
        return MISSING
    return number(value, form) if form else count(int(value))


def _ratio(first: float | None, second: float | None, least: float = 0.0) -> float | None:
    return first / second if first is not None and second and min(abs(first), abs(second)) >= least else None


def full_label(method: Method) -> str:
    """The label with the penalty, even if that is the usual one."""
    return f"{method.variant.title}, k = {method.k}, {method.penalty_label} penalty"


def _solver_note(summary: Summary) -> str:
    iterations = f", {summary.iterations} iterations" if summary.iterations else ""
    return f"{full_label(summary.method)}: {summary.linear_solver}{iterations}, residual {summary.residual:.1e}."


def penalty_notes(methods: Iterable[Method]) -> list[str]:
    """A label leaves out a method's usual penalty, but a table that is published must name it."""
    named = dict.fromkeys(f"{method.variant.title} with the {method.penalty_label} penalty" for method in methods)
    return ["; ".join(named) + "."] if named else []


def with_penalties(table: Table, methods: Sequence[Method]) -> Table:
    """With the penalty of each row's method in two more columns. A row of ratios has none."""
    named = [[method.penalty_rule, number(method.penalty_factor, "g")] for method in methods]
    rows = [[*row, *more] for row, more in zip_longest(table.rows, named, fillvalue=[MISSING, MISSING])]
    return replace(table, header=[*table.header, "penalty", "penalty_factor"], rows=rows)
