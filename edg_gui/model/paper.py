"""Tables 1 to 3 of the paper, computed again."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from edg_gui.locations import RESOURCES
from edg_gui.model.case import PAPER_PROBLEM
from solver.mesh import MeshSpec
from solver.problem import Problem
from solver.runs import StudyRow, study
from solver.spaces import Method
from solver.support import Progress, silent

CITATION = (
    "Xiao Zhang, Xiaoping Xie and Shiquan Zhang, "
    "An Optimal Embedded Discontinuous Galerkin Method for Second-Order Elliptic Problems."
)

EXPLANATION = """\
The problem is u = sin πx sin πy on the unit square, with c = 1 + x²y². The paper's text alone does not give its tables:

• Its errors are relative: divided by ‖u‖ = 0.5 and ‖σ‖ = 2.0454185. They come from the penalty 1/h_F of each face, \
not from the 1/h_T of the text.
• Table 1: with each square cut from lower left to upper right, all 60 errors agree within 0.05%.
• Table 2: the picture of its mesh is missing. On the grid with y += (1 − |2y − 1|)(2x − 1)/4, k = 0 agrees within \
0.07% and k = 1 within 1.2%. For k = 2, u is about 3% and σ about 14% above the printed values (1% at n = 4). The \
printed σ error at n = 16, 1.729e-4, is below the 1.929e-4 of the best quadratic approximation on this mesh, so it \
cannot be an exactly integrated norm there.
• Table 3: "3936" is a misprint for 3969 = 63². Every other count agrees."""

MESHES = ("triangles", "trapezoids")
LEVELS = (4, 8, 16, 32, 64)
TABLES_PENALTY = "face"
METHODS = tuple(Method(name, k, TABLES_PENALTY) for k in (0, 1, 2) for name in ("edg", "hdg"))
ROW_COUNT = len(MESHES) * len(LEVELS) * len(METHODS)


@dataclass(frozen=True)
class PaperRow:
    """One method on one mesh: what was `computed`, beside the relative errors and the count that the paper prints."""

    mesh: str
    computed: StudyRow
    printed_u: float
    printed_sigma: float
    printed_unknowns: int


@cache
def _printed() -> dict[tuple[str, str, int, int], dict[str, str]]:
    with (RESOURCES / "paper_tables.csv").open(encoding="utf-8", newline="") as file:
        return {(row["mesh"], row["method"], int(row["k"]), int(row["n"])): row for row in csv.DictReader(file)}


def printed_error(mesh: MeshSpec, problem: Problem, method: Method) -> float | None:
    """The relative error of u that the paper prints for this mesh, problem, method and degree, if it prints one."""
    plain = MeshSpec(mesh.kind, mesh.n)
    # These have no effect on an undistorted grid.
    given = replace(mesh, seed=plain.seed, lloyd=plain.lloyd, merge_points=plain.merge_points)
    if problem != PAPER_PROBLEM or given != plain:
        return None
    row = _printed().get((mesh.kind, method.name, method.k, mesh.n))
    return float(row["printed_u"]) if row else None


def reproduce(progress: Progress = silent) -> Iterator[PaperRow]:
    """All `ROW_COUNT` rows, the quick ones of each table first."""

    def reporter(table: int) -> Progress:
        return lambda stage, fraction: progress(f"Table {table + 1}. {stage}", (table + fraction) / len(MESHES))

    for table, kind in enumerate(MESHES):
        for row in study([MeshSpec(kind, n) for n in LEVELS], PAPER_PROBLEM, METHODS, progress=reporter(table)):
            old = _printed()[kind, row.method.name, row.method.k, LEVELS[row.level]]
            yield PaperRow(
                kind, row, float(old["printed_u"]), float(old["printed_sigma"]), int(old["printed_unknowns"])
            )
