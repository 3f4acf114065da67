"""What each command of `edg` does."""

import json
import sys
import textwrap
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from edg_gui.cli import records
from edg_gui.cli.executors import executor_for
from edg_gui.cli.progress_bar import ProgressBar
from edg_gui.export import (
    Table,
    by_method,
    flux_table,
    open_any,
    paper_tables,
    results_table,
    study_table,
    to_csv,
    to_latex,
    to_text,
    write_mesh,
    write_solution,
    write_systems,
)
from edg_gui.model import (
    CITATION,
    EXPLANATION,
    ROW_COUNT,
    SECTIONS,
    Case,
    find_bounds,
    in_file,
    reproduce,
    run_study,
    solve_case,
    study_meshes,
    study_methods,
)
from solver.results import summarize
from solver.support import InputError


def run(arguments: Namespace) -> str | None:
    """Carry out the command; return what was wrong with its input, if anything."""
    try:
        if arguments.command == "reproduce":
            _reproduce(arguments)
        else:
            case = open_any(arguments.case)
            with in_file(arguments.case.name):
                {"solve": _solve, "study": _study, "figure": _figure}[arguments.command](case, arguments)
    except InputError as error:
        return str(error) + ("" if error.position is None else f" (At character {error.position + 1}.)")
    return None


def _solve(case: Case, arguments: Namespace) -> None:
    with ProgressBar() as bar:
        result = solve_case(case, progress=bar)
        if arguments.bound:
            find_bounds(result, bar)
        written = write_solution(result, arguments.output, bar) if arguments.output else []
        if arguments.mesh_output:
            write_mesh(result.mesh, arguments.mesh_output)
            written.append(arguments.mesh_output)
        if arguments.matrix:
            written += write_systems(result, arguments.matrix)
    summaries = [summarize(solution, result.mesh_seconds, bound=arguments.bound) for solution in result.solutions]
    if arguments.form == "json":
        first, *second = map(records.solve_record, summaries)
        _print_json(records.compared(first, *second) if second else first)
        _note(note for summary in summaries for note in summary.notes)
    elif arguments.form == "csv":
        _print_tables([results_table(result)], "csv")
    else:
        results, fluxes = results_table(result), flux_table(result)
        fluxes = replace(fluxes, notes=[note for note in fluxes.notes if note not in results.notes])
        _print_tables([results, fluxes], arguments.form)
    _note(f"Wrote {path}" for path in written)


def _study(case: Case, arguments: Namespace) -> None:
    plan = replace(case.study, **_options(arguments, "study", "levels", "methods", "degrees"))
    if arguments.files or arguments.levels:
        plan = replace(plan, files=tuple(str(file.absolute()) for file in arguments.files or ()))
    case = replace(case, study=plan)
    total = len(study_meshes(case)) * len(study_methods(case))
    with executor_for(min(arguments.jobs, total), arguments.scheduler) as executor, ProgressBar() as bar:
        rows = by_method(bar.counting(run_study(case, executor, bar), total))
    table = study_table(rows)
    if arguments.form != "json":
        _print_tables([table], arguments.form)
        return
    objects = list(map(records.study_record, rows))
    if case.compare and not plan.methods and not plan.degrees:
        first, second = ([o for o, row in zip(objects, rows, strict=True) if row.method == m] for m in case.methods)
        objects = list(map(records.compared, first, second))
    _print_json(objects)
    _note(table.notes)


def _figure(case: Case, arguments: Namespace) -> None:
    from edg_gui.export.figure import save_figure

    style = _options(arguments, "figure", "width_mm", "height_mm", "dpi", "font_size", "title", "content", "embed_case")
    view = _options(arguments, "view", "field")
    case = replace(case, figure=replace(case.figure, **style), view=replace(case.view, **view))
    with ProgressBar() as bar:
        notes = save_figure(case, arguments.output, progress=bar)
    _note([*notes, f"Wrote {arguments.output}"])


def _reproduce(arguments: Namespace) -> None:
    with ProgressBar() as bar:
        rows = list(bar.counting(reproduce(bar), ROW_COUNT))
    if arguments.form == "json":
        _print_json(list(map(records.paper_record, rows)))
    else:
        _print_tables(paper_tables(rows), arguments.form)
    # In plain text the explanation is part of the result: the tables mislead without it.
    for paragraph in ("", CITATION, "", *EXPLANATION.splitlines()):
        print(textwrap.fill(paragraph, 100), file=sys.stderr if arguments.form else sys.stdout)


def _options(arguments: Namespace, section: str, *keys: str) -> dict[str, Any]:
    """The options that were given for these keys of a case's `section`, checked as those in a file are."""
    given = {key: getattr(arguments, key) for key in keys if getattr(arguments, key) is not None}
    option = {key: "--" + key.removesuffix("_mm").replace("_", "-") for key in given}
    return {key: SECTIONS[section].keys[key](value, option[key]) for key, value in given.items()}


def _print_json(value: Any) -> None:
    print(json.dumps(value, indent=2))


def _print_tables(shown: list[Table], form: str | None) -> None:
    write = {"csv": to_csv, "latex": to_latex, None: to_text}[form]
    print("\n".join(map(write, shown)), end="")
    if form == "csv":
        _note(note for table in shown for note in table.notes)


def _note(lines: Iterable[str]) -> None:
    for line in dict.fromkeys(lines):
        print(line, file=sys.stderr)
