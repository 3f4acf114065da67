"""EDG and HDG methods for diffusion on polygons and polyhedra. The names in `__all__` are the public interface."""

from solver.mesh import Domain, Mesh, MeshSpec, Step
from solver.mesh.editing import farthest_place, fit_mesh, move_vertex, skipped_steps
from solver.mesh.editing.cuts import cut
from solver.mesh.editing.gluing import agglomerate, merge_cells
from solver.mesh.editing.local import refine_cells
from solver.mesh.readers import read_mesh
from solver.problem import Boundary, Problem, Region, Source
from solver.results import Solution, basis_function
from solver.runs import Failure, Limits, Trial, adapt, solve, study, sweep
from solver.spaces import Method
from solver.support import Cancelled, InputError

__all__ = [
    "Boundary",
    "Cancelled",
    "Domain",
    "Failure",
    "InputError",
    "Limits",
    "Mesh",
    "MeshSpec",
    "Method",
    "Problem",
    "Region",
    "Solution",
    "Source",
    "Step",
    "Trial",
    "adapt",
    "agglomerate",
    "basis_function",
    "cut",
    "farthest_place",
    "fit_mesh",
    "merge_cells",
    "move_vertex",
    "read_mesh",
    "refine_cells",
    "skipped_steps",
    "solve",
    "study",
    "sweep",
]
