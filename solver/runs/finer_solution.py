"""The solution that stands in for the exact one in a study."""

from collections.abc import Sequence
from dataclasses import replace

from solver.mesh import Mesh, MeshSpec, scaled_steps
from solver.mesh.editing import refine_fitted
from solver.problem import Problem
from solver.results import Solution
from solver.runs.solving import solve
from solver.scheme import estimate
from solver.spaces import MAX_DEGREE, Method
from solver.support import InputError, Progress

# A fixed figure, not this machine's free memory, so that a study gives the same numbers everywhere.
_MODEST_BYTES = 1.5e9


def reference_solution(
    meshes: Sequence[MeshSpec | Mesh], problem: Problem, methods: Sequence[Method], progress: Progress
) -> Solution:
    """EDG one degree above the study's highest, on a mesh twice as fine as its finest.

    A higher degree alone gains little at a singularity, and a finer mesh alone only a factor of 2 at k = 0. Where
    both together would be very large, the finest mesh itself is used; at the highest degree, only the mesh is finer.
    """

    def report(stage: str, fraction: float) -> None:
        progress(f"Finer solution: {stage.lower()}", fraction)

    source, finest = _finest(meshes, problem, report)
    highest = max(method.k for method in methods)
    method = Method("edg", min(highest + 1, MAX_DEGREE[finest.dim]))
    if method.k > highest and estimate(finest, method).bytes * 2**finest.dim > _MODEST_BYTES:
        return solve(finest, problem, method, progress=report)
    try:
        finer = _twice_as_fine(source, finest, problem, report)
    except InputError:
        if method.k == highest:
            raise
        finer = finest
    return solve(finer, problem, method, progress=report)


def _finest(meshes: Sequence[MeshSpec | Mesh], problem: Problem, progress: Progress) -> tuple[MeshSpec | Mesh, Mesh]:
    built = (
        (source, source.build(progress, problem=problem) if isinstance(source, MeshSpec) else source)
        for source in meshes
    )
    return max(built, key=lambda pair: pair[1].n_cells)


def _twice_as_fine(source: MeshSpec | Mesh, mesh: Mesh, problem: Problem, progress: Progress) -> Mesh:
    if isinstance(source, MeshSpec) and source.file is None:
        finer = replace(source, n=2 * source.n, step=scaled_steps(source.step, 2**mesh.dim))
        return finer.build(progress, problem=problem)
    return refine_fitted(mesh, problem, progress=progress)
