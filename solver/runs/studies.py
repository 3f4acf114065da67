"""Convergence studies: one problem on a sequence of meshes, here or on any executor."""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

from solver.mesh import Mesh, MeshSpec
from solver.problem import Data, Problem
from solver.results import Summary, summarize
from solver.runs.batch import Trial, outcomes
from solver.runs.finer_solution import reference_solution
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
    rate_bound: float | None = None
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
    bound: bool = False,
    condition: bool = False,
    executor: Executor | None = None,
    progress: Progress = silent,
) -> Iterator[StudyRow]:
    """Solve `problem` on each mesh by each method, and yield the rows in that order as they finish.

    Without an exact solution, errors are taken against one finer than all of these, which is solved first; with
    `bound`, the error bound takes its place. `condition` asks for condition numbers.
    """
    methods = list(dict.fromkeys([methods] if isinstance(methods, Method) else methods))
    _check(meshes, methods)
    methods = _decided(meshes, problem, methods, progress)
    finer = None if bound or problem.exact is not None else reference_solution(meshes, problem, methods, progress)
    reference = f"{finer.method.label}, on {finer.mesh.n_cells:,} cells" if finer else None
    places = list(product(range(len(meshes)), methods))
    trials = [Trial(meshes[level], problem, method) for level, method in places]
    titles = [f"Level {level + 1} of {len(meshes)}, {method.label}" for level, method in places]
    summarizer = partial(summarize, finer=finer, bound=bound, condition=condition)
    coarser: dict[Method, Summary] = {}
    with closing(outcomes(trials, titles, summarizer, executor, progress)) as summaries:
        for (level, method), summary in zip(places, summaries, strict=True):
            if isinstance(summary, InputError):
                raise summary
            rates, coarser[method] = _rates(coarser.get(method), summary), summary
            spec = mesh if isinstance(mesh := meshes[level], MeshSpec) else None
            yield StudyRow(**vars(summary), **rates, level=level, spec=spec, reference=reference)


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
    built = first.build(silent if quick else progress, problem=problem) if isinstance(first, MeshSpec) else first
    known = [built, *(mesh for mesh in meshes[1:] if isinstance(mesh, Mesh))]
    data = [Data(mesh, problem) for mesh in known]
    return [with_default_penalty(method, *data) for method in methods]


def _rates(coarse: Summary | None, fine: Summary) -> dict[str, Any]:
    def rate(error: str) -> float | None:
        if coarse is None or math.isclose(coarse.mean_size, fine.mean_size):
            return None
        before, after, relative = getattr(coarse, error), getattr(fine, error), getattr(fine, f"relative_{error}")
        if not before or not after or (relative is not None and relative < _ROUNDING):
            return None
        return math.log(before / after) / math.log(coarse.mean_size / fine.mean_size)

    return {f"rate_{name}": rate(f"error_{name}") for name in ("u", "sigma", "bound")}
