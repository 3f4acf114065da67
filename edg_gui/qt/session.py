"""The one state that all widgets share: the case, and the work that turns it into a picture."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoStack

from edg_gui.model import Case, Result, View, mesh_case, solve_case
from edg_gui.qt.history import Step
from edg_gui.qt.worker import Worker
from edg_gui.scene import Scene, build_scene
from solver.problem import check_problem, selections
from solver.scheme import estimate
from solver.support import InputError, Progress

QUICK_SECONDS = 1.0
"""A case that is expected to take longer than this waits for Solve."""

# A solution that comes sooner than this replaces the last one directly, with no bare mesh flashing in between.
_MESH_DELAY_MS = 350
_FIELDS_OF_THE_PROBLEM = ("conditions", "regions")


class Session(QObject):
    """`case` is what the user has chosen; `result` and `scene` are what is on screen, and may lag behind it.

    Solving and drawing have a worker each, so that a change of view does not interrupt a solve.
    """

    started = Signal()  # another case has taken the place of the last, which is no edit
    case_changed = Signal(object)
    scene_changed = Signal(object)
    result_changed = Signal(object)
    meshed = Signal(object)  # a Result with no solutions, before it is drawn
    failed = Signal(object)  # an InputError
    crashed = Signal(object)  # any other exception
    progressed = Signal(str, float)
    busy_changed = Signal(bool)
    status_changed = Signal()  # `error`, `current`, `modified` or `path` may have changed
    message = Signal(str)

    def __init__(self, case: Case | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.case = case or Case()
        self.result: Result | None = None
        self.scene: Scene | None = None
        self.path: Path | None = None
        self.error: InputError | None = None
        self.busy = False
        self.solves_as_edited = True
        self.history = QUndoStack(self)
        self._saved: Case | None = self.case
        self._latest: Result | None = None
        self._reusable = True
        self._workers: list[Worker] = []
        self._solver, self._drawer = self.new_worker(), self.new_worker()
        self._solver.partial.connect(self._meshed)
        self._solver.finished.connect(self._solved)
        self._solver.failed.connect(self._not_solved)
        self._drawer.finished.connect(self._drawn)
        self._drawer.failed.connect(self._report)
        for worker in (self._solver, self._drawer):
            worker.progressed.connect(self.progressed)
            worker.busy_changed.connect(self._update_busy)
        self._mesh_timer = QTimer(self, singleShot=True, interval=_MESH_DELAY_MS)
        self._mesh_timer.timeout.connect(self._draw)

    @property
    def current(self) -> bool:
        """Whether the solutions on screen are those of the case."""
        shown = self.result
        return shown is not None and bool(shown.solutions) and _question(shown.case) == _question(self.case)

    @property
    def modified(self) -> bool:
        """Whether there is work to lose. Turning the view is not."""
        return self._saved is None or _without_camera(self._saved) != _without_camera(self.case)

    @property
    def dim(self) -> int:
        """The dimension of the case; for a file that has not been read yet, that of the last mesh."""
        return self.case.mesh.dim or (self._latest.mesh.dim if self._latest else 2)

    def edit(self, case: Case, text: str, merge: str | None = None) -> None:
        """Change the case, in a step called `text`. Consecutive edits with one `merge` key are undone together."""
        if _space(case) != _space(self.case) and case.view == self.case.view:
            case = replace(case, view=replace(case.view, camera=None, line=None))
        if case != self.case:
            self.history.push(Step(text, self.case, case, merge, self._adopt))

    def edit_view(self, text: str, merge: str | None = None, **changes: Any) -> None:
        self.edit(replace(self.case, view=replace(self.case.view, **changes)), text, merge)

    def start(self, case: Case, path: Path | None = None, *, saved: bool = True) -> None:
        """Begin work on another case, with no history."""
        self.history.clear()
        self.case, self.path, self._saved = case, path, case if saved else None
        self.started.emit()
        self.reload()
        self.case_changed.emit(case)

    def mark_saved(self, path: Path) -> None:
        self.path, self._saved = path, self.case
        self.status_changed.emit()

    def reload(self) -> None:
        """Compute afresh, as is needed when a mesh file has changed on disk."""
        self._reusable = False
        self._compute(QUICK_SECONDS)

    def solve(self) -> None:
        """Solve the case, however large."""
        self._compute(math.inf)

    def set_solves_as_edited(self, on: bool) -> None:
        self.solves_as_edited = on
        if on and not self.current and not self.busy:
            self._compute(QUICK_SECONDS)

    def cancel(self) -> None:
        if not self.busy:
            return
        if self._solver.busy:
            self._solver.cancel()
        else:
            self._drawer.cancel()
        self.message.emit("Cancelled.")

    def new_worker(self) -> Worker:
        """A worker for a tab or a dialog, which is shut down with the session."""
        self._workers.append(Worker(self))
        return self._workers[-1]

    def shutdown(self) -> None:
        self._mesh_timer.stop()
        for worker in self._workers:
            worker.cancel()
        for worker in self._workers:
            worker.shutdown()

    def _adopt(self, case: Case) -> None:
        before, self.case = self.case, case
        if _question(case) != _question(before):
            self._compute(QUICK_SECONDS if self.solves_as_edited else -math.inf)
        if _look(case.view) != _look(before.view):
            self._draw()
        self.case_changed.emit(case)
        self.status_changed.emit()

    def _compute(self, allowance: float) -> None:
        self.error = None
        self._mesh_timer.stop()
        self._solver.submit(partial(_advance, self.case, self._latest if self._reusable else None, allowance))
        self.status_changed.emit()

    def _meshed(self, meshed: Result) -> None:
        self._reusable = True
        if self._latest is None or self._latest.mesh is not meshed.mesh:
            self._latest = meshed
        if self.result is not None and self.result.mesh is not meshed.mesh:
            self._mesh_timer.start()
        self.meshed.emit(meshed)

    def _solved(self, result: Result | None) -> None:
        self._latest = result or self._latest
        self._draw()

    def _not_solved(self, error: Exception) -> None:
        self._report(error)
        if self._latest is not None and (self.result is None or self.result.mesh is not self._latest.mesh):
            self._draw()

    def _report(self, error: Exception) -> None:
        if isinstance(error, MemoryError):
            error = InputError("the memory ran out. Use a coarser mesh or a lower degree.", "mesh.n")
        if isinstance(error, InputError):
            # A traceback would keep the arrays of the failed solve alive.
            self.error = InputError(error.cause, error.key, error.position)
            self.failed.emit(self.error)
            self.status_changed.emit()
        else:
            self.crashed.emit(error)

    def _draw(self) -> None:
        self._mesh_timer.stop()
        result, case = self._latest, self.case
        if result is None:
            return
        edited = result.case.problem != case.problem and result.case.mesh == case.mesh
        if edited and case.view.field in _FIELDS_OF_THE_PROBLEM and self.error is None:
            result = replace(result, case=case, solutions=())
        self._drawer.submit(lambda progress, _: (result, _scene(result, case.view, progress)))

    def _drawn(self, drawn: tuple[Result, Scene]) -> None:
        before = self.result
        self.result, self.scene = drawn
        self.scene_changed.emit(self.scene)
        if self.result is not before:
            self.result_changed.emit(self.result)
        self.status_changed.emit()

    def _update_busy(self) -> None:
        busy = self._solver.busy or self._drawer.busy
        if busy != self.busy:
            self.busy = busy
            self.busy_changed.emit(busy)
            self.status_changed.emit()


def _advance(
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


def _scene(result: Result, view: View, progress: Progress) -> Scene:
    try:
        return build_scene(result, view, progress=progress)
    except InputError:
        if view.field not in _FIELDS_OF_THE_PROBLEM:
            raise
        # The rules do not fit this mesh, which the solver reports. The mesh is needed to mend them.
        return build_scene(result, replace(view, field="mesh"), progress=progress)


def _question(case: Case) -> tuple[object, ...]:
    return case.mesh, case.problem, case.methods


def _space(case: Case) -> tuple[object, ...]:
    mesh = case.mesh
    return (mesh.file,) if mesh.file else (mesh.domain, mesh.dim)


def _look(view: View) -> View:
    """The part of a view that a scene depends on."""
    return replace(view, camera=None, parallel=False, line=None)


def _without_camera(case: Case) -> Case:
    return replace(case, view=replace(case.view, camera=None))
