"""The actions that change the view. The toolbar and the View menu both offer them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from edg_gui.model import rival
from edg_gui.qt.viewport.board import BoardEditor, BoardMenu
from edg_gui.qt.viewport.navigation import ZOOM_STEP, Navigation
from edg_gui.qt.viewport.stage import Stage
from edg_gui.qt.widgets import icon, tooltip
from edg_gui.scene import DIRECTIONS, FIELDS, looking

MAIN_FIELDS = ("u", "sigma", "trace")
WARP = 0.45
SHRINK = 0.2
CONTOURS = {2: 9, 3: 4}
OPACITY = 0.4  # of isosurfaces, when they are turned on
_GROUP_STARTS = {"sigma_x", "exact", "jump", "m1", "mesh"}


class Commands(QObject):
    """`fields` and `switches` are checkable, and always show the state of the case."""

    inset_requested = Signal()

    def __init__(self, stage: Stage, navigation: Navigation, find_worst: Callable[[], None]) -> None:
        super().__init__(stage)
        self._stage, self._session = stage, stage.session
        self.board = BoardEditor(stage.session)
        self.board_menu = BoardMenu(self.board, stage)
        self.fields = {
            name: self._action(field.title, field.explanation, partial(self._choose_field, name), checkable=True)
            for name, field in FIELDS.items()
        }
        for number, name in enumerate(MAIN_FIELDS, 1):
            self.fields[name].setShortcut(f"Ctrl+{number}")
        self.switches = {
            name: self._action(
                text, tip, partial(self._switch, name), picture=f"view-{name}", keys=keys, checkable=True
            )
            for name, (text, keys, tip) in _SWITCHES.items()
        }
        self.reset = self._action(
            "Reset the camera", "Show the whole mesh. A double click in the picture does this too.",
            lambda _: self._session.edit_view("Reset the camera", camera=None), picture="view-fit", keys="Ctrl+0",
        )  # fmt: skip
        self.zoom_in = self._action("Zoom in", "", lambda _: navigation.zoom(ZOOM_STEP**2))
        self.zoom_in.setShortcuts([QKeySequence(QKeySequence.StandardKey.ZoomIn), QKeySequence("Ctrl+=")])
        self.zoom_out = self._action("Zoom out", "", lambda _: navigation.zoom(ZOOM_STEP**-2), keys="Ctrl+-")
        self.directions = {name: self._action(name, "", partial(self._look_from, name)) for name in DIRECTIONS}
        self.worst = self._action("Find the worst cell", "Select it and zoom to it.", lambda _: find_worst())
        self.forget_line = self._action(
            "Remove the picked line", "The line plot goes back to the line through the middle.",
            lambda _: self._session.edit_view("Remove the line", line=None),
        )  # fmt: skip
        self.add_inset = self._action(
            "Add a zoom inset", "Show a part of the picture again, magnified, with a frame and connectors.",
            lambda _: self.inset_requested.emit(), keys="Ctrl+I",
        )  # fmt: skip
        self.forget_insets = self._action(
            "Remove the insets", "", lambda _: self._session.edit_view("Remove the insets", inset=())
        )
        self.more_menu = self._field_menu("More fields", [name for name in FIELDS if name not in MAIN_FIELDS])
        self.camera_menu = QMenu("Camera", stage)
        self.camera_menu.addActions([self.reset, self.zoom_in, self.zoom_out, self._separator()])
        self.camera_menu.addActions([self.add_inset, self.forget_insets, self._separator()])
        self.camera_menu.addActions([*self.directions.values(), self._separator(), self.switches["parallel"]])
        self._session.case_changed.connect(self._follow)
        self._session.scene_changed.connect(self._follow)
        self._follow()

    def for_menu(self) -> list[QAction]:
        switches = [action for name, action in self.switches.items() if name != "parallel"]
        main = [self.fields[name] for name in MAIN_FIELDS]
        rest = [self._separator(), self.camera_menu.menuAction(), self.worst, self.forget_line]
        return [*main, self.more_menu.menuAction(), self.board_menu.menuAction(), self._separator(), *switches, *rest]

    def _action(
        self,
        text: str,
        tip: str,
        slot: Callable[[bool], None],
        picture: str = "",
        keys: str = "",
        checkable: bool = False,
    ) -> QAction:
        action = QAction(text, self)
        action.setCheckable(checkable)
        action.setShortcut(keys)
        action.setIconVisibleInMenu(False)
        if picture in _ICONS:
            action.setIcon(icon(picture))
        if tip:
            action.setToolTip(tooltip(tip))
        action.triggered.connect(lambda: slot(action.isChecked()))
        return action

    def _separator(self) -> QAction:
        action = QAction(self)
        action.setSeparator(True)
        return action

    def _field_menu(self, title: str, names: list[str]) -> QMenu:
        menu = QMenu(title, self._stage)
        menu.setToolTipsVisible(True)
        for name in names:
            if name in _GROUP_STARTS:
                menu.addSeparator()
            menu.addAction(self.fields[name])
        return menu

    def _choose_field(self, name: str, _: bool) -> None:
        # A range that was fixed for one field means nothing for another.
        session, case = self._session, self._session.case
        if name != case.view.field or case.view.node:
            camera = None if case.view.node else case.view.camera
            case = replace(case, view=replace(case.view, field=name, range=None, levels=(), node=None, camera=camera))
            if name == "basis" and not session.document.board.pane:
                case = replace(case, compare=case.compare or rival(case.method))
            session.edit(case, f"Show {FIELDS[name].title.lower()}")
        self._follow()

    def _switch(self, name: str, on: bool) -> None:
        session, case = self._session, self._session.case
        text = f"Turn {'on' if on else 'off'} {self.switches[name].text().lower()}"
        on_board = bool(session.document.board.pane)
        if name == "compare" and on_board:
            self.board.add_rivals()
            self._follow()
            return
        if name == "difference" and on_board:
            second = (case.compare or rival(case.method)) if on else None
            session.edit(replace(case, compare=second, view=replace(case.view, difference=on)), text)
            return
        if name == "compare":
            session.edit(replace(case, compare=rival(case.method) if on else None), text)
            return
        changes: dict[str, dict[str, Any]] = {
            "warp": {"warp": WARP * on, "camera": None},
            "shrink": {"shrink": SHRINK * on},
            "cut": {"cut": "clip" if on else "none"},
            "contours": {"contours": CONTOURS[session.dim] * on, "levels": ()},
        }
        if session.dim == 3:
            changes["contours"] |= {"opacity": OPACITY if on else 1.0}
        session.edit_view(text, None, **changes.get(name, {name: on}))

    def _look_from(self, name: str, _: bool) -> None:
        if (scene := self._session.scene) is not None:
            camera = looking(scene.bounds, DIRECTIONS[name], self._stage.arrangement.aspect, self._stage.parallel)
            self._session.edit_view("Move the camera", camera=camera)

    def _follow(self) -> None:
        case, result, scene = self._session.case, self._session.result, self._session.scene
        view, dim = case.view, scene.dim if scene else self._session.dim
        lacks_exact = case.problem.exact is None
        available = {name: f.dim <= dim and not (f.needs_exact and lacks_exact) for name, f in FIELDS.items()}
        chosen = view.field if available[view.field] else "u"
        for name, action in self.fields.items():
            action.setChecked(name == chosen)
            action.setEnabled(available[name])
        self.fields["sigma_z"].setVisible(dim == 3)

        states = {"compare": case.compare is not None, "cut": view.cut != "none"}
        states["contours"] = bool(view.contours or view.levels)
        panes, one = self._session.document.board.pane, self._session.selected is not None
        if panes:
            states |= {"compare": False, "difference": case.compare is not None and view.difference}
        for name, action in self.switches.items():
            action.setChecked(states[name] if name in states else bool(getattr(view, name)))
        field, flat = FIELDS[chosen], scene is None or scene.flat
        self.switches["difference"].setVisible(case.compare is not None or bool(panes))
        for name, tip in _ON_A_BOARD.items():
            self.switches[name].setToolTip(tooltip(tip if panes else _SWITCHES[name][2]))
        self.switches["warp"].setVisible(dim == 2)
        self.switches["cut"].setVisible(dim == 3)
        self.switches["contours"].setText("Contours" if dim == 2 else "Isosurfaces")
        for name, enabled in {
            "compare": one or not any("method.name" in pane.changes for pane in panes),
            "difference": field.values is not None and not field.same_for_all and chosen != "basis",
            "edges": chosen != "mesh",
            "warp": chosen != "mesh" and field.categories is None,
            "cut": field.support != "boundary" and (scene is None or scene.field != "basis"),
            "contours": field.pointwise,
            "arrows": field.values is not None and chosen != "basis",
            "nodes": field.values is not None and chosen != "basis",
            "parallel": not flat,
        }.items():
            self.switches[name].setEnabled(enabled)
        for action in self.directions.values():
            action.setEnabled(not flat)
        self.worst.setEnabled(result is not None and scene is not None and scene.worst_cell is not None)
        self.forget_insets.setVisible(bool(view.inset))
        self.forget_line.setVisible(view.line is not None)


_ICONS = {f"view-{name}" for name in ("compare", "difference", "edges", "warp", "shrink", "cut", "fit")}
_ON_A_BOARD = {
    "compare": "Add the selected pane, or all panes, once more by a second method.",
    "difference": "Show the field by this method less that by a second one.",
}
_SWITCHES = {
    "compare": ("Compare", "Ctrl+D", "Two methods side by side on one mesh, with one camera, cut and colour range."),
    "difference": ("Difference", "", "A third view: the first method's field less the second's."),
    "edges": ("Edges", "Ctrl+G", "The true edges of the cells. They fade where they crowd."),
    "warp": ("Warp", "Ctrl+L", "Lift the field to a surface, to see its curvature and its jumps."),
    "shrink": ("Shrink", "", "Draw the cells apart."),
    "cut": ("Cut", "Ctrl+K", "Cut the solid open with a plane. Ctrl and the wheel move it."),
    "contours": ("Contours", "", "Where the field takes equally spaced values: lines in 2D, surfaces in 3D."),
    "arrows": ("Flux arrows", "", "Arrows of σ_h. They point up the gradient of u, against the flow of heat."),
    "nodes": ("Trace nodes", "", "The nodes of λ_h. EDG's are shared between faces; each face of HDG has its own."),
    "parallel": ("Parallel projection", "", "No perspective: equal lengths look equal at any depth."),
}
