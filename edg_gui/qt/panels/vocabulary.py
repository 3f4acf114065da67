"""The names that the formulas in a window may use, and the offer to add one."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from edg_gui.model import with_parameters
from edg_gui.qt.session import Session
from solver.formula import Names, array_names, names_in, names_of, spelled
from solver.support import InputError


class Vocabulary(QObject):
    """A window has one, which its formulas find by `of`."""

    changed = Signal()  # the mesh has other cell arrays
    defined = Signal(str)

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self.arrays: tuple[str, ...] = ()
        session.result_changed.connect(self._follow_mesh)

    @classmethod
    def of(cls, widget: QWidget) -> "Vocabulary | None":
        return widget.window().findChild(cls)

    @property
    def names(self) -> Names:
        """While the parameters have a mistake, each counts as 1: other formulas are not to blame for it."""
        parameters = self._session.case.problem.parameters
        try:
            return names_of(parameters, self.arrays)
        except InputError:
            return Names(tuple((spelled(name), 1.0) for name in parameters), tuple(array_names(self.arrays).items()))

    def unknown_in(self, texts: Iterable[str]) -> list[str]:
        known = self.names.known
        return list(dict.fromkeys(name for text in texts for name in names_in(text) if name not in known))

    def define(self, names: list[str]) -> None:
        self._session.edit(with_parameters(self._session.case, dict.fromkeys(names, 1)), "Add a parameter")
        self.defined.emit(names[0])

    def _follow_mesh(self) -> None:
        result = self._session.result
        if (arrays := tuple(result.mesh.cell_data) if result else ()) != self.arrays:
            self.arrays = arrays
            self.changed.emit()
