"""The one state that all widgets share: the case, and the work that turns it into a picture."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoStack

from edg_gui.model import BoardResult, Camera, Case, Result, View, reshaped, reusable, space_of
from edg_gui.qt.history import Step
from edg_gui.qt.jobs import (
    FIELDS_OF_THE_PROBLEM,
    advance,
    advance_board,
    question,
    scene_of,
    scene_of_board,
    without_camera,
)
from edg_gui.qt.selection import Selection
from edg_gui.qt.worker import Worker
from edg_gui.scene import Scene, faults_of, relabelled
from solver.support import InputError, kept_error

QUICK_SECONDS = 1.0
"""A case that is expected to take longer than this waits for Solve."""

# A solution that comes sooner than this replaces the last one directly, with no bare mesh flashing in between.
_MESH_DELAY_MS = 350
_KEPT_RESULTS = 48


class Session(QObject):
    """`case` is what the user has chosen; `result` and `scene` are what is on screen, and may lag behind it.

    On a `board`, those are of the selected pane, and `document` is the whole. With no pane selected, `case` is the
    whole, and `result` is that of the pane in `focus`.
    Solving and drawing have a worker each, so that a change of view does not interrupt a solve.
    """

    started = Signal()  # another case has taken the place of the last, which is no edit
    selecting = Signal()  # edits are about to go to another pane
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
    sliding = Signal(bool)  # a slider has been taken or let go: in between, quick pictures matter more than fine ones

    def __init__(self, case: Case | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._now = Selection(case or Case())
        self.board: BoardResult | None = None
        self.focus = 0
        self.result: Result | None = None
        self.scene: Scene | None = None
        self.path: Path | None = None
        self.error: InputError | None = None
        self.busy = False
        self.solves_as_edited = True
        self.history = QUndoStack(self)
        self._saved: Case | None = self.case
        self._latest: Result | None = None
        self._latest_board: BoardResult | None = None
        self._known: list[Result] = []  # of the panes of a board
        self.known_plots: list[Any] = []
        self._answered: object = None  # the question of the board on screen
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
    def case(self) -> Case:
        return self._now.case

    @property
    def document(self) -> Case:
        return self._now.document

    @property
    def selected(self) -> int | None:
        return self._now.pane

    @property
    def current(self) -> bool:
        """Whether the solutions on screen are those of the case."""
        shown = self.result
        if self.board is not None or self.document.board.pane:
            complete = self.board is not None and not any(pane.waiting for pane in self.board.panes)
            return complete and self._answered == self._now.question
        return shown is not None and bool(shown.solutions) and question(shown.case) == question(self.case)

    @property
    def modified(self) -> bool:
        """Whether there is work to lose. Turning the view is not."""
        return self._saved is None or without_camera(self._saved) != without_camera(self.document)

    @property
    def dim(self) -> int:
        """The dimension of the case; for a file that has not been read yet, that of the last mesh."""
        last = self.result if self.board and self.selected is not None else self._latest
        return self.case.mesh.dim or (last.mesh.dim if last else 2)

    def edit(self, case: Case, text: str, merge: str | None = None) -> None:
        """Change the case, in a step called `text`. Consecutive edits with one `merge` key are undone together."""
        if space_of(case) != space_of(self.case) and case.view == self.case.view:
            case = replace(case, view=replace(case.view, camera=None, line=None, inset=()))
        try:
            document = self._now.edited(case)
        except InputError as error:
            self.message.emit(str(error))
            return
        if remark := self._now.remark(document):
            self.message.emit(remark)
        self.edit_document(document, *self._now.step(text, merge))

    def edit_document(self, document: Case, text: str, merge: str | None = None) -> None:
        """Change the whole, whichever pane is selected."""
        if document != self.document:
            self.history.push(Step(text, self.document, document, merge, self._adopt))

    def edit_view(self, text: str, merge: str | None = None, **changes: Any) -> None:
        if changes.keys() == {"camera"} and self.scene is not None and self.document.board.pane:
            everywhere = self.selected is None and changes["camera"] is None
            panes = range(len(self.scene.panes)) if everywhere else self.scene.linked(self.scene.focus)
            self.move_camera(text, panes, changes["camera"], merge)
        else:
            self.edit(replace(self.case, view=replace(self.case.view, **changes)), text, merge)

    def move_camera(self, text: str, panes: Sequence[int], camera: Camera | None, merge: str | None = None) -> None:
        self.edit_document(self._now.with_camera(panes, camera), text, merge)

    def view_of(self, pane: int) -> View:
        return self._now.view_of(pane)

    def select(self, pane: int | None) -> None:
        """Let edits go to one pane of the board, or to all."""
        if pane != self.selected:
            self.selecting.emit()
            self._now, before = self._now.of(pane), self.result
            self._refocus()
            self.case_changed.emit(self.case)
            self._announce(before)

    def start(self, case: Case, path: Path | None = None, *, saved: bool = True) -> None:
        """Begin work on another case, with no history."""
        self.history.clear()
        self._now, self.path, self._saved = Selection(case), path, case if saved else None
        self.started.emit()
        self.reload()
        self.case_changed.emit(case)

    def mark_saved(self, path: Path) -> None:
        self.path, self._saved = path, self.document
        self.status_changed.emit()

    def reload(self) -> None:
        """Compute afresh, as is needed when a mesh file has changed on disk."""
        self._reusable, self._known, self.known_plots = False, [], []
        self._compute(QUICK_SECONDS)

    def solve(self) -> None:
        """Solve the case, however large."""
        self._compute(math.inf)

    def offer(self, result: Result) -> None:
        """Let the next solve reuse what a tab has computed."""
        self._known = [*self._known[-_KEPT_RESULTS:], result] if self.document.board.pane else [result]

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
        before, self._now = self._now, Selection(case, self.selected)
        if self._now.question != before.question:
            self._compute(QUICK_SECONDS if self.solves_as_edited else -math.inf)
        if self._now.look != before.look:
            self._draw()
        self.case_changed.emit(self.case)
        self.status_changed.emit()

    def _compute(self, allowance: float) -> None:
        self.error = None
        self._mesh_timer.stop()
        known = [*self._known, *filter(None, [self._latest] if self._reusable else [])]
        if self.document.board.pane:
            self._solver.submit(partial(advance_board, self.document, known, allowance))
        else:
            self._solver.submit(partial(advance, self.case, reusable(self.case, known), allowance))
        self.status_changed.emit()

    def _meshed(self, meshed: Result) -> None:
        if self.document.board.pane:
            self._known = [*self._known[-_KEPT_RESULTS:], meshed]
            self.meshed.emit(replace(meshed, solutions=()))
            return
        self._reusable = True
        if self._latest is None or self._latest.mesh is not meshed.mesh:
            self._latest = meshed
        # A bare mesh is laid out in another way, which would move the cells under the pointer of one who shapes them.
        if self.result is not None and self.result.mesh is not meshed.mesh and not reshaped(self.result, meshed):
            self._mesh_timer.start()
        self.meshed.emit(meshed)

    def _solved(self, result: BoardResult | Result | None) -> None:
        if isinstance(result, BoardResult):
            self._latest_board, self._known, self._reusable = result, result.results, True
            self._latest = result.panes[result.nearest(result.case)].result
        else:
            self._latest_board, self._known, self._latest = None, [], result or self._latest
        self._draw()

    def _not_solved(self, error: Exception) -> None:
        self._report(error)
        if self._latest is not None and (self.result is None or self.result.mesh is not self._latest.mesh):
            self._draw()

    def _report(self, error: Exception) -> None:
        if isinstance(error, InputError | MemoryError):
            self.error = kept_error(error)
            self.failed.emit(self.error)
            self.status_changed.emit()
        else:
            self.crashed.emit(error)

    def _draw(self) -> None:
        self._mesh_timer.stop()
        result, case = self._latest, self.case
        if self.document.board.pane:
            self._draw_board()
        if result is None or self.document.board.pane:
            return
        edited = result.case.problem != case.problem and result.case.mesh == case.mesh
        if edited and case.view.field in FIELDS_OF_THE_PROBLEM and self.error is None:
            result = replace(result, case=case, solutions=())
        self._drawer.submit(
            lambda progress, _: (result, relabelled(scene_of(result, case.view, progress), case.figure))
        )

    def _draw_board(self) -> None:
        """A board whose panes are still to be solved is drawn when they are."""
        if self._latest_board is not None and Selection(self._latest_board.case).question == self._now.question:
            solved, plots = self._latest_board.restyled(self.document), self.known_plots
            self._drawer.submit(
                lambda progress, _: (solved, relabelled(scene_of_board(solved, plots, progress), solved.case.figure))
            )

    def _drawn(self, drawn: tuple[BoardResult | Result, Scene]) -> None:
        known = faults_of(self.scene) if self.scene else []
        before, (shown, self.scene) = self.result, drawn
        for fault in faults_of(self.scene):
            if fault not in known:
                self.message.emit(fault)
        self.board, self.result = (shown, None) if isinstance(shown, BoardResult) else (None, shown)
        self._answered = self.board and Selection(self.board.case).question
        self._refocus()
        self.scene_changed.emit(self.scene)
        self._announce(before)

    def _refocus(self) -> None:
        self.focus, board = 0, self.board
        if board is not None and self.scene is not None:
            chosen = self.selected is not None and self.selected < len(board.panes)
            self.focus = self.selected or 0 if chosen else board.nearest(self.document)
            self.scene, self.result = self.scene.of(self.focus), board.panes[self.focus].result
            self.error = board.panes[self.focus].error if self._answered == self._now.question else None

    def _announce(self, before: Result | None) -> None:
        if self.result is not before:
            self.result_changed.emit(self.result)
        self.status_changed.emit()

    def _update_busy(self) -> None:
        busy = self._solver.busy or self._drawer.busy
        if busy != self.busy:
            self.busy = busy
            self.busy_changed.emit(busy)
            self.status_changed.emit()
