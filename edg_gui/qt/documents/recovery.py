"""A copy of unsaved work, kept on disk in case the process dies."""

import json
import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QSettings, QTimer

from edg_gui.model import Case, from_toml, to_toml, write_text
from edg_gui.qt.session import Session


@dataclass(frozen=True)
class Leftover:
    """The work of a window that is gone. While `lock` is held, no other window offers it."""

    case: Case
    path: Path | None
    file: Path
    lock: QLockFile

    def discard(self) -> None:
        self.file.unlink(missing_ok=True)
        self.lock.unlock()


class Recovery(QObject):
    """Each window has its own file, and a lock on it that dies with the process."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._folder = Path(QSettings().fileName()).parent / "recovery"
        self._file = self._folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_of(self._file)
        self._kept: tuple[Case, Path | None] | None = None
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=500)
        self._timer.timeout.connect(self.keep)
        session.status_changed.connect(self._keep_soon)

    def keep(self) -> bool:
        """Bring the copy up to date now, and say whether that worked."""
        session = self._session
        state = (session.document, session.path) if session.modified else None
        if state == self._kept:
            return True
        try:
            if state is None:
                self._file.unlink(missing_ok=True)
            else:
                self._write(*state)
        except OSError as error:
            if not self._warned:
                session.message.emit(f"No copy of the work can be kept for recovery: {error.strerror}.")
            self._warned = True
            return False
        self._kept = state
        return True

    def close(self) -> None:
        """The user has saved the work or let it go."""
        self._session.status_changed.disconnect(self._keep_soon)
        self._timer.stop()
        with suppress(OSError):
            self._file.unlink(missing_ok=True)
        self._lock.unlock()

    def leftover(self) -> Leftover | None:
        """The newest copy whose window no longer runs."""
        for file in sorted(self._folder.glob("*.json"), key=_modified, reverse=True):
            lock = _lock_of(file)
            if file == self._file or not lock.tryLock(0):
                continue
            try:
                kept = json.loads(file.read_text(encoding="utf-8"))
                case = from_toml(kept["case"], self._folder, "the recovered case")
                return Leftover(case, Path(kept["path"]) if kept["path"] else None, file, lock)
            except (OSError, ValueError, LookupError, TypeError):
                lock.unlock()  # perhaps a newer version's, which can still read it
        return None

    def _keep_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _write(self, case: Case, path: Path | None) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        kept = {"path": path and str(path), "case": to_toml(case, self._folder, private=False)}
        write_text(self._file, json.dumps(kept))


def _lock_of(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only the death of its owner frees it, never its age
    return lock


def _modified(file: Path) -> float:
    try:
        return file.stat().st_mtime
    except OSError:
        return 0.0
