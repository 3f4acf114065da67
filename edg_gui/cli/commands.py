"""What each command of `edg` does."""

import sys
import textwrap
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from edg_gui.cli import records
from edg_gui.cli.printing import options, print_json, print_notes, print_tables
from edg_gui.cli.progress_bar import ProgressBar
from edg_gui.cli.runs import adapt_command, study_command, sweep_command
from edg_gui.export import (
    Table,
    board_flux_table,
    board_results_table,
    flux_table,
    open_any,
    paper_tables,
    points_table,
    results_table,
    write_mesh,
    write_solution,
    write_systems,
)
from edg_gui.model import (
    CITATION,
    EXPLANATION,
    MOVIE_FORMATS,
    PLOTS,
    ROW_COUNT,
    BoardResult,
    Case,
    Result,
    find_bounds,
    find_conditions,
    in_file,
    mesh_case,
    read_point,
    reproduce,
    solve_board,
    solve_case,
)
from solver.problem import cells_at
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
        meshed = mesh_case(case, progress=bar)
        points = _points(meshed, arguments.at)
        result = solve_case(case, meshed, bar)
        board = solve_board(case, [result], bar) if case.board.pane else None
        board = board if board and board.solves else None
        for each in [result, *(board.results if board else ())]:
            if arguments.bound:
                find_bounds(each, bar)
            if arguments.condition:
                find_conditions(each, bar)
        written = write_solution(result, arguments.output, bar) if arguments.output else []
        if arguments.mesh_output:
            write_mesh(result.mesh, arguments.mesh_output)
            written.append(arguments.mesh_output)
        if arguments.matrix:
            written += write_systems(result, arguments.matrix)
    asked = {"bound": arguments.bound, "condition": arguments.condition}
    summaries = [summarize(solution, result.mesh_seconds, points=points, **asked) for solution in result.solutions]
    if arguments.form == "json":
        first, *second = (records.solve_record(summary, result.shortfall) for summary in summaries)
        of_board = {"board": records.board_records(board, **asked)} if board else {}
        print_json((records.compared(first, *second) if second else first) | of_board)
        print_notes([*(note for summary in summaries for note in summary.notes), *(board or result).notes])
    else:
        print_tables(_tables(result, board, points, arguments), arguments.form)
    print_notes(f"Wrote {path}" for path in written)


def _tables(
    result: Result, board: BoardResult | None, points: Sequence[tuple[float, ...]], arguments: Namespace
) -> list[Table]:
    """A board has all its solves listed. The points are those of the case itself."""
    if board is None:
        results, fluxes = results_table(result, condition=arguments.condition), flux_table(result)
    else:
        results, fluxes = board_results_table(board, condition=arguments.condition), board_flux_table(board)
    if arguments.form == "csv":
        return [points_table(result, points) if arguments.at else results]
    others = [fluxes, *([points_table(result, points)] if points else [])]
    return [results, *(replace(each, notes=[n for n in each.notes if n not in results.notes]) for each in others)]


def _points(meshed: Result, typed: list[str] | None) -> Sequence[tuple[float, ...]]:
    """Those that were typed, or else the pinned ones. One outside the mesh is refused before the solve."""
    try:
        points = [read_point(text, meshed.mesh.dim) for text in typed or ()] or meshed.case.view.points
        for point in points:
            cells_at(meshed.mesh, point)
    except InputError as error:
        raise InputError(error.cause, "--at" if typed else "view.points") from None
    return points


def _figure(case: Case, arguments: Namespace) -> None:
    from edg_gui.export.figure import save_figure
    from edg_gui.export.movie import save_movie

    style = options(arguments, "figure", "width_mm", "height_mm", "dpi", "font_size", "title", "content", "embed_case")
    view = options(arguments, "view", "field")
    case = replace(case, figure=replace(case.figure, **style), view=replace(case.view, **view))
    movie = options(arguments, "movie", "play", "frames", "seconds", "pixels")
    moving = arguments.output.suffix.lower()[1:] in MOVIE_FORMATS
    if movie and not moving:
        raise InputError("is for a movie. Give -o a name that ends in .gif or .mp4.", f"--{next(iter(movie))}")
    case = replace(case, movie=replace(case.movie, **movie))
    if moving and case.figure.content in PLOTS and "content" not in style:
        case = replace(case, figure=replace(case.figure, content="view"))
    with ProgressBar() as bar:
        notes = (save_movie if moving else save_figure)(case, arguments.output, progress=bar)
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
