"""What a study, an adaptive run and a sweep have in common: rows, and the plan that gives them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from edg_gui.model.adaptivity import AdaptRow, run_adapt
from edg_gui.model.case import Case
from edg_gui.model.result import Result
from edg_gui.model.studies import run_study, study_meshes, study_methods
from edg_gui.model.sweeps import run_sweep, sweep_methods, sweep_values
from solver.results import Summary
from solver.runs import Failure, Limits, StudyRow, SweepRow
from solver.support import InputError, Progress, silent

Row = StudyRow | AdaptRow | SweepRow | Failure

RUN_CONTENTS = ("convergence", "adapt", "sweep")
"""The contents of a figure that are the plot of a run."""

_ROW_TYPES = {"convergence": StudyRow, "adapt": AdaptRow, "sweep": SweepRow | Failure}


def rows_of(content: str, rows: Sequence[Row]) -> list[Any]:
    """Those of the run that one of `RUN_CONTENTS` plots."""
    return [row for row in rows if isinstance(row, _ROW_TYPES[content])]


def plotted_rows(
    case: Case, result: Result | None = None, rows: Sequence[Row] = (), progress: Progress = silent
) -> list[Row]:
    """The rows of the run that `case.figure.content` names: those among `rows` if they are all of it."""
    own = rows_of(case.figure.content, rows)
    if case.figure.content == "adapt":
        if not case.adapt and not own:
            raise InputError("there is no adaptive run to plot. Press Run in the Adapt tab, or add [adapt].", "adapt")
        return list(run_adapt(case, result, own, progress, uniform=True))
    if own and _are_the_run(own, case):
        return own
    run = run_sweep if case.figure.content == "sweep" else run_study
    return list(run(case, None, progress))


def with_plan_of(case: Case, rows: Sequence[Row]) -> Case:
    """The case whose plot has just these `rows`, which may be those that a cancelled run left."""
    own = rows_of(case.figure.content, rows)
    if not own:
        return case
    if case.figure.content == "adapt":
        # The slider may stand at an earlier step than the plot's last.
        last = Limits(steps=max(row.step for row in own if not row.uniform))
        return replace(case, adapt=last) if case.adapt == Limits(steps=case.adapt.steps) else case
    if case.figure.content == "sweep":
        values = tuple(dict.fromkeys(row.value for row in own))
        plans = [replace(case, sweep=replace(case.sweep, values=values))]
    else:
        specs = [spec for spec in dict.fromkeys(row.spec for row in own) if spec is not None]
        names = tuple(dict.fromkeys(row.method.name for row in own))
        degrees, (bound, condition) = tuple(dict.fromkeys(row.method.k for row in own)), _found(own)
        plan = replace(case.study, methods=names, degrees=degrees, bound=bound, condition=condition)
        levels = tuple(spec.refine if spec.file else spec.n for spec in specs)
        files = tuple(spec.file for spec in specs if spec.file)
        studies = replace(plan, levels=levels, files=()), replace(plan, levels=(), files=files)
        plans = [replace(case, study=study) for study in studies]
    return next((planned for planned in (case, *plans) if _are_the_run(own, planned)), case)


def short_key(key: str) -> str:
    """What a sweep varies, as its table and its plot name it."""
    if key.startswith("parameters."):
        return key.removeprefix("parameters.")
    return key.removeprefix("method.").removeprefix("mesh.").removeprefix("problem.").replace("_", " ")


def _are_the_run(rows: Sequence[Any], case: Case) -> bool:
    try:
        return _are_the_sweep(rows, case) if case.figure.content == "sweep" else _are_the_study(rows, case)
    except InputError:
        return False


def _are_the_study(rows: Sequence[StudyRow], case: Case) -> bool:
    wanted = [(spec, method) for spec in study_meshes(case) for method in study_methods(case)]
    found = _found(rows) == (case.study.bound, case.study.condition)
    return found and [(row.spec, row.method) for row in rows] == wanted


def _are_the_sweep(rows: Sequence[SweepRow | Failure], case: Case) -> bool:
    wanted = list(product(sweep_values(case), range(len(sweep_methods(case)))))
    bound, condition = _found([row for row in rows if isinstance(row, SweepRow)])
    enough = bound >= case.sweep.needs_bound and condition >= case.sweep.needs_condition
    return enough and [(row.value, row.series) for row in rows] == wanted


def _found(rows: Sequence[Summary]) -> tuple[bool, bool]:
    """Whether they have bounds, and condition numbers."""
    return any(row.error_bound is not None for row in rows), any(row.condition is not None for row in rows)
