"""The work that a session gives to its threads, and what that work depends on."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from edg_gui.model import (
    BoardResult,
    Case,
    Result,
    View,
    adapted,
    known_steps,
    mesh_case,
    mesh_recipe,
    solve_board,
    solve_case,
    without_keys,
)
from edg_gui.scene import Scene, board_scene, build_scene
from solver.mesh import Mesh
from solver.problem import cells_at, check_problem, selections, source_key
from solver.runs import Limits, reached
from solver.scheme import estimate
from solver.spaces import Method
from solver.support import InputError, Progress

FIELDS_OF_THE_PROBLEM = ("conditions", "regions")


def advance(
    case: Case, previous: Result | None, allowance: float, progress: Progress, emit: Callable[[Result], None]
) -> Result | None:
    """Emit the mesh, then solve if that should take no more than `allowance` seconds. So for each adaptive step."""
    if case.adapt and not known_steps(case, previous):
        previous = _meshed(replace(case, adapt=Limits()), previous, progress, emit)
        if _seconds(previous.mesh, case.methods) > allowance:
            return None
    if case.adapt and (previous := _adapted(case, previous, allowance, progress, emit)) is None:
        return None
    meshed = _meshed(case, previous, progress, emit)
    if previous is None or previous.mesh is not meshed.mesh:
        previous = meshed
    known = {solution.method for solution in previous.solutions if solution.problem == case.problem}
    missing = set(case.methods) - known
    if missing and _seconds(meshed.mesh, missing) > allowance:
        return None
    result = solve_case(case, previous, progress)
    for solution in result.solutions:
        _ = solution.nonzeros  # counted on first use, which must not be on the GUI thread
    return result


def _meshed(case: Case, previous: Result | None, progress: Progress, emit: Callable[[Result], None]) -> Result:
    meshed = mesh_case(case, previous, progress)
    emit(meshed)
    check_problem(case.problem, meshed.mesh.dim, meshed.mesh.cell_data)
    for index, source in enumerate(case.problem.source):
        cells_at(meshed.mesh, source.at, f"{source_key(index)}.at")
    for rules in (case.problem.boundary, case.problem.region):
        selections(meshed.mesh, rules, case.problem.parameters)
    case.check_methods(meshed.mesh.dim)
    return meshed


def _adapted(
    case: Case, previous: Result | None, allowance: float, progress: Progress, emit: Callable[[Result], None]
) -> Result | None:
    """The last step of the case's run, unless it grows past the `allowance` on the way."""
    if previous is not None and mesh_recipe(previous.case) == mesh_recipe(case):
        return previous
    known = len(known_steps(case, previous))
    for number, result in enumerate(adapted(case, previous, progress)):
        assert result.step is not None
        if number >= known:
            emit(replace(result, solutions=()))
        going_on = number >= known - 1 and not reached(result.step, **vars(case.adapt))
        if going_on and _seconds(result.mesh, case.methods) > allowance:
            return None
    return replace(result, case=case)


def _seconds(mesh: Mesh, methods: Iterable[Method]) -> float:
    return sum(estimate(mesh, method).seconds for method in methods)


def scene_of(result: Result, view: View, progress: Progress) -> Scene:
    try:
        return build_scene(result, view, progress=progress)
    except InputError:
        if view.field not in FIELDS_OF_THE_PROBLEM:
            raise
        # The rules do not fit this mesh, which the solver reports. The mesh is needed to mend them.
        return build_scene(result, replace(view, field="mesh"), progress=progress)


def question(case: Case) -> tuple[object, ...]:
    return case.mesh, case.problem, case.methods, case.adapt


def look(view: View) -> View:
    """The part of a view that a scene depends on."""
    return replace(view, camera=None, inset=(), parallel=False, line=None)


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
