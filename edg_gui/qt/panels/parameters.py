"""The list of parameters: a box and a slider for each."""

from PySide6.QtWidgets import QLabel, QLineEdit, QWidget

from edg_gui.model import Case, definition_of, value_of, with_parameters, without_parameter
from edg_gui.qt.panels.formula import FormulaLine, FormulaMistake
from edg_gui.qt.panels.parameter_slider import ParameterSlider
from edg_gui.qt.panels.vocabulary import Vocabulary
from edg_gui.qt.session import Session
from edg_gui.qt.widgets import Mistake, Note, column, flat_button, row, tooltip
from solver.formula import names_in, objection, spelled
from solver.support import InputError

_TIP = "Named numbers for any formula. Type a new name in a formula, and it is offered as one."


class ParameterRow(QWidget):
    """A parameter that is a formula of others shows its value in place of a slider."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        self._session, self._name = session, name
        label = Note("")
        label.setWordWrap(False)
        label.say(f"{name if len(name) < 17 else name[:15] + '…'} =")
        label.setMinimumWidth(label.sizeHint().width())
        self.line = FormulaLine(f"Value of {name}", f"{name}: a number, or a formula of other parameters.")
        self.line.entered.connect(self._enter)
        self.remove = flat_button("remove", f"Remove {name}", self._remove)
        self.slider, self.value = ParameterSlider(session, name), Note()
        self.slider.moved.connect(self._show_moving)
        self.mistake = FormulaMistake(f"parameters.{name}", [self.line])
        head = row(label, self.line, self.remove)
        column(head, self.slider, self.value, self.mistake, self.mistake.offer, on=self, spacing=0)

    def show_case(self, case: Case) -> None:
        definition, value = case.problem.parameters[self._name], value_of(case, self._name)
        if definition_of(self.line.text().strip()) != definition:
            self.line.show_text(definition if isinstance(definition, str) else f"{definition:.15g}", 3)
        derived = bool(names_in(str(definition)))
        self.slider.setVisible(not derived)
        self.slider.setEnabled(value is not None)
        self.value.say(f"which is {value:.7g}" if derived and value is not None else "")
        if value is not None:
            self.slider.show_value(case.slider_of(self._name), value)

    def _show_moving(self, value: float) -> None:
        self.line.show_text(f"{value:.15g}", 3)

    def _enter(self, text: str) -> None:
        case = with_parameters(self._session.case, {self._name: definition_of(text)})
        self._session.edit(case, f"Change {self._name}", f"parameter {self._name}")

    def _remove(self) -> None:
        self._session.edit(without_parameter(self._session.case, self._name), f"Remove {self._name}")


class ParameterList(QWidget):
    def __init__(self, session: Session, vocabulary: Vocabulary) -> None:
        super().__init__()
        self._session, self._vocabulary = session, vocabulary
        self.rows: dict[str, ParameterRow] = {}
        title = QLabel("Parameters")
        title.setToolTip(tooltip(_TIP))
        self.new = QLineEdit(placeholderText="add: kappa = 400")
        self.new.setProperty("role", "formula")
        self.new.setAccessibleName("New parameter")
        self.new.setToolTip(tooltip("A name, perhaps with a value. Then press Enter."))
        self.new.returnPressed.connect(self._add)
        self.mistake = Mistake("parameters")
        self.new.textEdited.connect(lambda: self.mistake.object_to(None))
        self._rows = column(spacing=3)
        column(row(title, self.new, spacing=12), self.mistake, self._rows, on=self, spacing=3)
        session.case_changed.connect(self.show_case)  # also for a new range, which changes no problem
        vocabulary.defined.connect(self._focus)

    def show_case(self, case: Case) -> None:
        for name in set(self.rows).difference(case.problem.parameters):
            gone = self.rows.pop(name)
            gone.line.blockSignals(True)  # hiding it ends any typing in it, which would bring it back
            gone.hide()
            gone.deleteLater()
        for place, name in enumerate(case.problem.parameters):
            if name not in self.rows:
                self.rows[name] = ParameterRow(self._session, name)
                self._rows.insertWidget(place, self.rows[name])
                self.rows[name].show()
            self.rows[name].show_case(case)

    def _add(self) -> None:
        name, _, text = (part.strip() for part in self.new.text().partition("="))
        if not name and not text:
            return
        taken = spelled(name) in self._vocabulary.names.known
        if cause := objection(name) or (taken and f"the name {name!r} is taken by a parameter or a cell array."):
            self.mistake.object_to(InputError(cause))
            return
        self.new.clear()
        self._session.edit(with_parameters(self._session.case, {name: definition_of(text or "1")}), f"Add {name}")
        if not text:
            self._focus(name)

    def _focus(self, name: str) -> None:
        if name in self.rows:
            self.rows[name].line.setFocus()
            self.rows[name].line.selectAll()
