import math

import numpy as np
import pytest
from scipy.optimize import linprog

from solver.mesh.description import Domain
from solver.mesh.mesh import Mesh
from solver.mesh.quality import shape_ratio, star_ratio, vertex_ratio
from solver.mesh.spec import MeshSpec
from tests.solver.mesh.solids import L_SHAPE, U_SHAPE, prism


def cell(polygon):
    return Mesh.from_polygons(polygon, [range(len(polygon))])


@pytest.mark.parametrize(
    ("mesh", "radius", "closest", "diameter", "measure"),
    [
        (cell([(0, 0), (4, 0), (0, 3)]), 1, 3, 5, 6),
        (cell([(0, 0), (4, 0), (4, 3), (0, 3)]), 1.5, 3, 5, 12),
        (cell([(0, 0), (1, 0), (4, 0), (0, 3)]), 1, 1, 5, 6),
        (cell([(1e6, 0), (1e6 + 1, 0), (1e6 + 1, 1e-4), (1e6, 1e-4)]), 5e-5, 1e-4, 1, 1e-4),
        (cell(L_SHAPE), 0.5, 1, math.sqrt(8), 3),
        (cell(U_SHAPE), 0, 1, math.sqrt(18), 7),
        (prism([(0, 0), (1, 0), (1, 1), (0, 1)]), 0.5, 1, math.sqrt(3), 1),
        (prism(L_SHAPE, 4), 0.5, 1, math.sqrt(24), 12),
        (prism(U_SHAPE), 0, 1, math.sqrt(19), 7),
    ],
)
def test_quality_of_cells_worked_out_on_paper(mesh, radius, closest, diameter, measure):
    assert star_ratio(mesh) == pytest.approx([radius / diameter])
    assert vertex_ratio(mesh) == pytest.approx([closest / diameter])
    assert shape_ratio(mesh) == pytest.approx([diameter**mesh.dim / measure])


@pytest.mark.parametrize(("kind", "n"), [("voronoi", 6), ("voronoi3d", 3), ("hexahedra", 1), ("tetrahedra", 1)])
def test_star_ratio_solves_its_linear_program(kind, n):
    mesh = MeshSpec(kind, n, Domain(shape="lshape"), lloyd=0, distortion=0.3).build()
    for number, ratio in enumerate(star_ratio(mesh)):
        faces = mesh.cells[number]
        normals = mesh.face_normals[faces] * np.where(mesh.face_cells[faces, :1] == number, 1, -1)
        offsets = (normals * mesh.face_centroids[faces]).sum(axis=1)
        planes = np.column_stack([normals, np.ones(len(faces))])
        radius = -linprog([0] * mesh.dim + [-1], planes, offsets, bounds=(None, None)).fun
        assert ratio == pytest.approx(max(radius, 0) / mesh.cell_diameters[number], abs=1e-7)


def test_the_centre_of_a_warped_face_is_no_vertex():
    assert vertex_ratio(MeshSpec("hexahedra", 2, distortion=0.01).build()) == pytest.approx(3**-0.5, rel=0.05)
