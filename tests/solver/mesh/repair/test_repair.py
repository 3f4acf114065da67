"""What is mended and what is refused, on blocks of cells put side by side."""

import itertools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from solver.mesh.readers.assembly import assemble
from solver.mesh.readers.raw import RawMesh
from solver.mesh.repair.boxes import meeting
from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.runs.solving import solve
from solver.spaces.methods import Method
from solver.support.errors import InputError
from solver.support.progress import silent
from solver.support.ragged import Ragged

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
CUBE = np.array([[*corner, z] for z in (0, 1) for corner in SQUARE])
TURN = Rotation.from_rotvec([0.3, -0.8, 0.5]).as_matrix()


def block(low, high, counts):
    """The corners (cells, 4 or 8, d) of a grid of boxes."""
    steps = np.array(list(itertools.product(*map(range, counts))))[:, None] + (SQUARE if len(low) == 2 else CUBE)
    return low + steps / counts * np.subtract(high, low)


def tetrahedra(boxes):
    return boxes[:, [[0, 1, 2, 6], [0, 1, 5, 6], [0, 3, 2, 6], [0, 3, 7, 6], [0, 4, 5, 6], [0, 4, 7, 6]]].reshape(
        -1, 4, 3
    )


def listed(*blocks, move=lambda points: points, solid=None, shared=False):
    """A file's content, in which each cell has points of its own or, if `shared`, each block."""
    solid = blocks[0].shape[2] == 3 if solid is None else solid
    points, tables = [], []
    for corners in blocks:
        own, table = corners.reshape(-1, corners.shape[2]), np.arange(corners[..., 0].size)
        if shared:
            own, table = np.unique(own.round(12), axis=0, return_inverse=True)
        tables.append(table.reshape(corners.shape[:2]) + sum(map(len, points)))
        points.append(own)
    raw = RawMesh(move(np.vstack(points).astype(float)))
    for table in tables:
        if solid:
            raw.add("tetra" if table.shape[1] == 4 else "hexahedron", table)
        else:
            raw.add_polygons(Ragged.from_rows(table))
    return raw


def mended(*blocks, merge=True, **options):
    return assemble(listed(*blocks, **options), merge, silent)


def says(mesh, words):
    return any(words in note for note in mesh.notes)


def passes_patch_test(mesh):
    problem = Problem(exact="x^2 - 2*x*y + y" + " + y*z - z^2" * (mesh.dim == 3))
    errors = [solve(mesh, problem, Method(name, 1)).errors for name in ("edg", "hdg")]
    return max(max(each.relative_u, each.relative_sigma) for each in errors) < 1e-7


LEFT, RIGHT = block((0, 0), (1, 1), (2, 2)), block((1, 0), (2, 1), (3, 3))
COARSE = block((0, 0, 0), (1, 1, 1), (1, 1, 1))
INTERFACES = {
    "one face against nine": ([COARSE, block((1, 0, 0), (2, 1, 1), (1, 3, 3))], 10),
    "squares against triangles": ([COARSE, tetrahedra(block((1, 0, 0), (2, 1, 1), (1, 2, 2)))], 10),
    "edges that cross": ([block((0, 0, 0), (1, 1, 1), (1, 3, 1)), block((1, 0, 0), (2, 1, 1), (1, 2, 3))], 10),
    "other diagonals": ([tetrahedra(COARSE), tetrahedra(block((1, 1, 0), (2, 0, 1), (1, 1, 1)))], 10),
    "a block in the middle of a face": ([COARSE, block((1, 0.25, 0.25), (2, 0.75, 0.75), (1, 1, 1))], 8),
    "a block over a corner": ([COARSE, block((1, 0.5, 0.5), (2, 1.5, 1.5), (1, 1, 1))], 11.5),
    "a refined corner": ([block((0, 0, 0), (2, 2, 2), (2, 2, 2))[1:], block((0, 0, 0), (1, 1, 1), (2, 2, 2))], 24),
}


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("shift", [0, 1e6])
def test_blocks_with_hanging_nodes_join_at_any_size_and_place(scale, shift):
    mesh = mended(LEFT, RIGHT, move=lambda points: (points @ [[0.8, 0.6], [-0.6, 0.8]] + shift) * scale)
    assert (mesh.n_cells, mesh.boundary_measure / scale) == (13, pytest.approx(6))
    assert says(mesh, "3 hanging nodes") and says(mesh, "Merged")


