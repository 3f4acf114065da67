"""The entries of the Export menu that write data."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from edg_gui.model import Result, mesh_case, solve_case
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import ask_save_path, show_error
from solver.support import Progress

_VTU = "VTK unstructured grid (*.vtu)"


class Exports(QObject):
    """What is written is always that of the case in the panels: if the picture lags behind, it is solved first."""

    def __init__(self, session: Session, window: QWidget, suggestion: Callable[[str], Path]) -> None:
        super().__init__(window)
        self._session, self._window, self._suggestion = session, window, suggestion
        self.worker = session.new_worker()
        self.worker.finished.connect(self._done)
        self.worker.failed.connect(self._not_done)

    def solution(self) -> None:
        from edg_gui.export import write_solution

        self._export("the solution", "-solution.vtu", _VTU, solve_case, write_solution)

    def mesh(self) -> None:
        from edg_gui.export import write_mesh

        def write(result: Result, path: Path, progress: Progress) -> list[Path]:
            write_mesh(result.mesh, path)
            return [path]

        self._export("the mesh", "-mesh.vtu", _VTU, mesh_case, write)

    def matrix(self) -> None:
        from edg_gui.export import write_systems

        def write(result: Result, path: Path, progress: Progress) -> list[Path]:
            return write_systems(result, path)

        self._export("the trace system", "-system.mtx", "Matrix Market (*.mtx)", solve_case, write)

    def copy_script(self) -> None:
        from edg_gui.export import python_script

        QGuiApplication.clipboard().setText(python_script(self._session.document))
        self._session.message.emit("Copied a Python script that solves this case.")

    def _export(
        self,
        what: str,
        suffix: str,
        name_filter: str,
        compute: Callable[..., Result],
        write: Callable[[Result, Path, Progress], list[Path]],
    ) -> None:
        if self.worker.busy:
            show_error(self._window, "Another export is still being written. Wait for it, or cancel it.")
            return
        path = ask_save_path(self._window, f"Export {what}", self._suggestion(suffix), name_filter)
        if path is None:
            return
        case, shown = self._session.case, self._session.result

        def job(progress: Progress, emit: object) -> list[Path]:
            result = compute(case, shown, progress)
            progress("Writing", 0.0)
            return write(result, path, progress)

        self.worker.submit(job)

    def _done(self, paths: list[Path]) -> None:
        self._session.message.emit(f"Wrote {', '.join(path.name for path in paths)} in {paths[0].parent}")

    def _not_done(self, error: Exception) -> None:
        show_error(self._window, error)
