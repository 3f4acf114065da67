"""The tables of results, fluxes, studies and the paper."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from edg_gui.export.table_formats import MISSING, Cell, Table, count, number, to_csv, to_latex, to_text
from edg_gui.model.paper import MESHES, PaperRow
from edg_gui.model.result import Result
from solver.balance import Balance
from solver.studies import StudyRow
from solver.summary import Summary, summarize

__all__ = [
    "Cell", "Table", "flux_table", "paper_tables", "results_table", "study_table", "to_csv", "to_latex", "to_text",
]  # fmt: skip

_ERROR_U = Cell("‖u − u_h‖", "error_u", r"$\|u - u_h\|$")
_ERROR_SIGMA = Cell("‖σ − σ_h‖", "error_sigma", r"$\|\sigma - \sigma_h\|$")
_REFERENCE_U = Cell("‖u_ref − u_h‖", "error_u_against_finer", r"$\|u_\mathrm{ref} - u_h\|$")
_REFERENCE_SIGMA = Cell("‖σ_ref − σ_h‖", "error_sigma_against_finer", r"$\|\sigma_\mathrm{ref} - \sigma_h\|$")
_RATE_U, _RATE_SIGMA = Cell("rate", "rate_u"), Cell("rate", "rate_sigma")
_K, _N, _H = (Cell(name, name, f"${name}$") for name in "knh")
_TIME = Cell("time (s)", "seconds")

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


def results_table(result: Result) -> Table:
    """A row for each method and, for two, a row with the ratios of the first to the second."""
    mesh = result.mesh
    summaries = [summarize(solution, result.mesh_seconds) for solution in result.solutions]
    exact = any(summary.error_u is not None for summary in summaries)
    columns = [*_COUNTS, *(_ERRORS if exact else _INTEGRAL), *_TIMES]
    rows = [[s.method.label, *(_cell(value(s), form) for _, value, form in columns)] for s in summaries]
    if len(summaries) == 2:
        first, second = summaries
        titles = [summary.method.variant.title for summary in summaries]
        label = " / ".join(titles if titles[0] != titles[1] else ("first", "second"))
        rows.append([label, *(number(_ratio(value(first), value(second)), "#.3g") for _, value, _ in columns)])
    notes = [*map(_solver_note, summaries), *_notes(summaries)]
    title = f"Results on {mesh.n_cells:,} cells in {mesh.dim}D, h = {mesh.h:.4g}"
    return Table(title, ["method", *(heading for heading, _, _ in columns)], rows, notes)


def flux_table(result: Result) -> Table:
    """The flux through each part of the boundary and the balance with the source, a column for each method."""
    balances = [solution.balance for solution in result.solutions]
    names = [*balances[0].parts, "whole boundary", "source ∫f", "boundary + source"] if balances else []
    rows = list(zip(names, *map(_flux_cells, balances), strict=True))
    note = "σ points up the gradient of u and n points outwards, so heat that leaves counts as negative."
    header = ["part", *(solution.method.label for solution in result.solutions)]
    return Table("Flux ∫σ·n through the boundary", header, rows, [note])


def _flux_cells(balance: Balance) -> list[Cell]:
    """A flux below the last digit of the largest is usually rounding error, so it gets two digits and not seven."""
    fluxes = [*balance.parts.values(), balance.total, balance.source]
    small = 1e-7 * max(map(abs, fluxes))
    return [
        *(number(flux, ".1e" if 0 < abs(flux) < small else ".7g") for flux in fluxes),
        number(balance.residual, ".1e"),
    ]


def by_method(rows: Iterable[StudyRow]) -> list[StudyRow]:
    """The rows of a study in the order of its table: each method's levels together."""
    listed = list(rows)
    methods = list(dict.fromkeys(row.method for row in listed))
    return sorted(listed, key=lambda row: (methods.index(row.method), row.level))


def study_table(rows: Iterable[StudyRow]) -> Table:
    """Errors and rates, in the order of `by_method`."""
    ordered = by_method(rows)
    reference = next((row.reference for row in ordered if row.reference), None)
    files = {row.spec.file for row in ordered if row.spec and row.spec.file}
    error_u, error_sigma = (_REFERENCE_U, _REFERENCE_SIGMA) if reference else (_ERROR_U, _ERROR_SIGMA)
    level = "file" if len(files) > 1 else "refined" if files else _N
    header = ["method", level, "cells", _H, "unknowns", error_u, _RATE_U, error_sigma, _RATE_SIGMA, _TIME]
    cells = [_study_cells(row, by_file=len(files) > 1) for row in ordered]
    notes = ["Errors are absolute L2 norms; rates refer to the mean cell size."]
    if reference:
        notes.append(f"There is no exact solution: errors are against a finer solution ({reference}).")
    return Table("Convergence", header, cells, [*notes, *_notes(ordered)])


def _study_cells(row: StudyRow, *, by_file: bool) -> list[str]:
    level = Path(row.spec.file).name if by_file and row.spec and row.spec.file else count(row.n)
    sizes = [count(row.cells), number(row.h, "#.3g"), count(row.unknowns)]
    errors = [number(row.error_u), number(row.rate_u, ".2f"), number(row.error_sigma), number(row.rate_sigma, ".2f")]
    return [row.method.label, level, *sizes, *errors, number(row.time, ".3f")]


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


def _ratio(first: float | None, second: float | None) -> float | None:
    return first / second if first is not None and second else None


def _solver_note(summary: Summary) -> str:
    iterations = f", {summary.iterations} iterations" if summary.iterations else ""
    return f"{summary.method.label}: {summary.linear_solver}{iterations}, residual {summary.residual:.1e}."


def _notes(summaries: Sequence[Summary]) -> list[str]:
    return list(dict.fromkeys(note for summary in summaries for note in summary.notes))
