"""EDG and HDG methods for diffusion on polygons and polyhedra. The names in `__all__` are the public interface."""

from solver.errors import Cancelled, InputError
from solver.mesh.mesh import Mesh
from solver.mesh.readers import read_mesh
from solver.mesh.spec import Domain, MeshSpec
from solver.methods import Method
from solver.problem import Boundary, Problem, Region
from solver.scheme import solve
from solver.solution import Solution
from solver.studies import study

__all__ = [
    "Boundary",
    "Cancelled",
    "Domain",
    "InputError",
    "Mesh",
    "MeshSpec",
    "Method",
    "Problem",
    "Region",
    "Solution",
    "read_mesh",
    "solve",
    "study",
]
