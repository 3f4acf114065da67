"""The boards that one click gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from edg_gui.model.board import MAX_PANES, Board, BoardPane
from edg_gui.model.case import Case
from edg_gui.model.panes import differences
from edg_gui.model.studies import study_meshes
from solver.mesh.generators import KINDS, SHAPES
from solver.spaces import VARIANTS
from solver.support import InputError

Changes = Mapping[str, Any]

_FIELDS = [{"view.field": name} for name in ("u", "sigma", "trace")]


@dataclass(frozen=True)
class Preset:
    """`panes` gives the changes of each pane for a case, or raises `InputError` with the reason why there are none."""

    title: str
    panes: Callable[[Case], Sequence[Changes]]
    columns: int | None = None

    def applied_to(self, case: Case) -> Case:
        case = replace(case, compare=None, view=replace(case.view, difference=False), board=Board())
        panes = tuple(BoardPane(changes=changes) for changes in self.panes(case))
        return replace(case, board=Board(columns=self.columns, pane=panes))


def _both_methods(case: Case) -> list[Changes]:
    return [{"method.name": name, **field} for name in ("edg", "hdg") for field in _FIELDS]


def _methods(case: Case) -> list[Changes]:
    """A method that lacks the case's degree has its lowest."""
    return [
        {"method.name": name} | ({"method.k": variant.min_degree} if case.method.k < variant.min_degree else {})
        for name, variant in VARIANTS.items()
    ]


def _families(case: Case) -> list[Changes]:
    if case.mesh.file:
        raise InputError("the mesh comes from a file. Choose a kind of mesh first.", "mesh.file")
    kinds = [kind for kind in SHAPES[case.mesh.domain.shape].kinds if KINDS[kind].dim == case.mesh.dim]
    return [{"mesh.kind": kind} for kind in sorted(kinds, key=list(KINDS).index)]


def _levels(case: Case) -> list[Changes]:
    specs = _spread(study_meshes(case))
    panes = [differences(case, replace(case, mesh=spec)) for spec in specs]
    if case.study.files:
        return [{**changes, "mesh.file": spec.file} for changes, spec in zip(panes, specs, strict=True)]
    return [{"mesh.refine": spec.refine} if spec.file else {"mesh.n": spec.n} for spec in specs]


def _spread(items: Sequence[Any], most: int = MAX_PANES) -> list[Any]:
    """At most so many, evenly from the first to the last."""
    count = min(most, len(items))
    return [items[round(index * (len(items) - 1) / max(1, count - 1))] for index in range(count)]


BOARDS = {
    "fields": Preset("Solution, flux and trace", lambda _: _FIELDS),
    "edg-hdg": Preset("The same by EDG and HDG, 2 × 3", _both_methods, 3),
    "methods": Preset("All five methods", _methods),
    "families": Preset("The mesh families", _families),
    "levels": Preset("The levels of the study", _levels),
}
