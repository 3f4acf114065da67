"""What each command of `edg` does."""

import sys
import textwrap
from argparse import Namespace
from dataclasses import replace

from edg_gui.cli import records
from edg_gui.cli.printing import options, print_json, print_notes, print_tables
from edg_gui.cli.progress_bar import ProgressBar
from edg_gui.cli.runs import adapt_command, study_command, sweep_command
from edg_gui.export import (
    flux_table,
    open_any,
    paper_tables,
    results_table,
    write_mesh,
    write_solution,
    write_systems,
)
from edg_gui.model import (
    CITATION,
    EXPLANATION,
    ROW_COUNT,
    Case,
    find_bounds,
    find_conditions,
    in_file,
    reproduce,
    solve_case,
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
                runs = {"study": study_command, "adapt": adapt_command, "sweep": sweep_command}
                {"solve": _solve, "figure": _figure, **runs}[arguments.command](case, arguments)
    except InputError as error:
        return str(error) + ("" if error.position is None else f" (At character {error.position + 1}.)")
    return None


def _solve(case: Case, arguments: Namespace) -> None:
    with ProgressBar() as bar:
        result = solve_case(case, progress=bar)
        if arguments.bound:
            find_bounds(result, bar)
        if arguments.condition:
            find_conditions(result, bar)
        written = write_solution(result, arguments.output, bar) if arguments.output else []
        if arguments.mesh_output:
            write_mesh(result.mesh, arguments.mesh_output)
            written.append(arguments.mesh_output)
        if arguments.matrix:
            written += write_systems(result, arguments.matrix)
    asked = {"bound": arguments.bound, "condition": arguments.condition}
    summaries = [summarize(solution, result.mesh_seconds, **asked) for solution in result.solutions]
    if arguments.form == "json":
        first, *second = map(records.solve_record, summaries)
        print_json(records.compared(first, *second) if second else first)
        print_notes([*(note for summary in summaries for note in summary.notes), *result.notes])
    elif arguments.form == "csv":
        print_tables([results_table(result, condition=arguments.condition)], "csv")
    else:
        results, fluxes = results_table(result, condition=arguments.condition), flux_table(result)
        fluxes = replace(fluxes, notes=[note for note in fluxes.notes if note not in results.notes])
        print_tables([results, fluxes], arguments.form)
    print_notes(f"Wrote {path}" for path in written)


def _figure(case: Case, arguments: Namespace) -> None:
    from edg_gui.export.figure import save_figure

    style = options(arguments, "figure", "width_mm", "height_mm", "dpi", "font_size", "title", "content", "embed_case")
    view = options(arguments, "view", "field")
    case = replace(case, figure=replace(case.figure, **style), view=replace(case.view, **view))
    with ProgressBar() as bar:
        notes = save_figure(case, arguments.output, progress=bar)
    print_notes([*notes, f"Wrote {arguments.output}"])


def _reproduce(arguments: Namespace) -> None:
    with ProgressBar() as bar:
        rows = list(bar.counting(reproduce(bar), ROW_COUNT))
    if arguments.form == "json":
        print_json(list(map(records.paper_record, rows)))
    else:
        print_tables(paper_tables(rows), arguments.form)
    # In plain text the explanation is part of the result: the tables mislead without it.
    for paragraph in ("", CITATION, "", *EXPLANATION.splitlines()):
        print(textwrap.fill(paragraph, 100), file=sys.stderr if arguments.form else sys.stdout)
