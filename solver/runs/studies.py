"""Convergence studies: one problem on a sequence of meshes, here or on any executor."""

import math
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import dataclass

from solver.mesh import Mesh, MeshSpec
from solver.problem import Data, Problem
from solver.results import Solution, Summary, summarize
from solver.runs.finer_solution import reference_solution
from solver.runs.solving import solve_as_decided
from solver.scheme import with_default_penalty
from solver.spaces import Method
from solver.support import InputError, Progress, silent

# Relative errors below this are rounding, and have no rate.
_ROUNDING = 1e-13
# A mesh of fewer cells is made before a report of progress could be read.
_QUICK_CELLS = 1000


@dataclass(frozen=True, kw_only=True)
class StudyRow(Summary):
    """One method on the mesh at index `level`. Rates refer to the level before, and to the mean cell size."""

    level: int
    spec: MeshSpec | None  # None if the mesh was given ready-made
    rate_u: float | None
    rate_sigma: float | None
    reference: str | None  # the finer solution that errors are taken against; None for the exact one

    @property
    def n(self) -> int | None:
        """Cells a side, or the number of refinements of a mesh from a file."""
        if self.spec is None:
            return None
        return self.spec.refine if self.spec.file else self.spec.n


def study(
    meshes: Sequence[MeshSpec | Mesh],
    problem: Problem,
    methods: Method | Sequence[Method],
    *,
    executor: Executor | None = None,
    progress: Progress = silent,
) -> Iterator[StudyRow]:
    """Solve `problem` on each mesh by each method, and yield the rows in that order as they finish.

    Without an exact solution, errors are taken against one finer than all of these, which is solved first.
    """
    methods = list(dict.fromkeys([methods] if isinstance(methods, Method) else methods))
    _check(meshes, methods)
    methods = _decided(meshes, problem, methods, progress)
    finer = None if problem.exact is not None else reference_solution(meshes, problem, methods, progress)
    reference = f"{finer.method.label}, on {finer.mesh.n_cells:,} cells" if finer else None
    if executor is None:
        summaries = _one_by_one(meshes, problem, methods, finer, progress)
    else:
        summaries = _on_executor(executor, meshes, problem, methods, finer, progress)
    coarser: dict[Method, Summary] = {}
    for level, summary in summaries:
        mesh = meshes[level]
        rate_u, rate_sigma = _rates(coarser.get(summary.method), summary)
        coarser[summary.method] = summary
        spec = mesh if isinstance(mesh, MeshSpec) else None
        yield StudyRow(
            **vars(summary), level=level, spec=spec, rate_u=rate_u, rate_sigma=rate_sigma, reference=reference
        )


def _check(meshes: Sequence[MeshSpec | Mesh], methods: list[Method]) -> None:
    """Refuse at once what would otherwise fail at a late level."""
    if not meshes or not methods:
        raise InputError("a study needs at least one mesh and one method.", "study")
    for mesh in meshes:
        if isinstance(mesh, MeshSpec):
            mesh.check()
        for method in methods:
            method.check(mesh.dim or 2)


def _decided(
    meshes: Sequence[MeshSpec | Mesh], problem: Problem, methods: list[Method], progress: Progress
) -> list[Method]:
    """The methods with one default penalty for all levels, from the first mesh and all that are ready-made."""
    first = meshes[0]
    quick = isinstance(first, MeshSpec) and 0 < first.estimated_cells < _QUICK_CELLS
    known = [
        _built(first, problem, silent if quick else progress)[0],
        *(mesh for mesh in meshes[1:] if isinstance(mesh, Mesh)),
    ]
    data = [Data(mesh, problem) for mesh in known]
    return [with_default_penalty(method, *data) for method in methods]


def _one_by_one(
    meshes: Sequence[MeshSpec | Mesh],
    problem: Problem,
    methods: list[Method],
    finer: Solution | None,
    progress: Progress,
) -> Iterator[tuple[int, Summary]]:
    def reporter(done: int, title: str) -> Progress:
        return lambda stage, _: progress(f"{title}: {stage.lower()}", done / (len(meshes) * len(methods)))

    for level, source in enumerate(meshes):
        title = f"Level {level + 1} of {len(meshes)}"
        mesh, seconds = _built(source, problem, reporter(level * len(methods), title))
        for done, method in enumerate(methods, level * len(methods)):
            yield level, _measure(mesh, seconds, problem, method, finer, reporter(done, f"{title}, {method.label}"))


def _on_executor(
    executor: Executor,
    meshes: Sequence[MeshSpec | Mesh],
    problem: Problem,
    methods: list[Method],
    finer: Solution | None,
    progress: Progress,
) -> Iterator[tuple[int, Summary]]:
    jobs: list[tuple[int, Future[Summary]]] = []
    try:
        for level, source in enumerate(meshes):
            # Another machine can generate a mesh, but it need not see this one's files.
            mesh, seconds = (
                _built(source, problem, progress) if isinstance(source, MeshSpec) and source.file else (source, 0.0)
            )
            jobs += [(level, executor.submit(_measure, mesh, seconds, problem, method, finer)) for method in methods]
        for level, job in jobs:
            while not job.done():
                done = sum(other.done() for _, other in jobs)
                progress(f"{done} of {len(jobs)} solved", done / len(jobs))
                wait([job], timeout=0.1)
            yield level, job.result()
    finally:
        for _, job in jobs:
            job.cancel()


def _built(source: MeshSpec | Mesh, problem: Problem, progress: Progress) -> tuple[Mesh, float]:
    start = time.perf_counter()
    mesh = source.build(progress, problem=problem) if isinstance(source, MeshSpec) else source
    return mesh, time.perf_counter() - start


def _measure(
    source: MeshSpec | Mesh,
    earlier_seconds: float,
    problem: Problem,
    method: Method,
    finer: Solution | None,
    progress: Progress = silent,
) -> Summary:
    mesh, seconds = _built(source, problem, progress)
    solution = solve_as_decided(mesh, problem, method, progress=progress)
    return summarize(solution, earlier_seconds + seconds, finer, progress)


def _rates(coarse: Summary | None, fine: Summary) -> tuple[float | None, float | None]:
    if coarse is None or math.isclose(coarse.mean_size, fine.mean_size):
        return None, None

    def rate(before: float | None, after: float | None, relative: float | None) -> float | None:
        if not before or not after or (relative is not None and relative < _ROUNDING):
            return None
        return math.log(before / after) / math.log(coarse.mean_size / fine.mean_size)

    return (
        rate(coarse.error_u, fine.error_u, fine.relative_error_u),
        rate(coarse.error_sigma, fine.error_sigma, fine.relative_error_sigma),
    )