@pytest.mark.parametrize("rounded", [lambda x: x.astype(np.float32).astype(float), lambda x: x.round(5)])
def test_blocks_join_in_a_file_that_keeps_few_digits(rounded):
    assert mended(LEFT, RIGHT, move=lambda x: rounded(x @ TURN[:2] + 7)).boundary_measure == pytest.approx(6, rel=1e-4)
    blocks, area = INTERFACES["edges that cross"]
    assert mended(*blocks, move=lambda x: rounded(x @ TURN + 7)).boundary_measure == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize("interface", INTERFACES)
@pytest.mark.parametrize("turn", [np.eye(3), TURN], ids=["upright", "turned"])
def test_faces_that_do_not_match_become_an_interface(interface, turn):
    blocks, area = INTERFACES[interface]
    mesh = mended(*blocks, move=lambda points: points @ turn)
    assert (mesh.n_cells, mesh.boundary_measure) == (sum(map(len, blocks)), pytest.approx(area))
    assert says(mesh, "into pieces") and passes_patch_test(mesh)


def test_warped_coarse_face_joins_the_fine_ones_on_it():
    def warp(points):
        return points + np.outer(0.2 * points[:, 1] * points[:, 2], [1, 0, 0])

    mesh = mended(COARSE, block((1, 0, 0), (2, 1, 1), (1, 2, 2)), move=warp)
    centres = mesh.face_centroids[mesh.boundary_faces]
    assert not (np.abs(centres - [1.05, 0.5, 0.5]) < 0.45).all(axis=1).any()
    assert mesh.measure == pytest.approx(2) and passes_patch_test(mesh)


def test_group_on_a_coarse_face_keeps_the_part_that_stays_outside():
    raw = listed(*INTERFACES["a block in the middle of a face"][0])
    raw.add("quad", np.array([[1, 2, 6, 5]]), tags=7)
    mesh = assemble(raw, True, silent)
    assert mesh.face_measures[mesh.boundaries["7"]].sum() == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("blocks", "boundary"),
    [
        ([LEFT, LEFT + np.array([1, 0])], 8),
        ([LEFT, RIGHT], 8),
        *[(blocks, 12) for blocks, _ in list(INTERFACES.values())[:4]],
    ],
)
def test_slit_stays_open_without_merging(blocks, boundary):
    mesh = mended(*blocks, merge=False, shared=True)
    assert mesh.boundary_measure == pytest.approx(boundary)
    assert says(mesh, "apart") and says(mesh, "2 separate parts")


def test_hanging_nodes_are_mended_without_merging_too():
    assert mended(np.vstack([LEFT, block((1, 0), (2, 1), (1, 4))]), merge=False, shared=True).boundary_measure == 6


def test_narrow_gap_and_thin_cells_are_left_alone():
    assert mended(LEFT, RIGHT + np.array([1e-5, 0])).boundary_measure == pytest.approx(8)
    layers = mended(block((0, 0), (1, 1e-8), (3, 4)), block((0, 1e-8), (1, 1), (3, 1)))
    assert (layers.n_cells, layers.boundary_measure) == (15, pytest.approx(4))


@pytest.mark.parametrize(
    ("axes", "words"), [(np.eye(3)[[0, 2]], "y = 0"), (np.eye(3)[1:], "x = 0"), (TURN[:2], "tilted")]
)
def test_planar_mesh_in_3d_keeps_its_shape(axes, words):
    mesh = mended(block((0, 0), (3, 1), (3, 2)), move=lambda points: points @ axes)
    assert (mesh.dim, mesh.measure, mesh.boundary_measure) == (2, pytest.approx(3), pytest.approx(8))
    assert says(mesh, words)
    if words != "tilted":
        np.testing.assert_allclose(mesh.bounds, [[0, 0], [3, 1]])


def test_cells_with_repeated_corners_are_their_smaller_shape():
    assert mended(SQUARE[None, [0, 1, 2, 2]]).measure == 0.5
    wedge = mended(CUBE[None, [0, 1, 2, 2, 4, 5, 6, 6]])
    assert (wedge.n_faces, wedge.measure) == (5, pytest.approx(0.5))


def test_orientation_is_mended_and_reported():
    assert says(mended(LEFT[:1, ::-1], LEFT[1:]), "1 clockwise cell")
    assert says(mended(CUBE[None, ::-1][:, [3, 2, 1, 0, 7, 6, 5, 4]]), "outwards in 1 cell")
    assert not mended(COARSE).notes


