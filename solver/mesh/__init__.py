"""The one mesh type, its description as plain data, and the quality of its cells."""

from solver.mesh.description import Domain, Loop
from solver.mesh.groups import named_group
from solver.mesh.kernel import star_centres
from solver.mesh.mesh import Mesh
from solver.mesh.quality import shape_ratio, star_ratio, vertex_ratio
from solver.mesh.spec import MeshSpec, Stage
from solver.mesh.steps import Point, Step, check_steps, scaled_steps

__all__ = [
    "Domain",
    "Loop",
    "Mesh",
    "MeshSpec",
    "Point",
    "Stage",
    "Step",
    "check_steps",
    "named_group",
    "scaled_steps",
    "shape_ratio",
    "star_centres",
    "star_ratio",
    "vertex_ratio",
]
