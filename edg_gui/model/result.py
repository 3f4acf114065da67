"""From a case to its solutions, without doing twice what an edit left alone."""

import time
from dataclasses import dataclass, replace

from edg_gui.model.case import Case
from solver.mesh import Mesh
from solver.results import Solution
from solver.runs import solve
from solver.support import Progress, silent


@dataclass(frozen=True, eq=False)
class Result:
    """The mesh of a `case` and a solution for each of its methods, or none if it has only been meshed."""

    case: Case
    mesh: Mesh
    mesh_seconds: float
    solutions: tuple[Solution, ...] = ()

    @property
    def notes(self) -> list[str]:
        """What was mended in the mesh, and every reason to doubt a solution, each once."""
        noted = [self.mesh.notes, *(solution.notes for solution in self.solutions)]
        return list(dict.fromkeys(note for notes in noted for note in notes))


def mesh_case(case: Case, previous: Result | None = None, progress: Progress = silent) -> Result:
    """The case with its mesh, which is that of `previous` if the two describe the same one."""
    if previous is not None and previous.case.mesh == case.mesh:
        return Result(case, previous.mesh, previous.mesh_seconds)
    start = time.perf_counter()
    mesh = case.mesh.build(progress)
    return Result(case, mesh, time.perf_counter() - start)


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
