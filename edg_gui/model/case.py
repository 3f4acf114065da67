"""Everything that a user has chosen, as one frozen value."""

from dataclasses import dataclass, field, replace

from edg_gui.model.board import Board
from edg_gui.model.movie import MoviePlan
from edg_gui.model.plans import StudyPlan, SweepPlan
from edg_gui.model.sliders import Slider
from edg_gui.model.view import FigureStyle, View
from solver.formula import Parameters
from solver.mesh import MeshSpec
from solver.problem import Problem
from solver.runs import Limits
from solver.spaces import Method

PAPER_PROBLEM = Problem(exact="sin(pi*x)*sin(pi*y)", c="1 + x^2*y^2")


@dataclass(frozen=True, kw_only=True)
class Case:
    """File names in a case are absolute in memory, and relative to the case file on disk."""

    mesh: MeshSpec = field(default_factory=MeshSpec)
    problem: Problem = PAPER_PROBLEM
    method: Method = field(default_factory=Method)
    compare: Method | None = None
    adapt: Limits = field(default_factory=Limits)  # if any is given, the case's mesh is the last of that run
    view: View = field(default_factory=View)
    figure: FigureStyle = field(default_factory=FigureStyle)
    movie: MoviePlan = field(default_factory=MoviePlan)
    study: StudyPlan = field(default_factory=StudyPlan)
    sweep: SweepPlan = field(default_factory=SweepPlan)
    slider: tuple[Slider, ...] = ()
    board: Board = field(default_factory=Board)

    def as_new_work(self) -> "Case":
        """With what is on for work that begins in the window, and off in a file that does not mention it."""
        return replace(self, figure=replace(self.figure, math=True))

    @property
    def methods(self) -> tuple[Method, ...]:
        return (self.method,) if self.compare is None else (self.method, self.compare)

    @property
    def swept_results(self) -> tuple[str, ...]:
        """What the sweep plots: unless it says, the last two of the errors and what it asks for."""
        plan = self.sweep
        usual = ["integral_u"] if self.problem.exact is None else ["error_u", "error_sigma"]
        return plan.plot or tuple([*usual, *["error_bound"] * plan.bound, *["condition"] * plan.condition][-2:])

    def slider_of(self, name: str) -> Slider:
        """The slider that was set for a parameter, or else one round its value."""
        saved = next((slider for slider in self.slider if slider.name == name), None)
        return saved or Slider.around(name, Parameters.of(self.problem.parameters).value(name))

    def check_methods(self, dim: int) -> None:
        """Raise `InputError`, with the key of its section, if a method does not exist in `dim` dimensions."""
        for method, section in zip(self.methods, ("method", "compare"), strict=False):
            method.check(dim, section)
