"""The pictures of a movie, which are made one at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from edg_gui.export.figure import (
    KnownPlots,
    Picture,
    Plot,
    board_notes,
    board_picture,
    needs_solution,
    shows_board,
    solved_for_figure,
    subject_of,
)
from edg_gui.export.movie.steadying import Survey
from edg_gui.export.movie.turning import turned_pictures
from edg_gui.model import (
    RUN_CONTENTS,
    Board,
    Case,
    Result,
    View,
    adapted,
    at_value,
    mesh_case,
    reusable,
    short_key,
    shown_cases,
    solve_case,
    sweep_cases,
    sweep_values,
    with_pane,
)
from edg_gui.scene import FIELDS
from solver.support import InputError, Progress

_LIFT = 0.45
_CUT_FROM, _CUT_TO = 0.98, 0.04
_SURVEYED_CUTS = (0.1, 0.3, 0.5, 0.7, 0.9)
# A run is gone through twice, first for its ranges. Solutions on so many cells in all wait for the second time.
_KEPT_CELLS = 100_000


@dataclass(frozen=True, eq=False)
class Reel:
    """`count` pictures, each after its caption, and `notes` on their numbers."""

    count: int
    pictures: Callable[[Progress], Iterator[tuple[str, Picture]]]
    notes: list[str]


class _Station(NamedTuple):
    """A step or a value of a run, its `place` along the run's plot, and what has been found on the way there."""

    caption: str
    place: float
    case: Case | None  # if the case can have that value
    known: list[Result]


def played(case: Case) -> str:
    return case.movie.play or ("adapt" if case.adapt else "sweep" if case.sweep.vary else "turn")


def obstacle(case: Case, solid: bool) -> str:
    """Why the case cannot have its movie, if it cannot. It is `solid` if any pane is in 3D."""
    play = played(case)
    if case.figure.content in (*RUN_CONTENTS, "line", "matrix"):
        return "a movie shows the view, not a plot. Put both on a board."
    if play == "cut" and not solid:
        return "only a 3D mesh has a cut. A 2D field can turn."
    if play == "adapt" and not case.adapt:
        return "the case has no adaptive run. Press Run in the Adapt tab, or add [adapt]."
    if play == "sweep" and not case.sweep.vary:
        return "the case has no sweep. Press Run in the Sweep tab, or add [sweep]."
    return ""


def staged(case: Case, solid: bool) -> Case:
    """The case as its movie shows it: lifted if there would be nothing to turn, and cut if the cut is to move."""
    play, own = played(case), [each for each in shown_cases(case) if isinstance(each, Case)] or [case]
    if play == "turn" and not solid and not any(each.view.warp for each in own):
        return _with_views(case, _lifted)
    if play == "cut":
        return _with_views(case, lambda view: {"cut": "clip"} if view.cut == "none" else {})
    return case


def reel_of(case: Case, known: Iterable[Result], plots: KnownPlots, progress: Progress) -> Reel:
    """Everything is solved, and every range is known, before the first picture is asked for."""
    studio = _Studio(case, list(known), plots)
    if cause := obstacle(case, solid=True):
        raise InputError(cause, "movie.play")
    if played(case) in ("adapt", "sweep"):
        return _run(case, studio, progress)
    solid = any(pane.setting.dim == 3 for pane in studio.picture(case, progress).scene.panes)
    if cause := obstacle(case, solid):
        raise InputError(cause, "movie.play")
    return (_cut if played(case) == "cut" else _turn)(staged(case, solid), studio, progress)


@dataclass
class _Studio:
    """Makes pictures. It remembers the `results` and the `notes` of the last one only."""

    whole: Case
    results: list[Result]
    plots: KnownPlots
    notes: tuple[str, ...] = ()

    def picture(self, case: Case, progress: Progress, known: Iterable[Result] = ()) -> Picture:
        known = [*self.results, *known]
        if shows_board(case):
            solved = solved_for_figure(case, known, progress)
            # The plot of a run stays that of the whole case.
            panes = (
                replace(outcome, case=own) if pane.plot in RUN_CONTENTS and isinstance(own, Case) else outcome
                for pane, outcome, own in zip(case.board.pane, solved.panes, shown_cases(self.whole), strict=True)
            )
            picture = board_picture(replace(solved, panes=tuple(panes)), progress, self.plots)
            self.results, self.notes = solved.results, tuple(board_notes(solved, picture))
            return picture
        result = (solve_case if needs_solution(case) else mesh_case)(case, reusable(case, known), progress)
        subject = subject_of(case, result, progress=progress)
        assert isinstance(subject, Picture)
        self.results, self.notes = [result], tuple(result.notes)
        return subject


