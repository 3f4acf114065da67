"""From the results of a board to its scene."""

from collections.abc import Mapping
from dataclasses import replace

from edg_gui.model import BoardResult, Outcome
from edg_gui.scene.build import BUDGET, Shot, build_panes
from edg_gui.scene.fields import FIELDS
from edg_gui.scene.headings import headings
from edg_gui.scene.scene import DIFFERENCE, Pane, Scene
from solver.support import InputError, Progress, silent


def board_scene(
    solved: BoardResult, plots: Mapping[int, object] | None = None, *, budget: int = BUDGET, progress: Progress = silent
) -> Scene:
    """`plots` has, by pane, the subject of each plot or the `InputError` that stands in its place."""
    board = solved.case.board
    titles, rows, columns = headings(solved, getattr(solved.case.figure, "math", False))
    shots = {i: _shot(own) for i, own in enumerate(solved.panes) if own.result and not board.pane[i].plot}
    built = dict(zip(shots, build_panes(list(shots.values()), budget, progress), strict=True))
    panes = []
    for index, (outcome, title) in enumerate(zip(solved.panes, titles, strict=True)):
        plot = (plots or {}).get(index)
        error = outcome.error or (plot if isinstance(plot, InputError) else None)
        lacking = outcome.waiting and (index not in shots or FIELDS[outcome.case.view.field].values is not None)
        trouble = str(error) if error else "Not solved yet." if lacking else ""
        pane = built.get(index) or Pane(title, (), None, plot=None if trouble else plot)
        panes.append(replace(pane, title=title, trouble=trouble, note=pane.note or _instead(outcome, pane)))
    return Scene(tuple(panes), board.width, rows, columns)


def _shot(outcome: Outcome) -> Shot:
    result, view = outcome.result, outcome.case.view
    assert result is not None
    if (table := FIELDS[view.field].table) is not None and not result.solutions:
        try:
            table(result)
        except InputError:  # the rules do not fit this mesh, which is needed to mend them
            view = replace(view, field="mesh")
    return Shot(result, view, (DIFFERENCE if len(result.solutions) == 2 else 0,))


def _instead(outcome: Outcome, pane: Pane) -> str:
    """Among many panes, one that shows another field than was asked for must say so."""
    if pane.result is None or not pane.result.solutions or pane.setting.field == outcome.case.view.field:
        return ""
    asked = FIELDS[outcome.case.view.field]
    return f"not {asked.label.plain}: {asked.obstacle(pane.result).replace('It needs', 'that needs').rstrip('.')}"
