"""From a case to the subject of its figure: the numbers, with nothing yet about paper or fonts."""

from collections.abc import Sequence
from dataclasses import replace

from edg_gui.export.figure.sheet import Convergence, Matrices, Picture, Subject
from edg_gui.export.figure.sparsity import patterns_of
from edg_gui.model import Case, Result, View, mesh_case, run_study, solve_case, study_meshes, study_methods
from edg_gui.scene import FIELDS, Scene, build_scene, camera_for, is_parallel, line_profile
from solver.runs import StudyRow
from solver.support import InputError, Progress, silent

_PANES = {"first": 0, "second": 1, "difference": 2}


def subject_of(
    case: Case, result: Result | None = None, rows: Sequence[StudyRow] | None = None, progress: Progress = silent
) -> Subject:
    """What `case.figure.content` names. `result` and `rows` are used if they are the case's, else it is computed."""
    content = case.figure.content
    if content == "convergence":
        if not rows or not _are_the_study(rows, case):
            rows = list(run_study(case, progress=progress))
        return Convergence(tuple(rows), case.study.against)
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
    return Picture(scene, *cameras[0], cameras=tuple(cameras))


def needs_solution(case: Case) -> bool:
    """Whether the figure shows more than the mesh and the problem."""
    content = case.figure.content
    return content in ("line", "matrix") or (content != "mesh" and FIELDS[case.view.field].values is not None)


def with_plan_of(case: Case, rows: Sequence[StudyRow]) -> Case:
    """The case with the study that gives just these `rows`, which may be those that a cancelled study left."""
    specs = [spec for spec in dict.fromkeys(row.spec for row in rows) if spec is not None]
    names = tuple(dict.fromkeys(row.method.name for row in rows))
    plan = replace(case.study, methods=names, degrees=tuple(dict.fromkeys(row.method.k for row in rows)))
    levels = tuple(spec.refine if spec.file else spec.n for spec in specs)
    files = tuple(spec.file for spec in specs if spec.file)
    for planned in (case.study, replace(plan, levels=levels, files=()), replace(plan, levels=(), files=files)):
        if rows and _are_the_study(rows, replace(case, study=planned)):
            return replace(case, study=planned)
    return case


def _are_the_study(rows: Sequence[StudyRow], case: Case) -> bool:
    try:
        wanted = [(spec, method) for spec in study_meshes(case) for method in study_methods(case)]
    except InputError:
        return False
    return [(row.spec, row.method) for row in rows] == wanted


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
