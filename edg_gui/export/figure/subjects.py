"""From a case to the subject of its figure: the numbers, with nothing yet about paper or fonts."""

from collections.abc import Sequence
from dataclasses import replace

from edg_gui.export.figure.charts import chart_of
from edg_gui.export.figure.sheet import Matrices, Picture, Subject
from edg_gui.export.figure.sparsity import patterns_of
from edg_gui.model import RUN_CONTENTS, Case, Result, Row, View, mesh_case, plotted_rows, solve_case
from edg_gui.scene import FIELDS, Scene, build_scene, camera_for, is_parallel, line_profile
from solver.support import InputError, Progress, silent

_PANES = {"first": 0, "second": 1, "difference": 2}


def subject_of(
    case: Case, result: Result | None = None, rows: Sequence[Row] | None = None, progress: Progress = silent
) -> Subject:
    """What `case.figure.content` names. `result` and `rows` are used if they are the case's, else it is computed."""
    content = case.figure.content
    if content in RUN_CONTENTS:
        return chart_of(case, plotted_rows(case, result, rows or (), progress))
    if content in ("second", "difference") and case.compare is None:
        raise InputError(f'"{content}" needs two methods. Switch Compare on, or add [compare].', "figure.content")
    result = (solve_case if needs_solution(case) else mesh_case)(case, result, progress)
    if content == "matrix":
        return Matrices(patterns_of(result.solutions, progress))
    if content != "line":
        return _picture(case, result, progress)
    profile = line_profile(result, case.view)
    if not profile.curves:
        raise InputError(
            "the line misses the mesh. Give two different ends, with part of the mesh between.", "view.line"
        )
    return profile


def picture_of(scene: Scene, views: Sequence[View]) -> Picture:
    """The scene with a view for each pane, and without what only the window needs."""
    scene = replace(scene, panes=tuple(replace(pane, draft=(), result=None) for pane in scene.panes))
    cameras = [(camera_for(scene.of(i), view), is_parallel(scene.of(i), view)) for i, view in enumerate(views)]
    return Picture(scene, *cameras[0], cameras=tuple(cameras), insets=tuple(view.inset for view in views))


def needs_solution(case: Case) -> bool:
    """Whether the figure shows more than the mesh and the problem."""
    content = case.figure.content
    return content in ("line", "matrix") or (
        content not in ("mesh", *RUN_CONTENTS) and FIELDS[case.view.field].values is not None
    )


def _picture(case: Case, result: Result, progress: Progress) -> Picture:
    content, view = case.figure.content, case.view
    if content == "mesh":
        view = replace(view, field="mesh")
    elif content == "difference":
        view = replace(view, difference=True)
    scene = build_scene(result, view, progress=progress)
    panes = scene.panes
    if content in _PANES:
        if _PANES[content] >= len(panes):
            cause = f'the field "{scene.field}" is the same for both methods, so there is no "{content}". Use "view".'
            raise InputError(cause, "figure.content")
        panes = (panes[_PANES[content]],)
    return picture_of(replace(scene, panes=panes), [view] * len(panes))