def _turn(case: Case, studio: _Studio, progress: Progress) -> Reel:
    picture, count = studio.picture(case, progress), case.movie.frames
    if all(pane.setting.flat for pane in picture.scene.panes):
        raise InputError("this flat picture has nothing to lift, and so nothing to turn. Show a field.", "movie.play")
    return Reel(count, lambda _: (("", each) for each in turned_pictures(picture, count)), list(studio.notes))


def _cut(case: Case, studio: _Studio, progress: Progress) -> Reel:
    def cut_at(case: Case, position: float, progress: Progress) -> Picture:
        return studio.picture(_with_views(case, lambda _: {"cut_position": position}), progress)

    survey = Survey(studio.picture(case, progress), case.figure.axes)
    for position in _SURVEYED_CUTS:
        survey.add(cut_at(case, position, progress))
    fixed, positions = survey.with_ranges(case), np.linspace(_CUT_FROM, _CUT_TO, case.movie.frames).tolist()

    def pictures(progress: Progress) -> Iterator[tuple[str, Picture]]:
        return (("", survey.framed(cut_at(fixed, position, progress))) for position in positions)

    return Reel(len(positions), pictures, list(studio.notes))


def _run(whole: Case, studio: _Studio, progress: Progress) -> Reel:
    survey, cells = None, 0
    shots: list[_Station] = []
    noted: dict[str, list[str]] = {}
    for caption, place, case, known in _stations(whole, studio.results, progress):
        try:
            case = case or at_value(whole, place)
            picture = studio.picture(case, progress, known)
        except InputError as error:
            noted.setdefault(f"left out. {error}", []).append(caption)
            continue
        survey = survey or Survey(picture, whole.figure.axes)
        survey.add(picture)
        cells += sum(result.mesh.n_cells for result in studio.results)
        shots.append(_Station(caption, place, case, studio.results if cells <= _KEPT_CELLS else []))
        for note in studio.notes:
            noted.setdefault(note, []).append(caption)
    notes = [note if len(where) == len(shots) > 1 else f"{'; '.join(where)}: {note}" for note, where in noted.items()]
    if survey is None:
        raise InputError(f"no value could be solved. {' '.join(notes[:1])}", "sweep")

    def pictures(progress: Progress) -> Iterator[tuple[str, Picture]]:
        for caption, place, case, known in shots:
            assert case is not None
            picture = survey.framed(studio.picture(survey.with_ranges(case), progress, known))
            yield caption, _marked(picture, whole, place)

    return Reel(len(shots), pictures, notes)


def _stations(case: Case, known: list[Result], progress: Progress) -> Iterator[_Station]:
    if played(case) == "sweep":
        name, cases = short_key(case.sweep.vary), dict(sweep_cases(case, progress))
        for value in sweep_values(case):
            yield _Station(f"{name} = {value:.10g}", value, cases.get(value), [])
        return
    # Panes that solve something else have runs of their own, with other numbers of cells.
    alike = all(key.startswith("view.") for pane in case.board.pane for key in pane.changes)
    for number, step in enumerate(adapted(replace(case, board=Board()), reusable(case, known), progress)):
        cells = f": {step.mesh.n_cells:,} cells" if alike else ""
        assert step.step is not None
        own = replace(case, adapt=step.case.adapt)
        yield _Station(f"step {number}{cells}", step.step.summaries[0].unknowns, own, [step])


def _marked(picture: Picture, case: Case, place: float) -> Picture:
    """With the `place` of this frame in the plots of the run that is played."""
    panes = list(picture.scene.panes)
    for index, pane in enumerate(panes):
        if isinstance(pane.plot, Plot) and case.board.pane[index].plot == played(case):
            panes[index] = replace(pane, plot=replace(pane.plot, marked=place))
    return replace(picture, scene=replace(picture.scene, panes=tuple(panes)))


def _lifted(view: View) -> dict[str, Any]:
    has_heights = view.field != "mesh" and FIELDS[view.field].categories is None
    return {"warp": _LIFT, "camera": None} if has_heights else {}


def _with_views(case: Case, change: Callable[[View], dict[str, Any]]) -> Case:
    """With the keys that `change` gives for the view of each picture."""
    if not shows_board(case):
        return replace(case, view=replace(case.view, **change(case.view)))
    for index, (pane, own) in enumerate(zip(case.board.pane, shown_cases(case), strict=True)):
        if isinstance(own, Case) and not pane.plot:
            changes = {f"view.{key}": value for key, value in change(own.view).items()}
            case = with_pane(case, index, replace(pane, changes={**pane.changes, **changes}))
    return case
