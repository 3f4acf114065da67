"""Opening and saving, without ever losing work unasked."""

from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from edg_gui.export import CARRIERS, open_any
from edg_gui.model import Case, Example, Result, in_dimension, save_case
from edg_gui.qt.documents.recovery import Leftover, Recovery
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import ask_folder, ask_open_paths, ask_save_path, show_error
from solver.mesh.readers import SUFFIXES
from solver.support import InputError

_RECENT_FILES = 10
_CASES = "Cases (*.toml)"
_FIGURES = " ".join(f"*.{name}" for name in CARRIERS)
_MESHES = " ".join(f"*{suffix}" for suffix in sorted(SUFFIXES))
_Button = QMessageBox.StandardButton


class Documents(QObject):
    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._figure: Path | None = None
        self._unread_mesh: str | None = None
        self.recovery = Recovery(session, self)
        session.meshed.connect(self._fit_to_mesh)

    @property
    def name(self) -> str:
        origin = self._session.path or self._figure
        return origin.name if origin else "Untitled"

    def suggestion(self, suffix: str) -> Path:
        """A name for a file that is made from this case."""
        origin = self._session.path or self._figure or Path(self._session.case.mesh.file or "case")
        return origin.with_name(origin.stem + suffix)

    def new(self) -> None:
        if self.may_discard():
            self._start(Case().as_new_work())

    def open_example(self, example: Example) -> None:
        """As a new case with no file, so that Save writes over neither the user's last case nor the example."""
        if self.may_discard():
            self._start(example.load().as_new_work())
            self._session.solve()
            self._session.message.emit(f"{example.title}. {example.summary}")

    def ask_open(self) -> None:
        filters = [f"Cases, figures and meshes (*.toml {_FIGURES} {_MESHES})", _CASES, f"Figures ({_FIGURES})"]
        self._ask("Open", filters)

    def ask_open_mesh(self) -> None:
        self._ask("Open a mesh", [f"Meshes ({_MESHES})"])

    def ask_open_folder(self) -> None:
        if folder := ask_folder(self._window, "Open an OpenFOAM case, or its polyMesh"):
            self.open(folder)

    def open(self, path: Path) -> None:
        """A mesh replaces that of the case, as an edit. A case or a figure replaces the case."""
        try:
            case = open_any(path, self._session.case)
        except (InputError, OSError) as error:
            show_error(self._window, error)
            return
        path = path.parent.resolve() / path.name
        if case.mesh.file == str(path):
            self._open_mesh(case)
        else:
            modified = self._session.modified
            if not self.may_discard():
                return
            if modified and not self._session.modified and path == self._session.path:
                return  # the user has just saved over it
            is_figure = path.suffix.lower()[1:] in CARRIERS
            self._start(case, None if is_figure else path, path if is_figure else None)
        _remember(path)

    def save(self) -> bool:
        return self._save_to(self._session.path) if self._session.path else self.save_as()

    def save_as(self) -> bool:
        path = ask_save_path(self._window, "Save the case", self.suggestion(".toml"), _CASES)
        return path is not None and self._save_to(path)

    def may_discard(self) -> bool:
        """Whether the case may go: it is saved, or the user saves it now or lets it go."""
        if not self._session.modified:
            return True
        box = self._question(f"Save the changes to {self.name}?", _Button.Save | _Button.Discard | _Button.Cancel)
        box.setDefaultButton(_Button.Save)
        answer = box.exec()
        box.deleteLater()
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def offer_recovery(self) -> None:
        leftover = self.recovery.leftover()
        if leftover is None:
            return
        name = leftover.path.name if leftover.path else "an untitled case"
        text = f"EDG Explorer ended unexpectedly, with unsaved changes to {name}. Restore them?"
        box = self._question(text, _Button.Yes | _Button.Discard | _Button.Cancel)
        box.button(_Button.Yes).setText("Restore")
        box.button(_Button.Cancel).setText("Ask next time")
        box.setDefaultButton(_Button.Yes)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.finished.connect(lambda answer: self._recover(leftover, answer))
        box.open()

    def _recover(self, leftover: Leftover, answer: int) -> None:
        if answer == _Button.Yes and self.may_discard():
            self._start(leftover.case, leftover.path, saved=False)
            if self.recovery.keep():
                leftover.discard()
        elif answer == _Button.Discard:
            leftover.discard()
            self.offer_recovery()
        leftover.lock.unlock()

    def _question(self, text: str, buttons: QMessageBox.StandardButton) -> QMessageBox:
        box = QMessageBox(QMessageBox.Icon.Question, "EDG Explorer", text, buttons, self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        return box

    def _ask(self, title: str, filters: list[str]) -> None:
        for path in ask_open_paths(self._window, title, [*filters, "All files (*)"], many=False):
            self.open(path)

    def _start(self, case: Case, path: Path | None = None, figure: Path | None = None, *, saved: bool = True) -> None:
        """The only way to replace the case, so that the file that Save writes is always replaced with it."""
        self._figure, self._unread_mesh = figure, None
        self._session.start(case, path, saved=saved)

    def _open_mesh(self, case: Case) -> None:
        self._unread_mesh = case.mesh.file
        self._session.edit(case, "Open a mesh", "open a mesh")
        self._session.reload()

    def _fit_to_mesh(self, meshed: Result) -> None:
        if self._unread_mesh is not None and self._unread_mesh == meshed.case.mesh.file:
            self._unread_mesh = None
            self._session.edit(in_dimension(self._session.case, meshed.mesh.dim), "Open a mesh", "open a mesh")

    def _save_to(self, path: Path) -> bool:
        try:
            save_case(self._session.document, path)
        except OSError as error:
            show_error(self._window, error)
            return False
        self._session.mark_saved(path)
        self._session.message.emit(f"Saved {path}")
        _remember(path)
        return True


def recent_files() -> list[Path]:
    """Newest first."""
    names = QSettings().value("recent") or []
    return [Path(name) for name in ([names] if isinstance(names, str) else names)]


def _remember(path: Path) -> None:
    paths = [path, *(other for other in recent_files() if other != path)]
    QSettings().setValue("recent", [str(each) for each in paths[:_RECENT_FILES]])
