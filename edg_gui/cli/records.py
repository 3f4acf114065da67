"""What `--json` prints. Users' scripts rely on these keys: add to them, but never rename one."""

from typing import Any

from edg_gui.model import PaperRow
from solver.results import Summary
from solver.runs import StudyRow

_KEYS = (
    "dim", "cells", "h", "mean_size", "measure", "boundary_measure", "unknowns", "nonzeros", "integral_u",
    "error_u", "error_sigma", "relative_error_u", "relative_error_sigma", "seconds",
    "linear_solver", "iterations", "residual", "fluxes", "total_flux", "source", "notes",
)  # fmt: skip

Record = dict[str, Any]


def solve_record(summary: Summary) -> Record:
    method = summary.method
    named = {"method": method.name, "k": method.k, "penalty": method.penalty_rule}
    named["penalty_factor"] = method.penalty_factor
    return named | {key: getattr(summary, key) for key in _KEYS}


def study_record(row: StudyRow) -> Record:
    return solve_record(row) | {key: getattr(row, key) for key in ("n", "rate_u", "rate_sigma", "reference")}


def paper_record(row: PaperRow) -> Record:
    printed = {key: getattr(row, key) for key in ("printed_u", "printed_sigma", "printed_unknowns")}
    return {"mesh": row.mesh} | study_record(row.computed) | printed


def compared(first: Record, second: Record) -> Record:
    return first | {"compare": second}
