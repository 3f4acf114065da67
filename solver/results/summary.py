"""The numbers of a solution without its arrays: small enough to keep, print and send between machines."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from solver.results.norms import errors_against
from solver.results.points import PointValue
from solver.results.solution import Solution
from solver.spaces import Method
from solver.support import Progress, silent

# Rounding moves the least eigenvalue of a matrix with a unit diagonal by some 1e-15.
_RESOLVED = 1e13
BLURRED_CONDITION = "A condition number above 1e13 is blurred by rounding: it gives an order of magnitude at best."


@dataclass(frozen=True, kw_only=True)
class Summary:
    """Errors are L2 norms, None if there is nothing to compare with. Fluxes are integrals of σ·n, n pointing out."""

    method: Method
    dim: int
    cells: int
    h: float
    mean_size: float
    measure: float
    boundary_measure: float
    unknowns: int
    nonzeros: int
    integral_u: float
    min_u: float
    max_u: float
    min_at: tuple[float, ...]
    max_at: tuple[float, ...]
    points: tuple[PointValue, ...] = ()
    error_u: float | None
    error_sigma: float | None
    relative_error_u: float | None
    relative_error_sigma: float | None
    seconds: dict[str, float]  # mesh, assemble, solve, recover, errors
    linear_solver: str
    iterations: int | None
    residual: float
    fluxes: dict[str, float]  # by part of the boundary
    total_flux: float
    source: float
    notes: tuple[str, ...]
    error_energy: float | None = None  # ‖σ − σ_h‖_c
    error_bound: float | None = None  # on that, if it was asked for
    relative_error_bound: float | None = None  # over ‖σ_h‖_c
    bound_guaranteed: bool | None = None  # if not, a note says why
    condition: float | None = None  # of the scaled trace matrix, if it was asked for
    overruled: bool = False  # the run chose the default penalty, and this solve alone would choose another

    @property
    def penalty(self) -> str:
        return self.method.penalty_rule

    @property
    def penalty_factor(self) -> float:
        return self.method.penalty_factor

    @property
    def time(self) -> float:
        """The seconds that the method itself takes: without meshing and without measuring errors."""
        return self.seconds["assemble"] + self.seconds["solve"] + self.seconds["recover"]


def summarize(
    solution: Solution,
    mesh_seconds: float = 0.0,
    finer: Solution | None = None,
    progress: Progress = silent,
    *,
    points: Iterable[Sequence[float]] = (),
    bound: bool = False,
    condition: bool = False,
) -> Summary:
    """Errors are against `finer` if it is given. The time taken here counts as that of measuring errors."""
    start = time.perf_counter()
    mesh, balance = solution.mesh, solution.balance
    errors = errors_against(solution.fields, finer.fields, progress, solution.data) if finer else solution.errors
    extremes, values = solution.extremes, solution.at(points)
    found = solution.bound(progress) if bound else None
    conditioning = solution.find_condition(progress) if condition else None
    doubts = [
        *(found.doubts if found else ()),
        *([BLURRED_CONDITION] if conditioning and conditioning > _RESOLVED else ()),
    ]
    seconds = {"mesh": mesh_seconds + solution.shared_seconds, **solution.seconds}
    seconds["errors"] += time.perf_counter() - start
    return Summary(
        method=solution.method,
        dim=mesh.dim,
        cells=mesh.n_cells,
        h=mesh.h,
        mean_size=mesh.mean_size,
        measure=mesh.measure,
        boundary_measure=mesh.boundary_measure,
        unknowns=int(solution.unknowns),
        nonzeros=int(solution.nonzeros),
        integral_u=float(solution.integral_u),
        **vars(extremes),
        points=values,
        error_u=errors.u if errors else None,
        error_sigma=errors.sigma if errors else None,
        relative_error_u=errors.relative_u if errors else None,
        relative_error_sigma=errors.relative_sigma if errors else None,
        seconds=seconds,
        linear_solver=solution.linear.solver,
        iterations=solution.linear.iterations,
        residual=float(solution.linear.residual),
        fluxes=dict(balance.parts),
        total_flux=float(balance.total),
        source=float(balance.source),
        notes=tuple(dict.fromkeys((*mesh.notes, *solution.notes, *(errors.notes if errors else ()), *doubts))),
        error_energy=errors.energy if errors else None,
        error_bound=found.value if found else None,
        relative_error_bound=found.relative if found else None,
        bound_guaranteed=found.guaranteed if found else None,
        condition=conditioning,
    )
