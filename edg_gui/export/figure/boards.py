"""From a case with a board to its picture."""

from collections.abc import Iterable
from dataclasses import replace

from edg_gui.export.figure.charts import Chart
from edg_gui.export.figure.plot_panes import Plot
from edg_gui.export.figure.sheet import Matrices, Picture, Subject
from edg_gui.export.figure.subjects import needs_solution, picture_of, subject_of
from edg_gui.model import (
    BoardResult,
    Case,
    FigureStyle,
    Outcome,
    Result,
    View,
    mesh_case,
    pane_letter,
    reusable,
    solve_board,
    solve_case,
)
from edg_gui.scene import FIELDS, board_scene
from solver.support import InputError, Progress, silent

KnownPlots = list[tuple[object, Subject | InputError]]
"""Subjects, each after what it depends on."""


def shows_board(case: Case) -> bool:
    return bool(case.board.pane) and case.figure.content == "view"


def solved_for_figure(case: Case, known: Iterable[Result] = (), progress: Progress = silent) -> BoardResult:
    """A board of meshes needs no solve. Raises `InputError` only if every pane fails."""
    plotted = any(pane.plot for pane in case.board.pane)

    def compute(own: Case, previous: Result | None, progress: Progress) -> Result:
        return (solve_case if plotted or needs_solution(own) else mesh_case)(own, previous, progress)

    solved = solve_board(case, known, progress, compute)
    if (error := solved.panes[0].error) is not None and all(pane.error for pane in solved.panes):
        raise error
    return solved


def board_picture(solved: BoardResult, progress: Progress = silent, known: KnownPlots | None = None) -> Picture:
    scene = board_scene(solved, plots_of(solved, [] if known is None else known, progress), progress=progress)
    return picture_of(scene, [pane.case.view for pane in solved.panes])


def board_notes(solved: BoardResult, picture: Picture) -> list[str]:
    """Those on the solves, and those on the plots."""
    notes = solved.notes
    for index, (pane, outcome) in enumerate(zip(picture.scene.panes, solved.panes, strict=True)):
        if pane.trouble and not outcome.error:
            notes.append(f"Pane {pane_letter(index)}: {pane.trouble}")
        elif isinstance(pane.plot, Plot) and isinstance(pane.plot.subject, Chart):
            notes += [f"{pane_letter(index)}: {note}" for note in pane.plot.subject.notes]
    return notes


def plots_of(solved: BoardResult, known: KnownPlots, progress: Progress = silent) -> dict[int, Plot | InputError]:
    """The plots of a board, by pane. Those that are `known` are not computed again, and new ones are added there.

    While a pane waits to be solved, so does every run, which would take longer still.
    """
    waiting = any(pane.waiting for pane in solved.panes)
    plots: dict[int, Plot | InputError] = {}
    for index, (pane, outcome) in enumerate(zip(solved.case.board.pane, solved.panes, strict=True)):
        if pane.plot is None or outcome.error or outcome.waiting:
            continue
        if outcome.result is None and waiting:
            plots[index] = InputError("Not solved yet.")
            continue
        outcome = replace(outcome, result=outcome.result or reusable(outcome.case, solved.results))
        subject = _subject(outcome, pane.plot, known, progress)
        assert not isinstance(subject, Picture)
        quantity = FIELDS[outcome.case.view.field].unit or "u"
        plots[index] = subject if isinstance(subject, InputError) else Plot(subject, quantity)
    return _at_one_scale(plots, solved)


def _at_one_scale(plots: dict[int, Plot | InputError], solved: BoardResult) -> dict[int, Plot | InputError]:
    """Matrices share their scale as fields do their range."""
    matrices = {
        index: (plot, plot.subject.patterns[0].unknowns)
        for index, plot in plots.items()
        if isinstance(plot, Plot) and isinstance(plot.subject, Matrices) and solved.panes[index].case.view.shared_range
    }
    span = max((unknowns for _, unknowns in matrices.values()), default=0)
    return plots | {index: replace(plot, span=span) for index, (plot, _) in matrices.items()}


def _subject(outcome: Outcome, content: str, known: KnownPlots, progress: Progress) -> Subject | InputError:
    view = outcome.case.view
    view = View(field=view.field, line=view.line) if content == "line" else View(points=view.points)
    case = replace(outcome.case, view=view, figure=FigureStyle(content=content))
    for question, subject in list(known):
        if question == case:
            return subject
    try:
        subject = subject_of(case, outcome.result, None, progress)
    except InputError as error:
        subject = InputError(error.cause, error.key)
    known[:] = [*known[-31:], (case, subject)]
    return subject
