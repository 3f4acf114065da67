"""The rows of the adaptive run that a case describes, and of uniform refinement beside it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

from edg_gui.model.case import Case
from edg_gui.model.result import Result, adapted, solve_case
from solver.mesh import Mesh
from solver.mesh.editing import refine_fitted
from solver.results import Summary, summarize
from solver.runs import solve_as_decided
from solver.support import InputError, Progress, silent


@dataclass(frozen=True, kw_only=True)
class AdaptRow(Summary):
    """One method after `step` refinements, of the worst cells or `uniform`."""

    step: int
    uniform: bool = False


def run_adapt(
    case: Case,
    previous: Result | None = None,
    known: Sequence[AdaptRow] = (),
    progress: Progress = silent,
    *,
    uniform: bool = False,
    reached: Callable[[Result], object] = lambda result: None,
) -> Iterator[AdaptRow]:
    """Every method on each of the first one's meshes, each of which then goes to `reached`.

    The steps of `previous` and the `known` rows, which must be of this run, are not computed again.
    """
    rivals = {row.step: row for row in known if row.method == case.compare and not row.uniform}
    ladder: Iterator[AdaptRow] | None = None
    coarse = None
    for result in adapted(case, previous, progress):
        assert result.step is not None
        step, (first,) = result.step.step, result.step.summaries
        yield AdaptRow(**vars(first), step=step)
        if case.compare not in (None, case.method):
            if step not in rivals:
                result = solve_case(result.case, result, progress)
                summary = summarize(result.solutions[1], result.mesh_seconds, progress=progress, bound=True)
                rivals[step] = AdaptRow(**vars(summary), step=step)
            yield rivals[step]
        reached(result)
        if uniform and step == 0:
            coarse = AdaptRow(**vars(first), step=0, uniform=True)
            ladder = _uniformly(case, result.mesh, coarse, [row for row in known if row.uniform], progress)
            yield coarse
        # The next level has 2^d times the unknowns: it is due when the adaptive run is half way there.
        while ladder and coarse and max(coarse.unknowns, 1) * 2 ** (first.dim / 2) <= first.unknowns:
            if coarse := next(ladder, None):
                yield coarse


def _uniformly(case: Case, mesh: Mesh, row: AdaptRow, known: list[AdaptRow], progress: Progress) -> Iterator[AdaptRow]:
    """The levels after `row`, for as long as they fit in the memory."""

    def report(stage: str, fraction: float) -> None:
        progress(f"Uniform refinement: {stage.lower()}", fraction)

    yield from known[1:]
    with suppress(InputError, MemoryError):
        for level in count(1):
            mesh = refine_fitted(mesh, case.problem, progress=report)
            if level >= len(known):
                solution = solve_as_decided(mesh, case.problem, row.method, progress=report)
                yield AdaptRow(**vars(summarize(solution, progress=report, bound=True)), step=level, uniform=True)
