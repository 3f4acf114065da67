"""From a case to its solutions, without doing twice what an edit left alone."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

from edg_gui.model.case import Case
from solver.mesh import Mesh, Stage
from solver.problem import Data
from solver.results import Solution
from solver.runs import AdaptStep, Limits, adapt, reached, solve, solve_as_decided
from solver.scheme import with_default_penalty
from solver.support import Progress, silent

# The stages of a mesh that are kept for later edits and undo: so many, and if more than three, so many cells.
_KEPT_STAGES, _KEPT_CELLS = 12, 200_000
_KEPT_UNKNOWNS = 100_000  # in the solutions of the steps of an adaptive run


@dataclass(frozen=True, eq=False)
class Result:
    """The mesh of a `case` and a solution for each of its methods, or none if it has only been meshed."""

    case: Case
    mesh: Mesh
    mesh_seconds: float
    solutions: tuple[Solution, ...] = ()
    stages: tuple[Stage, ...] = ()  # some meshes on the way to the case's, and that itself
    steps: tuple[AdaptStep, ...] = ()  # of the case's adaptive run, as far as they are known
    step: AdaptStep | None = None  # that which gave the mesh

    @property
    def shortfall(self) -> str | None:
        """Why adaptive refinement ended short of what the case asks, if it did."""
        return self.step.shortfall if self.step else None

    @property
    def shaped(self) -> Mesh:
        """The mesh that a further step would act on: after the steps, and before the fit."""
        spec = self.case.mesh
        recipe = spec.recipe(self.case.problem, len(spec.step))
        return next((stage.mesh for stage in self.stages if stage.recipe == recipe), self.mesh)

    @property
    def notes(self) -> list[str]:
        """What was mended in the mesh, and every reason to doubt a solution, each once."""
        noted = [self.mesh.notes, *(solution.notes for solution in self.solutions), filter(None, [self.shortfall])]
        return list(dict.fromkeys(note for notes in noted for note in notes))


def mesh_recipe(case: Case) -> object:
    """All that the case's mesh depends on."""
    return (_run_recipe(case), case.adapt) if case.adapt else case.mesh.recipe(case.problem)


def known_steps(case: Case, previous: Result | None) -> tuple[AdaptStep, ...]:
    """The steps of the case's adaptive run that `previous` holds, whatever its limits were."""
    return previous.steps if previous and previous.steps and _run_recipe(previous.case) == _run_recipe(case) else ()


def mesh_case(case: Case, previous: Result | None = None, progress: Progress = silent) -> Result:
    """The case with its mesh. Only the steps that `previous` has not made in the same way are carried out."""
    if previous is not None and mesh_recipe(previous.case) == mesh_recipe(case):
        steps = known_steps(case, previous)
        return replace(previous, case=case, solutions=(), steps=steps, step=previous.step if case.adapt else None)
    if case.adapt:
        return replace(deque(adapted(case, previous, progress), maxlen=1)[0], case=case, solutions=())
    known = previous.stages if previous else ()
    kept: list[Stage] = []
    for stage in case.mesh.stages(progress, case.problem, known):
        kept = _worth_keeping([*(kept or _before(stage, known)), stage])
    return Result(case, kept[-1].mesh, kept[-1].seconds, stages=tuple(kept), steps=known_steps(case, previous))


def solve_case(case: Case, previous: Result | None = None, progress: Progress = silent) -> Result:
    """The case solved by each of its methods, reusing the mesh and the solutions of `previous` that still apply."""
    meshed = mesh_case(case, previous, progress)
    case.check_methods(meshed.mesh.dim)
    earlier = [*(previous.solutions if previous else ()), *(meshed.step.solutions if meshed.step else ())]
    known = {s.method: s for s in earlier if s.mesh is meshed.mesh and s.problem == case.problem}
    for method in case.methods:
        if method not in known and meshed.step:
            # One penalty for the whole run: that of its first mesh.
            decided = with_default_penalty(method, Data(meshed.steps[0].mesh, case.problem))
            known[method] = solve_as_decided(meshed.mesh, case.problem, decided, progress=progress)
        elif method not in known:
            known[method] = solve(meshed.mesh, case.problem, method, progress=progress)
    return replace(meshed, solutions=tuple(known[method] for method in case.methods))


def adapted(case: Case, previous: Result | None = None, progress: Progress = silent) -> Iterator[Result]:
    """Each step of the case's adaptive run, as the result of the case that stops there; step 0 if it has no limits.

    The first method steers, and only it is solved. The steps that `previous` knows are not computed again.
    """
    start = mesh_case(replace(case, adapt=Limits()), previous, progress)
    case.check_methods(start.mesh.dim)
    limits, steps = vars(case.adapt or Limits(steps=0)), start.steps

    def result_of(step: AdaptStep) -> Result:
        own = replace(case, adapt=Limits(steps=step.step or None))
        seconds = step.summaries[0].seconds["mesh"] if step.step else start.mesh_seconds
        return Result(own, step.mesh, seconds, step.solutions, start.stages, steps, step)

    latest: Mesh | AdaptStep = start.mesh
    for known in start.steps:
        latest = replace(known, last=False, shortfall=None)  # those were for other limits
        yield result_of(latest)
        if reached(latest, **limits):
            break
    for step in adapt(latest, case.problem, case.method, **limits, progress=progress):
        steps = _lightened([*steps, step])
        yield result_of(step)


def _run_recipe(case: Case) -> object:
    return case.mesh, case.problem, case.method


def _lightened(steps: list[AdaptStep]) -> tuple[AdaptStep, ...]:
    """Without the solutions of the large steps before the last, which would take several times its memory."""
    unknowns = accumulate(step.summaries[0].unknowns for step in steps[:-1])
    pairs = zip(steps, unknowns, strict=False)
    return *(step if so_far <= _KEPT_UNKNOWNS else replace(step, solutions=()) for step, so_far in pairs), steps[-1]


def _before(stage: Stage, known: tuple[Stage, ...]) -> tuple[Stage, ...]:
    return next((known[:index] for index, own in enumerate(known) if own is stage), ())


def _worth_keeping(stages: list[Stage]) -> list[Stage]:
    """The first, which spares meshing again, and the latest."""
    while len(stages) > 3 and (len(stages) > _KEPT_STAGES or sum(s.mesh.n_cells for s in stages) > _KEPT_CELLS):
        del stages[1]
    return stages
