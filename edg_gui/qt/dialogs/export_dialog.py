"""The dialog that previews, saves and copies a figure, and saves its movie."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QImage, QKeyEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from edg_gui.export.figure import (
    DPIS,
    MM_PER_INCH,
    Press,
    Print,
    Sheet,
    Subject,
    board_picture,
    check_style,
    needs_solution,
    save_subject,
    shows_board,
    solved_for_figure,
    subject_of,
)
from edg_gui.export.movie import movie_style, obstacle, played, save_movie, staged
from edg_gui.model import PLAYS, RUN_CONTENTS, Case, MoviePlan, Row, pane_case, rows_of, with_plan_of
from edg_gui.qt.dialogs.figure_form import FigureForm
from edg_gui.qt.dialogs.figure_preview import FigurePreview
from edg_gui.qt.dialogs.movie_form import MovieForm
from edg_gui.qt.session import Session
from edg_gui.qt.tabs import explained, plain_label
from edg_gui.qt.widgets import ComboBox, ask_save_path, choose, sentence, show_error
from edg_gui.scene import bar_labels
from solver.support import InputError, Progress

_FILTERS = {"PDF": "PDF document (*.pdf)", "PNG": "PNG image (*.png)", "SVG": "SVG drawing (*.svg)"}
_MOVIE_FILTERS = {"GIF": "GIF movie (*.gif)", "MP4": "MP4 movie (*.mp4)"}
_PAUSE_MS = 120  # after the last change, before the preview is drawn


class ExportDialog(QDialog):
    """The preview is a print of the figure itself, at the resolution of the screen."""

    def __init__(
        self,
        session: Session,
        parent: QWidget | None,
        content: str = "view",
        rows: Sequence[Row] | None = None,
        *,
        moving: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export a figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._rows = session, list(rows or ())
        self._subjects: dict[str, Subject] = {}
        self._press, self.worker = Press(), session.new_worker()
        self._press.start()
        self.form, self.preview = FigureForm(replace(session.case.figure, content=content)), FigurePreview()
        self.facts, self.trouble = plain_label(role="muted"), plain_label(role="error")
        self.bar = QProgressBar(textVisible=False, maximum=0)
        self.movie, self.kind = MovieForm(session.case.movie), ComboBox()
        self.copy_button = explained(QPushButton("Copy"), "Copy the figure to the clipboard, as an image at this dpi")
        self.save_button, self.close_button = QPushButton("Save…"), QPushButton("Close")
        self.save_button.setProperty("role", "primary")
        self.save_button.setDefault(True)
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._lay_out()
        self._timer.timeout.connect(self._draw_preview)
        self.form.changed.connect(self._schedule)
        self.form.changed.connect(self._offer_movies)
        self.movie.changed.connect(self._follow_movie)
        self.form.switches["math"].toggled.connect(self._follow_view)  # the headings of a board depend on it
        self.preview.resized.connect(self._schedule)
        self.copy_button.clicked.connect(self._copy)
        self.save_button.clicked.connect(self._save)
        self.close_button.clicked.connect(self._stop_or_close)
        self.worker.finished.connect(self._finish)
        self.worker.failed.connect(self._failed)
        self.worker.progressed.connect(self._progressed)
        self.worker.busy_changed.connect(self.bar.setVisible)
        session.scene_changed.connect(self._follow_view)
        self._follow_view()
        if moving:
            choose(self.movie.play, "turn" if obstacle(self.case, self._solid) else played(self.case))
        self._follow_movie()

    @property
    def busy(self) -> bool:
        return self.worker.busy or self._timer.isActive()

    @property
    def case(self) -> Case:
        """The case that gives this very figure. What is on screen may be older than the last edit."""
        case, shown = replace(self._session.case, **self._settings), self._session.result
        if case.figure.content in RUN_CONTENTS:
            return with_plan_of(case, self._rows)
        if self._session.document.board.pane:
            whole = replace(self._session.document, **self._settings)
            if shows_board(whole) or self._session.focus >= len(whole.board.pane):
                return whole
            return pane_case(whole, self._session.focus)
        if shown is None:
            return case
        solved = shown.case
        return replace(
            case,
            mesh=solved.mesh,
            problem=solved.problem,
            method=solved.method,
            compare=solved.compare,
            adapt=solved.adapt,
        )

    @property
    def _settings(self) -> dict[str, Any]:
        return {"figure": self.form.figure} | ({"movie": self.movie.plan} if self.movie.moving else {})

    @property
    def _solid(self) -> bool:
        scene = self._session.scene
        return scene is not None and any(pane.setting.dim == 3 for pane in scene.panes)

    @property
    def _formats(self) -> tuple[dict[str, str], str]:
        """The filters of the files on offer, and the setting that remembers the choice."""
        return (_MOVIE_FILTERS, "movie/format") if self.movie.moving else (_FILTERS, "figure/format")

    def done(self, result: int) -> None:
        self._timer.stop()
        self.worker.cancel()
        self._press.close()
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Return in a field completes that field; it does not also save."""
        typing = any(form.isAncestorOf(self.focusWidget()) for form in (self.form, self.movie))
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not typing:
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        below = QHBoxLayout()
        below.addWidget(self.facts, 4)
        below.addWidget(self.bar, 1)
        left = QVBoxLayout()
        left.addWidget(self.preview, 1)
        left.addLayout(below)
        buttons = QHBoxLayout()
        for widget in (self.close_button, self.copy_button, self.kind, self.save_button):
            buttons.addWidget(widget)
        right = QVBoxLayout()
        right.addWidget(self.form)
        right.addWidget(self.movie)
        right.addWidget(self.trouble)
        right.addStretch()
        right.addLayout(buttons)
        layout = QHBoxLayout(self)
        layout.setSpacing(14)
        layout.addLayout(left, 1)
        layout.addLayout(right)
        self.save_button.setFocus()

    def _follow_view(self) -> None:
        self._subjects = {}
        self.form.offer(self._contents())
        self.form.offer_bars(bar_labels(self._session.scene) if self._session.scene else {})
        self._offer_movies()
        self._schedule()

    def _offer_movies(self) -> None:
        case = self.case
        self.movie.offer({play: obstacle(replace(case, movie=MoviePlan(play=play)), self._solid) for play in PLAYS})

    def _follow_movie(self) -> None:
        filters, setting = self._formats
        if self.kind.currentText() not in filters:
            self.kind.clear()
            self.kind.addItems(list(filters))
            self.kind.setCurrentText(str(QSettings().value(setting, "")))
        self.copy_button.setVisible(not self.movie.moving)
        self._schedule()

    def _contents(self) -> dict[str, str]:
        result, scene = self._session.result, self._session.scene
        solved = result is not None and bool(result.solutions)
        view = replace(self._session.case, figure=replace(self.form.figure, content="view"))
        contents = {"view": "The view"} if solved or not needs_solution(view) else {}
        if self._session.document.board.pane:
            contents = {"view": "The board"}
        elif scene is not None and len(scene.panes) > 1:
            first, second = (f"{pane.title.plain} alone" for pane in scene.panes[:2])
            contents |= {"view": "The comparison", "first": first, "second": second, "difference": "The difference"}
        contents["mesh"] = "The mesh"
        if solved:
            contents |= {"line": "The line plot", "matrix": "The sparsity pattern"}
        case, done = self._session.case, partial(rows_of, rows=self._rows)
        contents["convergence"] = "The convergence plot" + ("" if done("convergence") else " (runs the study)")
        if case.adapt or done("adapt"):
            contents["adapt"] = "The plot of the adaptive run"
        if case.sweep.vary:
            contents["sweep"] = "The plot of the sweep" + ("" if done("sweep") else " (runs it)")
        return contents

    def _schedule(self) -> None:
        if self.form.isEnabled():
            self._timer.start()

    def _submit(self, work: Callable[[Subject, Case, Progress], Callable[[], None]]) -> None:
        """Do `work` in the worker, and then what it returns here."""
        self._timer.stop()
        case, result, subjects, rows = self.case, self._session.result, self._subjects, self._rows
        known, plots = self._session.board.results if self._session.board else [], self._session.known_plots
        # With fewer levels, errors would be taken against another finer solution than the one in these rows.
        if any(row.reference for row in rows_of("convergence", rows)) and case.study != self._session.case.study:
            rows = []

        name = case.figure.content
        if self.movie.moving:
            case, name = replace(staged(case, self._solid), figure=movie_style(case)), f"{name} {case.movie.play}"

        def job(progress: Progress, emit: object) -> Callable[[], None]:
            check_style(case.figure)
            if name not in subjects and shows_board(case):
                subjects[name] = board_picture(solved_for_figure(case, known, progress), progress, plots)
            elif name not in subjects:
                subjects[name] = subject_of(case, result, rows, progress)
            return work(subjects[name], case, progress)

        self.worker.submit(job)

    def _finish(self, last_step: Callable[[], None]) -> None:
        self._set_exporting(False)
        last_step()

    def _draw_preview(self) -> None:
        dpi = round(self.preview.pixels_across * MM_PER_INCH / self.form.figure.width_mm)

        def work(subject: Subject, case: Case, progress: Progress) -> Callable[[], None]:
            style = replace(case.figure, dpi=max(min(dpi, case.figure.dpi), DPIS[0]))
            printed = self._press.print(Sheet(subject, style, "png"), progress)
            image = QImage.fromData(printed.data)
            return lambda: self._show_preview(printed, image)

        self._submit(work)

    def _show_preview(self, printed: Print, image: QImage) -> None:
        self.preview.show_image(image)
        self.form.show_height(printed.height_mm)
        sizes = printed.width_mm, printed.height_mm
        pixels = " × ".join(str(round(size * self.form.figure.dpi / MM_PER_INCH)) for size in sizes)
        inches = " × ".join(f"{size / MM_PER_INCH:.2f}" for size in sizes)
        self.facts.setText(f"{sizes[0]:.1f} × {sizes[1]:.1f} mm   ·   {inches} in   ·   {pixels} pixels")
        if self.movie.moving:
            across = round(sizes[0] * movie_style(self.case).dpi / MM_PER_INCH)
            self.facts.setText(f"A still of the movie, which is {across} pixels wide")
        self.trouble.setText("\n".join(printed.notes))

    def _copy(self) -> None:
        def work(subject: Subject, case: Case, progress: Progress) -> Callable[[], None]:
            image = QImage.fromData(self._press.print(Sheet(subject, case.figure, "png"), progress).data)
            return lambda: self._copied(image)

        self._set_exporting(True)
        self._submit(work)

    def _copied(self, image: QImage) -> None:
        if image.isNull():
            self.trouble.setText("This image is too large for the clipboard. Use a lower dpi, or save it.")
        else:
            QGuiApplication.clipboard().setImage(image)
            self._exported("Copied the figure.")

    def _save(self) -> None:
        kind, origin = self.kind.currentText(), self._session.path
        name = f"{origin.stem if origin else 'figure'}.{kind.lower()}"
        (filters, setting), title = self._formats, "Save the movie" if self.movie.moving else "Save the figure"
        path = ask_save_path(self, title, origin.with_name(name) if origin else name, [*filters.values()])
        if path is None:
            return
        QSettings().setValue(setting, path.suffix[1:].upper())
        if self.movie.moving:
            self._save_movie(path)
            return

        def work(subject: Subject, case: Case, progress: Progress) -> Callable[[], None]:
            save_subject(subject, case, Path(path), self._press, progress)
            return lambda: self._exported(f"Saved {path}")

        self._set_exporting(True)
        self._submit(work)

    def _save_movie(self, path: Path) -> None:
        case, session = self.case, self._session
        known = session.board.results if session.board else [*filter(None, [session.result])]

        def job(progress: Progress, emit: object) -> Callable[[], None]:
            notes = save_movie(case, path, known=known, plots=session.known_plots, progress=progress, press=self._press)
            return lambda: self._exported("   ".join([f"Saved {path}", *notes]))

        self._timer.stop()
        self._set_exporting(True)
        self.worker.submit(job)

    def _stop_or_close(self) -> None:
        """Cancel keeps the settings, for another try."""
        if self.form.isEnabled():
            self.reject()
        else:
            self.worker.cancel()
            self._set_exporting(False)
            self._schedule()

    def _exported(self, message: str) -> None:
        """The settings become the case's, so that the next figure matches this one."""
        self._session.edit(replace(self._session.case, **self._settings), "Change the figure's settings")
        self._session.message.emit(message)
        self.accept()

    def _set_exporting(self, exporting: bool) -> None:
        self.bar.setMaximum(100 * (exporting and self.movie.moving))
        for widget in (self.form, self.movie, self.kind, self.copy_button, self.save_button):
            widget.setEnabled(not exporting)
        self.close_button.setText("Cancel" if exporting else "Close")

    def _progressed(self, stage: str, fraction: float) -> None:
        if self.bar.maximum():
            self.bar.setValue(round(100 * fraction))
            self.facts.setText(stage)
        elif self.form.figure.content in RUN_CONTENTS and self.form.figure.content not in self._subjects:
            self.preview.fade()
            self.facts.setText(stage)

    def _failed(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self.trouble.setText(sentence(error.cause) if error.key else error.cause)
        else:
            show_error(self, error)
        if self.form.isEnabled():
            self.preview.fade()
        self._set_exporting(False)
