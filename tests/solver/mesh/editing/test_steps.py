import pickle
from dataclasses import replace

import numpy as np
import pytest

from solver import Boundary, InputError, MeshSpec, Method, Problem, Region, Step, skipped_steps, solve, study
from tests.solver.mesh.editing.samples import SPECS, assert_is_exact, assert_keeps

SQUARES = MeshSpec("quads", 4)
HALVES = Problem(f="1", region=[Region(where="x < 0.3", conductivity="5")])


def built(*steps, spec=SQUARES, problem=None, **changes):
    return replace(spec, step=steps, **changes).build(problem=problem)


def random_step(mesh, random):
    def inside(cell):
        return mesh.simplices.points[mesh.simplices.vertices[mesh.simplices.of_cell[cell]]].mean(axis=1)[0]

    low, high = mesh.bounds
    anywhere, vertex = random.uniform(low, high, (2, mesh.dim)), random.choice(mesh.points)
    steps = [
        Step(refine=f"x + y < {(0.7 * low + 0.3 * anywhere[0])[:2].sum() + 0.3 * np.ptp(mesh.bounds[:, 0])}"),
        Step(refine=[inside(cell) for cell in random.choice(mesh.n_cells, 2)]),
        Step(agglomerate=int(2 + mesh.n_cells // random.uniform(1.5, 4))),
        Step(merge=[inside(cell) for cell in random.choice(mesh.face_cells[mesh.face_cells[:, 1] >= 0])]),
    ]
    if mesh.dim == 2:
        steps += [Step(move=[vertex, vertex + 0.3 * mesh.h * random.normal(size=2)]), Step(cut=anywhere)]
    return steps[random.integers(len(steps))]


@pytest.mark.parametrize("name", SPECS)
def test_random_edits_keep_the_domain_and_pass_the_patch_test(name):
    spec, random = SPECS[name], np.random.default_rng(list(SPECS).index(name))
    stages = list(spec.stages())
    mesh = stages[0].mesh
    for _ in range(10 if mesh.dim == 2 else 3):
        spec = replace(spec, step=(*spec.step, random_step(stages[-1].mesh, random)))
        stages = list(spec.stages(known=stages))
        assert_keeps(stages[-1].mesh, mesh)
    assert len(skipped_steps(stages[-1].mesh)) < len(spec.step) / 2
    assert np.array_equal(spec.build().points, stages[-1].mesh.points)
    x, y = mesh.bounds.mean(axis=0)[:2]
    rules = Problem(region=[Region(where=f"x - {x} < 0.3*(y - {y})", c="2")])
    for edited in (stages[-1].mesh, replace(spec, fit=True).build(problem=rules)):
        assert_keeps(edited, mesh)
        assert_is_exact(edited)


@pytest.mark.parametrize("name", ["vem_ulike.off", "skfem_two_materials_41.msh", "fvca6_random_nonplanar.msh"])
def test_a_public_mesh_keeps_its_regions_and_groups_through_all_edits(name, public_meshes):
    spec = MeshSpec(file=str(public_meshes / name))
    mesh = spec.build()
    x, y = mesh.bounds.mean(axis=0)[:2]
    rules = Problem(region=[Region(where=f"x - {x} < 0.3*(y - {y})", c="2")])
    edited = built(Step(agglomerate=16), Step(refine=f"y < {y}"), spec=spec, fit=True, problem=rules)
    assert not skipped_steps(edited)
    assert_keeps(edited, mesh)
    assert_is_exact(edited)


def test_steps_come_in_order_after_refine_and_before_fit():
    assert built(Step(agglomerate=4), Step(refine="x < 0.5"), refine=1).n_cells == 2 + 8
    assert built(Step(refine="x < 0.5"), Step(agglomerate=4), refine=1).n_cells == 4
    assert built(Step(agglomerate=4), fit=True, problem=HALVES).n_cells == 4 + 2


def test_a_point_on_a_vertex_refines_every_cell_there():
    assert [built(Step(refine=at)).n_cells for at in [(0.1, 0.1), (0.25, 0.1), (0.25, 0.5), (0, 0)]] == [19, 22, 28, 19]


def test_agglomeration_spares_the_materials_of_a_problem():
    mesh = built(Step(agglomerate=2), problem=HALVES)
    assert sorted(mesh.cell_measures) == pytest.approx([0.25, 0.75])


def test_a_fit_is_never_left_out():
    with pytest.raises(InputError, match=r"mesh\.fit: fitting needs the problem"):
        built(fit=True)
    problem = replace(HALVES, boundary=[Boundary(group="top", where="x > 0.6", flux="0")])
    rows = list(study([MeshSpec("quads", n, fit=True) for n in (2, 4)], problem, Method()))
    assert [row.cells for row in rows] == [4 + 2, 16 + 4]
    assert "on 72 cells" in rows[0].reference
    assert np.isclose(built(fit=True, problem=problem).points, (0.6, 1)).all(axis=1).sum() == 1


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (Step(refine="x > 2"), "the centroid of no cell"),
        (Step(refine="z > 0"), "z"),
        (Step(refine=(2, 2)), "(2, 2) is outside"),
        (Step(refine=(0.5, 0.5, 0.5)), "for a mesh in 3D"),
        (Step(agglomerate=100), "only 19 cells"),
        (Step(merge=[(0.6, 0.6), (0.61, 0.6)]), "at least two"),
        (Step(move=[(0.6, 0.6), (0.7, 0.6)]), "no vertex at (0.6, 0.6)"),
        (Step(move=[(1, 1), (0.9, 0.9)]), "cannot move"),
        (Step(cut=[(2, 2), (3, 2)]), "cuts no cell"),
    ],
)
def test_a_step_that_does_not_apply_says_so_and_the_others_are_made(step, cause):
    mesh = built(Step(refine=(0.1, 0.1)), step, Step(refine=(0.9, 0.9)))
    assert mesh.n_cells == 22
    assert list(skipped_steps(mesh)) == [1] and cause in skipped_steps(mesh)[1]
    assert mesh.notes[0].startswith(f"Step 2 ({step.label}) was skipped")


