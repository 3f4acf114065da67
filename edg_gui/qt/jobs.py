"""The work that a session gives to its threads, and what that work depends on."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from edg_gui.model import BoardResult, Case, Result, View, mesh_case, solve_board, solve_case, without_keys
from edg_gui.scene import Scene, board_scene, build_scene
from solver.problem import check_problem, selections
from solver.scheme import estimate
from solver.support import InputError, Progress

FIELDS_OF_THE_PROBLEM = ("conditions", "regions")


def advance(
    case: Case, previous: Result | None, allowance: float, progress: Progress, emit: Callable[[Result], None]
) -> Result | None:
    """Emit the mesh, then solve if that should take no more than `allowance` seconds."""
    meshed = mesh_case(case, previous, progress)
    emit(meshed)
    check_problem(case.problem, meshed.mesh.dim)
    for rules in (case.problem.boundary, case.problem.region):
        selections(meshed.mesh, rules, case.problem.parameters)
    case.check_methods(meshed.mesh.dim)
    if previous is None or previous.mesh is not meshed.mesh:
        previous = meshed
    known = {solution.method for solution in previous.solutions if solution.problem == case.problem}
    missing = set(case.methods) - known
    if missing and sum(estimate(meshed.mesh, method).seconds for method in missing) > allowance:
        return None
    return solve_case(case, previous, progress)


def scene_of(result: Result, view: View, progress: Progress) -> Scene:
    try:
        return build_scene(result, view, progress=progress)
    except InputError:
        if view.field not in FIELDS_OF_THE_PROBLEM:
            raise
        # The rules do not fit this mesh, which the solver reports. The mesh is needed to mend them.
        return build_scene(result, replace(view, field="mesh"), progress=progress)


def question(case: Case) -> tuple[object, ...]:
    return case.mesh, case.problem, case.methods


def look(view: View) -> View:
    """The part of a view that a scene depends on."""
    return replace(view, camera=None, parallel=False, line=None)


def without_camera(case: Case) -> Case:
    return without_keys(replace(case, view=replace(case.view, camera=None)), ("view.camera",))


def advance_board(
    case: Case, known: list[Result], allowance: float, progress: Progress, emit: Callable[[Result], None]
) -> BoardResult:
    """`advance` each pane. Solutions are emitted too, so that they outlive a job that is superseded."""

    def compute(own: Case, previous: Result | None, progress: Progress) -> Result:
        if (result := advance(own, previous, allowance, progress, emit)) is not None:
            emit(result)
        return result or mesh_case(own, previous, progress)

    return solve_board(case, known, progress, compute)


def scene_of_board(solved: BoardResult, known_plots: list[Any], progress: Progress) -> Scene:
    if not any(pane.plot for pane in solved.case.board.pane):
        return board_scene(solved, progress=progress)
    from edg_gui.export.figure import plots_of

    return board_scene(solved, plots_of(solved, known_plots, progress), progress=progress)
