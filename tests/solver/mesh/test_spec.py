import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from solver.mesh.description import Domain
from solver.mesh.generators import KINDS, SHAPES
from solver.mesh.spec import MeshSpec
from solver.support import limits
from solver.support.background import in_background
from solver.support.errors import Cancelled, InputError

SQUARE = ((0, 0), (1, 0), (1, 1), (0, 1))


def polygon(outline, *holes):
    return MeshSpec(domain=Domain(shape="polygon", outline=outline, holes=holes))


@pytest.mark.parametrize(
    ("spec", "key", "words"),
    [
        (MeshSpec("voronio"), "kind", "Did you mean 'voronoi'"),
        (MeshSpec(n=0), "n", "whole number"),
        (MeshSpec(n=2.5), "n", "whole number"),
        (MeshSpec(n=10**30), "n", "whole number"),
        (MeshSpec("tetrahedra", 10_000), "n", "the limit is 20,000,000"),
        (MeshSpec(refine=12), "refine", "the limit is 20,000,000"),
        (MeshSpec(refine=-1, file="any.msh"), "refine", "whole number"),
        (MeshSpec(seed=-1), "seed", "whole number"),
        (MeshSpec(lloyd=10**6), "lloyd", "1,000"),
        (MeshSpec(distortion=float("nan")), "distortion", "0 to 0.5"),
        (MeshSpec(domain=Domain(shape="disk")), "domain.shape", "Did you mean 'disc'"),
        (MeshSpec(domain=Domain(shape="fichera")), "kind", "tetrahedra, hexahedra, voronoi3d"),
        (MeshSpec(domain=Domain(size=(1, 0))), "domain.size", "each side"),
        (MeshSpec(domain=Domain(size=(1, 10**400))), "domain.size", "each side"),
        (MeshSpec(domain=Domain(size=(1, 1, 1))), "domain.size", "height"),
        (MeshSpec("prisms", domain=Domain(height=-1)), "domain.height", "height"),
        (MeshSpec(domain=Domain(shape="disc", radius=float("inf"))), "domain.radius", "radius"),
        (MeshSpec(domain=Domain(shape="annulus", hole=1)), "domain.hole", "0.999"),
        (MeshSpec(domain=Domain(shape="plate", hole=0.5)), "domain.hole", "0.4995"),
        (polygon(()), "domain.outline", "three different corners"),
        (polygon(((0, 0), (1, "a"), (1, 1))), "domain.outline", "finite numbers"),
        (polygon(((0, 0), (1, 1), (1, 0), (0, 1))), "domain.outline", "near (0.5, 0.5)"),
        (polygon(((0, 0), (1, 0), (2, 0))), "domain.outline", "touches itself"),
        (polygon(SQUARE, ((2, 2), (3, 2), (3, 3))), "domain.holes", "leaves the outline"),
        (polygon(SQUARE, ((0, 0), (0.5, 0.2), (0.2, 0.5))), "domain.holes", "touch"),
        (polygon(SQUARE, ((0.5, 0), (0.6, 0.2), (0.4, 0.2))), "domain.holes", "touch"),
    ],
)
def test_bad_descriptions_are_refused_with_key_and_cause(spec, key, words):
    with pytest.raises(InputError) as refusal:
        spec.build()
    assert refusal.value.key == f"mesh.{key}"
    assert words in refusal.value.cause


def test_a_mesh_past_the_memory_is_refused_before_any_work(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 10**9)
    with pytest.raises(InputError, match="GB of memory"):
        MeshSpec("voronoi3d", 100).build(lambda *_: pytest.fail("work began"))


@pytest.mark.parametrize("shape", ["rectangle", "disc", "annulus", "plate"])
@pytest.mark.parametrize("kind", ["triangles", "quads", "voronoi", "hexahedra"])
def test_estimate_of_cells_is_within_a_quarter(kind, shape):
    spec = MeshSpec(kind, 20, Domain(shape=shape, size=(1.5, 1.0), hole=0.1, height=0.2), lloyd=0)
    assert spec.estimated_cells == pytest.approx(spec.build().n_cells, rel=0.25)


@pytest.mark.parametrize("kind", SHAPES["fichera"].kinds[:2])
def test_estimate_of_cells_is_exact_on_grids(kind):
    spec = MeshSpec(kind, 3, Domain(shape="fichera"), refine=1)
    assert spec.estimated_cells == spec.build().n_cells == 56 * 8 * KINDS[kind].per_box


def test_a_file_is_read_and_refined(tmp_path):
    path = tmp_path / "square.off"
    path.write_text("OFF\n4 1 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3\n")
    spec = MeshSpec(file=str(path), refine=2)
    assert (spec.dim, replace(spec, file=None).dim, spec.build().n_cells) == (None, 2, 16)


def test_cancel_does_not_wait_for_a_step_that_cannot_be_interrupted():
    release, ended, calls = threading.Event(), threading.Event(), []

    def work(report):
        release.wait(30)
        try:
            report("Meshing", 0.5)
        except Cancelled:
            ended.set()

    def cancel_at_second_call(stage, fraction):
        calls.append(threading.current_thread())
        if len(calls) == 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        in_background(work, cancel_at_second_call, "Meshing")
    release.set()
    assert ended.wait(30)
    assert calls == [threading.current_thread()] * 2


def test_the_default_mesh_imports_no_slow_library():
    script = "import sys; from solver.mesh.spec import MeshSpec; MeshSpec().build(); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"shapely", "scipy.spatial"} & set(modules)