BIG = block((0, 0, 0), (3, 3, 3), (3, 3, 3))
OVERLAPS = {
    "shifted": [LEFT, LEFT + 0.3],
    "shifted along an edge": [SQUARE[None], SQUARE[None] + [0.5, 0]],
    "a cross": [block((0, 4), (20, 5), (1, 1)), block((1, 0), (2, 30), (1, 1))],
    "inside one cell": [LEFT, block((0.1, 0.1), (0.2, 0.2), (1, 1))],
    "twice": [SQUARE[None], SQUARE[None]],
    "two meshes of one square": [LEFT, RIGHT - [1, 0]],
    "folded": [SQUARE[None, :3], np.array([[[0, 0], [1, 1], [0.7, 0.2]]])],
    "shifted in 3d": [COARSE, COARSE + 0.9],
    "inside in 3d": [BIG, tetrahedra(COARSE) * 0.2 + 1.3],
    "on inner faces": [BIG, block((1, 1, 1), (2, 2, 2), (2, 2, 2))],
    "a cross in 3d": [block((0, 4, 0), (20, 5, 1), (1, 1, 1)), block((1, 0, 0.5), (2, 30, 3), (1, 1, 1))],
}


@pytest.mark.parametrize("overlap", OVERLAPS)
@pytest.mark.parametrize("merge", [True, False])
def test_overlapping_cells_are_refused(overlap, merge):
    with pytest.raises(InputError, match="overlap"):
        mended(*OVERLAPS[overlap], merge=merge, shared=True)


@pytest.mark.parametrize(
    ("corners", "cause"),
    [
        (SQUARE[[0, 1, 3, 2]], "crosses"),
        ([[0, 0], [4, 0], [0, 1], [1, 2]], "crosses"),
        ([[np.cos(0.8 * np.pi * i), np.sin(0.8 * np.pi * i)] for i in range(5)], "crosses"),
        (CUBE[[0, 1, 3, 2, 4, 5, 7, 6]], "crosses"),
        ([[0, 0], [1, 1], [3, 3]], "flat"),
        (SQUARE[[0, 2, 2]], "flat"),
        ([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0]], "flat"),
    ],
)
def test_crossed_and_flat_cells_are_refused(corners, cause):
    with pytest.raises(InputError, match=cause):
        mended(np.array([corners]))


def test_box_tree_finds_what_trying_all_pairs_finds():
    rng = np.random.default_rng(0)
    low, other = rng.random((300, 3)), rng.random((257, 3)) ** 4
    high, end = low + 0.2 * rng.random((300, 3)), other + np.array([0.5, 0.01, 0.1])
    found = sorted(pair for batch in meeting((low, high), (other, end)) for pair in zip(*batch, strict=True))
    np.testing.assert_array_equal(found, np.argwhere(((low[:, None] <= end) & (high[:, None] >= other)).all(axis=2)))


def test_crack_too_wide_to_mend_is_pointed_out():
    def bent(points):
        return points + np.outer((points == [1, 0.5]).all(axis=1), [2e-3, 0])

    mesh = mended(SQUARE[None], block((1, 0), (2, 1), (1, 2)), move=bent)
    assert says(mesh, "folds back on itself near (1")
    assert not says(mended(LEFT, RIGHT), "folds")
    assert not says(mended(LEFT, LEFT + 1), "folds")


def test_edges_that_cross_at_a_tiny_angle_are_matched():
    tilted = block((1, 0, 0), (2, 1, 1), (1, 2, 1))
    tilted[..., 1] += np.where(tilted[..., 1] == 0.5, 3e-6 * (tilted[..., 2] - 0.3), 0)
    assert mended(block((0, 0, 0), (1, 1, 1), (1, 2, 2)), tilted).boundary_measure == pytest.approx(10)


@pytest.mark.parametrize(
    "move", [lambda x: (x @ TURN).round(6), lambda x: (x * [1, 1e-4, 1]) @ TURN], ids=["rounded", "squeezed"]
)
def test_voronoi_cells_with_tiny_faces_need_no_mending(move):
    cube = MeshSpec("voronoi3d", 4, lloyd=0).build()
    raw = RawMesh(move(cube.points))
    raw.add_polyhedra(cube.faces.take(cube.cells.values), cube.cells.sizes)
    mesh = assemble(raw, True, silent)
    assert len(np.unique(mesh.face_origins)) == cube.n_faces
    assert not says(mesh, "hanging")


def test_point_that_hangs_on_an_edge_of_one_face_closes_its_polyhedron():
    raw = RawMesh(np.vstack([np.zeros(3), np.eye(3), [[0.5, 0, 0]]]))
    raw.add_polyhedra(Ragged.from_rows([[0, 4, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]), np.array([4]))
    assert assemble(raw, True, silent).measure == pytest.approx(1 / 6)
