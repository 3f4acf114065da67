"""The boards that one click gives."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from edg_gui.model.board import MAX_PANES, Board, BoardPane
from edg_gui.model.case import Case
from edg_gui.model.panes import differences
from edg_gui.model.result import Result, mesh_recipe
from edg_gui.model.studies import study_meshes
from edg_gui.model.sweeps import sweep_values
from solver.mesh.generators import KINDS, SHAPES
from solver.runs import Limits
from solver.spaces import VARIANTS
from solver.support import InputError

Panes = list[BoardPane]

_FIELDS = ("u", "sigma", "trace")
_MOST_OF_A_RUN = 6


@dataclass(frozen=True)
class Preset:
    """`panes` gives them for a case and the results on screen, or raises `InputError` with the reason why not."""

    title: str
    panes: Callable[[Case, Sequence[Result]], Panes]
    columns: int | None = None

    def applied_to(self, case: Case, known: Sequence[Result] = ()) -> Case:
        view, figure = replace(case.view, difference=False), replace(case.figure, content="view")
        case = replace(case, compare=None, view=view, figure=figure, board=Board())
        return replace(case, board=Board(columns=self.columns, pane=tuple(self.panes(case, known))))


def _panes(changes: Iterable[Mapping[str, Any]]) -> Panes:
    return [BoardPane(changes=each) for each in changes]


def _fields(*_: object) -> Panes:
    return _panes({"view.field": field} for field in _FIELDS)


def _both_methods(*_: object) -> Panes:
    return _panes({"method.name": name, "view.field": field} for name in ("edg", "hdg") for field in _FIELDS)


def _methods(case: Case, _: object) -> Panes:
    """A method that lacks the case's degree has its lowest."""
    return _panes(
        {"method.name": name} | ({"method.k": variant.min_degree} if case.method.k < variant.min_degree else {})
        for name, variant in VARIANTS.items()
    )


def _families(case: Case, _: object) -> Panes:
    if case.mesh.file:
        raise InputError("the mesh comes from a file. Choose a kind of mesh first.", "mesh.file")
    kinds = [kind for kind in SHAPES[case.mesh.domain.shape].kinds if KINDS[kind].dim == case.mesh.dim]
    return _panes({"mesh.kind": kind} for kind in sorted(kinds, key=list(KINDS).index))


def _levels(case: Case, _: object) -> Panes:
    """The meshes of a study are not adapted. A level is stated even where it is the case's, so that it stays."""
    key = "file" if case.study.files else "refine" if case.mesh.file else "n"
    return _panes(
        {**differences(case, replace(case, mesh=spec, adapt=Limits())), f"mesh.{key}": getattr(spec, key)}
        for spec in _spread(study_meshes(case), MAX_PANES)
    )


def _steps(case: Case, known: Sequence[Result]) -> Panes:
    _require_adaptive(case)
    ends = [result.step.step for result in known if result.step and mesh_recipe(result.case) == mesh_recipe(case)]
    if (last := ends[0] if ends else case.adapt.steps) is None:
        raise InputError("the adaptive run has not come to its end. Press Solve first.", "adapt")
    others = {f"adapt.{name}": None for name, limit in vars(case.adapt).items() if limit is not None}
    return _panes({**others, "adapt.steps": step} for step in _spread(range(last + 1), _MOST_OF_A_RUN))


def _adapted(case: Case, _: object) -> Panes:
    _require_adaptive(case)
    return [BoardPane(changes={"view.field": "mesh"}), BoardPane(plot="adapt")]


def _values(case: Case, _: object) -> Panes:
    if not case.sweep.vary:
        raise InputError("the case has no sweep. Press Run in the Sweep tab first.", "sweep")
    return _panes({case.sweep.vary: value} for value in _spread(sweep_values(case), _MOST_OF_A_RUN))


def _require_adaptive(case: Case) -> None:
    if not case.adapt:
        raise InputError("the case has no adaptive run. Press Run in the Adapt tab first.", "adapt")


def _spread(items: Sequence[Any], most: int) -> list[Any]:
    """At most so many, evenly from the first to the last."""
    count = min(most, len(items))
    return [items[round(index * (len(items) - 1) / max(1, count - 1))] for index in range(count)]


BOARDS = {
    "fields": Preset("Solution, flux and trace", _fields),
    "edg-hdg": Preset("The same by EDG and HDG, 2 × 3", _both_methods, 3),
    "methods": Preset("All five methods", _methods),
    "families": Preset("The mesh families", _families),
    "levels": Preset("The levels of the study", _levels),
    "steps": Preset("The steps of the adaptive run", _steps),
    "adapted": Preset("The adapted mesh beside its errors", _adapted),
    "values": Preset("The values of the sweep", _values),
}
