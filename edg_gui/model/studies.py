"""The convergence study that a case describes."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import lru_cache

from edg_gui.model.case import Case
from solver.mesh import MeshSpec, Step, scaled_steps
from solver.runs import Limits, StudyRow, study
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


def named_methods(case: Case, names: Sequence[str]) -> list[Method]:
    """Without `names`, the case's own. A method that the case lacks follows its first in degree and penalty."""
    found = ([own for own in case.methods if own.name == name] or [replace(case.method, name=name)] for name in names)
    return [method for methods in found for method in methods] or list(case.methods)


def study_methods(case: Case) -> list[Method]:
    """Each of the plan's methods at each of its degrees, but for a degree below a method's lowest."""
    named = named_methods(case, case.study.methods)
    methods = [replace(method, k=k) for method in named for k in case.study.degrees or (method.k,)]
    possible = [method for method in methods if method.k >= method.variant.min_degree]
    return list(dict.fromkeys(possible or methods))


def with_row_method(case: Case, method: Method) -> Case:
    """The case with the `method` of a row among its own. The other side of a comparison follows to its degree."""
    asked = replace(method, default_penalty=None)  # what the default came to is no part of a case
    if (pinned := replace(asked, penalty=method.penalty_rule)) in (replace(own, k=asked.k) for own in case.methods):
        asked = pinned
    first, *second = (replace(own, k=max(asked.k, own.variant.min_degree)) for own in case.methods)
    if second and first != asked == second[0]:
        return replace(case, method=first, compare=asked)
    if second and second[0] == asked:
        return replace(case, method=asked)
    return replace(case, method=asked, compare=second[0] if second else None)


def with_penalties_of(case: Case, decided: Iterable[Method]) -> Case:
    """The case in which methods that leave the penalty open have that which a run `decided` for them."""
    rules = {method.name: method.penalty_rule for method in decided if method.penalty is None}
    first, *second = (replace(own, penalty=own.penalty or rules.get(own.name)) for own in case.methods)
    return replace(case, method=first, compare=second[0] if second else None)


def showing_level(case: Case, row: StudyRow, rows: Iterable[StudyRow]) -> Case:
    """The case that has the solution of `row`, one of the study's `rows`, among its own."""
    assert row.spec is not None
    shown = with_row_method(replace(case, mesh=row.spec, adapt=Limits()), row.method)
    return with_penalties_of(shown, (each.method for each in rows if each.level == row.level and each.overruled))


def run_study(case: Case, executor: Executor | None = None, progress: Progress = silent) -> Iterator[StudyRow]:
    return study(
        study_meshes(case),
        case.problem,
        study_methods(case),
        bound=case.study.bound,
        condition=case.study.condition,
        executor=executor,
        progress=progress,
    )
