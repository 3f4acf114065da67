"""Convergence studies."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from solver.mesh.spec import MeshSpec
from solver.problem import Problem
from solver.runs.studies import study
from solver.spaces.methods import Method
from solver.support.errors import Cancelled, InputError

SINE = Problem(exact="sin(pi*x)*sin(pi*y)", c="1 + x^2*y^2")


def triangles(*levels):
    return [MeshSpec("triangles", n) for n in levels]


def test_the_older_edg_loses_an_order_in_sigma_and_the_papers_keeps_it():
    *_, edg, older = study(triangles(16, 32), SINE, [Method("edg", 1), Method("edg-equal", 1)])
    assert (edg.rate_u, edg.rate_sigma) == pytest.approx((3, 2), abs=0.1)
    assert (older.rate_u, older.rate_sigma) == pytest.approx((2, 1), abs=0.1)


def test_rates_refer_to_the_mean_cell_size():
    coarse, fine = study([MeshSpec("voronoi", 5), MeshSpec("voronoi", 8)], SINE, Method())
    assert (coarse.rate_u, coarse.rate_sigma, coarse.reference, fine.n) == (None, None, None, 8)
    assert fine.rate_u == pytest.approx(math.log(coarse.error_u / fine.error_u) / math.log(8 / 5))


def test_rounding_errors_and_equal_meshes_have_no_rate():
    assert [row.rate_u for row in study(triangles(2, 4), Problem(exact="x + y"), Method())] == [None, None]
    assert [row.rate_u for row in study(triangles(2, 2), SINE, Method())] == [None, None]


@pytest.mark.parametrize(
    "meshes", [[MeshSpec("voronoi", 4), MeshSpec("voronoi", 8)], [spec.build() for spec in triangles(4, 8)]]
)
def test_errors_against_a_finer_solution_are_near_the_true_ones_and_say_so(meshes):
    true = list(study(meshes, Problem(exact="sin(pi*x)*sin(pi*y)"), Method()))
    found = list(study(meshes, Problem(f="2 pi^2 sin(pi*x)*sin(pi*y)"), Method()))
    for row, exact in zip(found, true, strict=True):
        assert (row.error_u, row.error_sigma) == pytest.approx((exact.error_u, exact.error_sigma), rel=0.01)
        assert row.reference.startswith("EDG, k = 2, on ")


@pytest.mark.parametrize("problem", [SINE, Problem(f="1")])
def test_an_executor_gives_the_serial_rows(problem):
    arguments = triangles(2, 4, 8), problem, [Method("edg"), Method("hdg")]
    with ThreadPoolExecutor(3) as pool:
        parallel = [replace(row, seconds={}) for row in study(*arguments, executor=pool)]
    assert parallel == [replace(row, seconds={}) for row in study(*arguments)]


def test_cancelling_keeps_the_finished_rows():
    rows = []

    def progress(stage, fraction):
        if len(rows) == 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        for row in study(triangles(2, 4, 8), SINE, Method(), progress=progress):
            rows.append(row)
    assert [row.unknowns for row in rows] == [3**2, 7**2]


def test_cancelling_withdraws_the_solves_that_wait_on_an_executor():
    jobs, free = [], threading.Event()

    class Recording(ThreadPoolExecutor):
        def submit(self, *args):
            jobs.append(super().submit(*args))
            return jobs[-1]

    def cancel(stage, fraction):
        raise Cancelled

    with Recording(1) as pool:
        pool.submit(free.wait, 30)
        with pytest.raises(Cancelled):
            list(study(triangles(2, 4), SINE, Method(), executor=pool, progress=cancel))
        free.set()
    assert [job.cancelled() for job in jobs[1:]] == [True, True]


@pytest.mark.parametrize(
    ("meshes", "method", "key"),
    [(triangles(2, 10**6), Method(), "mesh.n"), (triangles(2), Method(k=6), "method.k"), ([], Method(), "study")],
)
def test_what_cannot_finish_is_refused_before_the_first_row(meshes, method, key):
    with pytest.raises(InputError) as caught:
        next(study(meshes, SINE, method))
    assert caught.value.key == key


def test_the_bound_takes_the_place_of_a_finer_solution_and_has_the_rate_of_the_flux():
    smooth = Problem(f="sin(pi*x) * sin(pi*y)")
    coarse, fine = study([MeshSpec(n=n) for n in (16, 32)], smooth, Method(), bound=True, condition=True)
    assert (fine.reference, fine.error_u) == (None, None)
    assert fine.rate_bound == pytest.approx(2, abs=0.1)
    assert fine.condition / coarse.condition == pytest.approx(4, rel=0.05)
