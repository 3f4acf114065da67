"""From a case to its solutions, without doing twice what an edit left alone."""

from dataclasses import dataclass, replace

from edg_gui.model.case import Case
from solver.mesh import Mesh, Stage
from solver.results import Solution
from solver.runs import solve
from solver.support import Progress, silent

# The stages of a mesh that are kept for later edits and undo: so many, and if more than three, so many cells.
_KEPT_STAGES, _KEPT_CELLS = 12, 200_000


@dataclass(frozen=True, eq=False)
class Result:
    """The mesh of a `case` and a solution for each of its methods, or none if it has only been meshed."""

    case: Case
    mesh: Mesh
    mesh_seconds: float
    solutions: tuple[Solution, ...] = ()
    stages: tuple[Stage, ...] = ()  # some meshes on the way to the case's, and that itself

    @property
    def shaped(self) -> Mesh:
        """The mesh that a further step would act on: after the steps, and before the fit."""
        spec = self.case.mesh
        recipe = spec.recipe(self.case.problem, len(spec.step))
        return next((stage.mesh for stage in self.stages if stage.recipe == recipe), self.mesh)

    @property
    def notes(self) -> list[str]:
        """What was mended in the mesh, and every reason to doubt a solution, each once."""
        noted = [self.mesh.notes, *(solution.notes for solution in self.solutions)]
        return list(dict.fromkeys(note for notes in noted for note in notes))


def mesh_case(case: Case, previous: Result | None = None, progress: Progress = silent) -> Result:
    """The case with its mesh. Only the steps that `previous` has not made in the same way are carried out."""
    spec, problem = case.mesh, case.problem
    if previous is not None and previous.case.mesh.recipe(previous.case.problem) == spec.recipe(problem):
        return Result(case, previous.mesh, previous.mesh_seconds, stages=previous.stages)
    known = previous.stages if previous else ()
    kept: list[Stage] = []
    for stage in spec.stages(progress, problem, known):
        kept = _worth_keeping([*(kept or _before(stage, known)), stage])
    return Result(case, kept[-1].mesh, kept[-1].seconds, stages=tuple(kept))


def solve_case(case: Case, previous: Result | None = None, progress: Progress = silent) -> Result:
    """The case solved by each of its methods, reusing the mesh and the solutions of `previous` that still apply."""
    meshed = mesh_case(case, previous, progress)
    case.check_methods(meshed.mesh.dim)
    earlier = previous.solutions if previous else ()
    known = {s.method: s for s in earlier if s.mesh is meshed.mesh and s.problem == case.problem}
    for method in case.methods:
        if method not in known:
            known[method] = solve(meshed.mesh, case.problem, method, progress=progress)
    return replace(meshed, solutions=tuple(known[method] for method in case.methods))


def _before(stage: Stage, known: tuple[Stage, ...]) -> tuple[Stage, ...]:
    return next((known[:index] for index, own in enumerate(known) if own is stage), ())


def _worth_keeping(stages: list[Stage]) -> list[Stage]:
    """The first, which spares meshing again, and the latest."""
    while len(stages) > 3 and (len(stages) > _KEPT_STAGES or sum(s.mesh.n_cells for s in stages) > _KEPT_CELLS):
        del stages[1]
    return stages
