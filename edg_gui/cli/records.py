"""What `--json` prints. Users' scripts rely on these keys: add to them, but never rename one."""

from dataclasses import asdict, replace
from typing import Any

from edg_gui.model import AdaptRow, BoardResult, PaperRow
from solver.results import Summary, summarize
from solver.runs import Failure, StudyRow, SweepRow

_KEYS = (
    "dim", "cells", "h", "mean_size", "measure", "boundary_measure", "unknowns", "nonzeros", "integral_u",
    "error_u", "error_sigma", "relative_error_u", "relative_error_sigma", "seconds",
    "linear_solver", "iterations", "residual", "fluxes", "total_flux", "source", "notes",
    "min_u", "max_u", "min_at", "max_at", "error_energy",
)  # fmt: skip
_BOUND_KEYS = ("error_bound", "relative_error_bound", "bound_guaranteed")

Record = dict[str, Any]


def solve_record(summary: Summary, shortfall: str | None = None) -> Record:
    """The `shortfall` of adaptive refinement is one more note."""
    summary = replace(summary, notes=(*summary.notes, shortfall)) if shortfall else summary
    method = summary.method
    named = {"method": method.name, "k": method.k, "penalty": method.penalty_rule}
    named["penalty_factor"] = method.penalty_factor
    points = {"points": list(map(asdict, summary.points))} if summary.points else {}
    keys = _KEYS if summary.error_bound is None else (*_KEYS, *_BOUND_KEYS)
    condition = {} if summary.condition is None else {"condition": summary.condition}
    return named | {key: getattr(summary, key) for key in keys} | points | condition


def board_records(board: BoardResult, bound: bool, condition: bool) -> list[Record]:
    """One for each solve, with the panes that show it, counted from 1."""
    return [
        solve_record(
            summarize(solution, solve.result.mesh_seconds, bound=bound, condition=condition), solve.result.shortfall
        )
        | {"panes": [pane + 1 for pane in solve.panes]}
        for solve in board.solves
        for solution in solve.result.solutions
    ]


def study_record(row: StudyRow) -> Record:
    keys = ("n", "rate_u", "rate_sigma", "reference", *(() if row.error_bound is None else ("rate_bound",)))
    return solve_record(row) | {key: getattr(row, key) for key in keys}


def adapt_record(row: AdaptRow, shortfall: str | None) -> Record:
    return solve_record(row, shortfall) | {"step": row.step} | ({"uniform": True} if row.uniform else {})


def sweep_record(row: SweepRow | Failure) -> Record:
    if isinstance(row, Failure):
        return {"method": row.method.name, "k": row.method.k, "value": row.value, "error": row.error}
    return solve_record(row) | {"value": row.value}


def paper_record(row: PaperRow) -> Record:
    printed = {key: getattr(row, key) for key in ("printed_u", "printed_sigma", "printed_unknowns")}
    return {"mesh": row.mesh} | study_record(row.computed) | printed


def compared(first: Record, second: Record) -> Record:
    return first | {"compare": second}