def test_a_move_that_is_held_back_says_where():
    mesh = built(Step(move=[(0.5, 0.5), (0.9, 0.5)]))
    assert "held back at (0.725, 0.5)" in mesh.notes[0] and not skipped_steps(mesh)


@pytest.mark.parametrize(
    ("step", "key"),
    [
        (Step(), ""),
        (Step(refine="x < 1", agglomerate=3), ""),
        (Step(refine="x <"), ".refine"),
        (Step(refine=3), ".refine"),
        (Step(refine=[(0, 0), (1, 1, 1)]), ".refine"),
        (Step(refine=(0, np.nan)), ".refine"),
        (Step(agglomerate=0), ".agglomerate"),
        (Step(agglomerate=2.5), ".agglomerate"),
        (Step(merge="all"), ".merge"),
        (Step(merge=[(0, 0)]), ".merge"),
        (Step(move=[(0, 0, 0), (1, 1, 1)]), ".move"),
        (Step(cut=[(0, 0), (0, 0)]), ".cut"),
    ],
)
def test_a_step_that_makes_no_sense_is_an_error(step, key):
    with pytest.raises(InputError) as caught:
        built(Step(agglomerate=4), step)
    assert caught.value.key == f"mesh.step[2]{key}"


@pytest.mark.parametrize("name", ["quads", "hexahedra", "plane file"])
def test_steps_past_the_limits_are_refused_before_any_is_made(name):
    stages = []
    with pytest.raises(InputError, match=r"mesh\.step\[\d+\]: .*(limit|memory)"):
        replace(SPECS[name], step=[Step(refine="x > 0.2")] * 14).build(lambda stage, _: stages.append(stage))
    assert not [stage for stage in stages if stage.startswith("Step")]


def test_many_steps_that_close_in_on_a_point_are_within_the_limits():
    steps = [Step(refine=f"hypot(x - 0.5, y - 0.5) < {0.25 / 2**i}") for i in range(20)]
    mesh = built(*steps, n=5)
    assert mesh.cell_diameters.min() == pytest.approx(0.2 * 2**0.5 / 2**20) and mesh.notes == ()


@pytest.mark.parametrize("kind", ["triangles", "quads", "hexahedra"])
def test_the_cells_of_a_shaped_mesh_are_foreseen(kind):
    for steps in ([Step(refine="x < 0.5")], [Step(refine="y < 0.5"), Step(agglomerate=9)]):
        spec = MeshSpec(kind, 4, step=steps)
        assert spec.estimated_cells == pytest.approx(spec.build().n_cells, rel=0.1)


def test_a_step_is_plain_data():
    step = Step(move=np.array([[0, 1], [0.5, 1]]))
    assert step == Step(move=((0.0, 1.0), (0.5, 1.0))) == pickle.loads(pickle.dumps(step))
    assert hash(MeshSpec(step=[step])) == hash(MeshSpec(step=(step,)))


def test_a_linear_solution_is_exact_across_a_cut_between_two_materials():
    region = Region(where="x < 0.3", conductivity="50")
    problem = Problem(exact="max((x - 0.3)/50, x - 0.3)", region=[region])
    mesh = built(Step(cut=[(0.3, -1), (0.3, 2)]), Step(agglomerate=5), spec=MeshSpec("voronoi", 5), problem=problem)
    assert solve(mesh, problem, Method("edg", 0)).errors.relative_sigma < 1e-10
