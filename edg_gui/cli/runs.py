"""The commands that print a sequence of results: `study`, `adapt` and `sweep`."""

from argparse import Namespace
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from edg_gui.cli import records
from edg_gui.cli.executors import executor_for
from edg_gui.cli.printing import options, print_json, print_notes, print_tables
from edg_gui.cli.progress_bar import ProgressBar
from edg_gui.export import Table, adapt_table, by_method, least_of, study_table, sweep_table
from edg_gui.model import (
    Case,
    Result,
    run_adapt,
    run_study,
    run_sweep,
    study_meshes,
    study_methods,
    sweep_trials,
    values_in,
)
from solver.runs import Failure, Limits
from solver.support import InputError, Progress


def study_command(case: Case, arguments: Namespace) -> None:
    plan = replace(case.study, **options(arguments, "study", "levels", "methods", "degrees", "bound", "condition"))
    if arguments.files or arguments.levels:
        plan = replace(plan, files=tuple(str(file.absolute()) for file in arguments.files or ()))
    case = replace(case, study=plan)
    rows = by_method(_rows(run_study, case, len(study_meshes(case)) * len(study_methods(case)), arguments))
    paired = bool(case.compare and not plan.methods and not plan.degrees)
    _print(study_table(rows), list(map(records.study_record, rows)), paired, len(study_methods(case)), arguments)


def adapt_command(case: Case, arguments: Namespace) -> None:
    limits = Limits(**options(arguments, "adapt", "steps", "tolerance", "max_unknowns"))
    case, latest = replace(case, adapt=limits or case.adapt), deque[Result](maxlen=1)
    if not case.adapt:
        raise InputError("say when to stop, by --steps, --tolerance or --max-unknowns, or in [adapt].", "adapt")
    with ProgressBar() as bar:
        rows = by_method(bar.counting(run_adapt(case, None, (), bar, uniform=arguments.uniform, reached=latest.append)))
    shortfall, last = latest[0].shortfall, latest[0].case.adapt.steps or 0
    objects = [records.adapt_record(row, shortfall if row.step == last else None) for row in rows if not row.uniform]
    beside = [records.adapt_record(row, None) for row in rows if row.uniform]
    _print(adapt_table(rows, shortfall), objects, case.compare is not None, len(set(case.methods)), arguments, beside)


def sweep_command(case: Case, arguments: Namespace) -> None:
    plan = replace(case.sweep, **options(arguments, "sweep", "vary", "methods", "bound", "condition"))
    if arguments.values is not None:
        plan = replace(plan, values=values_in(arguments.values, "--values"))
    elif plan.vary != case.sweep.vary:
        raise InputError("give the values to try, as in --values 0.1,1,10.", "--vary")
    case = replace(case, sweep=plan)
    rows = by_method(_rows(run_sweep, case, len(sweep_trials(case)), arguments))
    table = sweep_table(rows, plan)
    if arguments.form is None:
        table = replace(
            table, notes=[*table.notes, *filter(None, (least_of(rows, name) for name in case.swept_results))]
        )
    paired, curves = bool(case.compare and not plan.methods), len({row.series for row in rows})
    _print(table, list(map(records.sweep_record, rows)), paired, curves, arguments)
    if all(isinstance(row, Failure) for row in rows):
        raise InputError("no value could be solved.", "sweep")


def _rows(
    run: Callable[[Case, Executor | None, Progress], Iterable[Any]], case: Case, total: int, arguments: Namespace
) -> list[Any]:
    with executor_for(min(arguments.jobs, total), arguments.scheduler) as executor, ProgressBar() as bar:
        return list(bar.counting(run(case, executor, bar), total))


def _print(
    table: Table,
    objects: list[records.Record],
    paired: bool,
    curves: int,
    arguments: Namespace,
    beside: Sequence[records.Record] = (),
) -> None:
    """`objects` are those of one curve after another. A comparison has its second method's inside the first's."""
    if arguments.form != "json":
        print_tables([table], arguments.form)
        return
    if paired:
        length = len(objects) // curves
        objects = list(map(records.compared, objects[:length], objects[-length:]))
    print_json([*objects, *beside])
    print_notes(table.notes)
