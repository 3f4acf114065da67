"""The convergence study that a case describes."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import lru_cache

from edg_gui.model.case import Case
from solver.mesh import MeshSpec, Step, scaled_steps
from solver.runs import StudyRow, study
from solver.spaces import Method
from solver.support import InputError, Progress, silent


def default_levels(case: Case) -> tuple[int, ...]:
    """Levels that show the rates within seconds."""
    if case.mesh.file:
        return (0, 1, 2)
    return (4, 8, 16, 32) if case.mesh.dim == 2 else (2, 4, 8)


def study_meshes(case: Case) -> list[MeshSpec]:
    """The plan's files in their order, or else the case's mesh at each level, from coarse to fine.

    Each has the case's steps. Agglomeration glues as many cells into one at every level as it does in the case.
    """
    spec = case.mesh
    if case.study.files:
        return [
            MeshSpec(file=file, merge_points=spec.merge_points, step=spec.step, fit=spec.fit)
            for file in case.study.files
        ]
    levels = sorted(set(case.study.levels or default_levels(case)))
    if case.mesh.file:
        return [replace(spec, refine=level, step=_steps(spec, 2.0 ** min(level - spec.refine, 20))) for level in levels]
    if levels[0] < 1:
        raise InputError("levels are numbers of cells a side, so they start at 1.", "study.levels")
    return [replace(spec, n=level, step=_steps(spec, level / spec.n)) for level in levels]


def _steps(spec: MeshSpec, fineness: float) -> Sequence[Step]:
    """The steps of `spec` for a mesh with `fineness` times as many cells a side."""
    if not any(step.agglomerate for step in spec.step):
        return spec.step
    return scaled_steps(spec.step, fineness ** (spec.dim or _dimension(str(spec.file))))


@lru_cache(maxsize=8)
def _dimension(file: str) -> int:
    return MeshSpec(file=file).build().dim


def study_methods(case: Case) -> list[Method]:
    """Each of the plan's methods at each of its degrees, but for a degree below a method's lowest.

    A method keeps the penalty that the case gives it, and otherwise follows that of the case's first method.
    """
    methods = list(case.methods)
    if case.study.methods:
        methods = [
            method
            for name in case.study.methods
            for method in [own for own in case.methods if own.name == name] or [replace(case.method, name=name)]
        ]
    methods = [replace(method, k=k) for method in methods for k in case.study.degrees or (method.k,)]
    possible = [method for method in methods if method.k >= method.variant.min_degree]
    return list(dict.fromkeys(possible or methods))


def run_study(case: Case, executor: Executor | None = None, progress: Progress = silent) -> Iterator[StudyRow]:
    return study(study_meshes(case), case.problem, study_methods(case), executor=executor, progress=progress)
