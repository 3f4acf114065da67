"""Everything that a user has chosen, as one frozen value."""

from dataclasses import dataclass, field

from edg_gui.model.board import Board
from edg_gui.model.sliders import Slider
from edg_gui.model.view import FigureStyle, View
from solver.formula import Parameters
from solver.mesh import MeshSpec
from solver.problem import Problem
from solver.spaces import Method

PAPER_PROBLEM = Problem(exact="sin(pi*x)*sin(pi*y)", c="1 + x^2*y^2")

ABSCISSAS = ("h", "unknowns", "time")


@dataclass(frozen=True, kw_only=True)
class StudyPlan:
    """A convergence study. With no `methods` or `degrees`, those of the case are studied.

    `levels` are values of n, or numbers of uniform refinements for a mesh from a file; `files` replace them.
    """

    methods: tuple[str, ...] = ()
    degrees: tuple[int, ...] = ()
    levels: tuple[int, ...] = ()
    files: tuple[str, ...] = ()
    against: str = "h"


@dataclass(frozen=True, kw_only=True)
class Case:
    """File names in a case are absolute in memory, and relative to the case file on disk."""

    mesh: MeshSpec = field(default_factory=MeshSpec)
    problem: Problem = PAPER_PROBLEM
    method: Method = field(default_factory=Method)
    compare: Method | None = None
    view: View = field(default_factory=View)
    figure: FigureStyle = field(default_factory=FigureStyle)
    study: StudyPlan = field(default_factory=StudyPlan)
    slider: tuple[Slider, ...] = ()
    board: Board = field(default_factory=Board)

    @property
    def methods(self) -> tuple[Method, ...]:
        return (self.method,) if self.compare is None else (self.method, self.compare)

    def slider_of(self, name: str) -> Slider:
        """The slider that was set for a parameter, or else one round its value."""
        saved = next((slider for slider in self.slider if slider.name == name), None)
        return saved or Slider.around(name, Parameters.of(self.problem.parameters).numbers[name])

    def check_methods(self, dim: int) -> None:
        """Raise `InputError`, with the key of its section, if a method does not exist in `dim` dimensions."""
        for method, section in zip(self.methods, ("method", "compare"), strict=False):
            method.check(dim, section)
