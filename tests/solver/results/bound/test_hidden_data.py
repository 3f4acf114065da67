"""Data that fall between the points of quadrature, and are too slight for the solve to remark on."""

import numpy as np
import pytest

from solver import Boundary, MeshSpec, Method, Problem, solve


def hidden(feature, at, width, size):
    """A problem that is solved exactly but for one `feature`."""
    ramp, floor = f"(x - {at})/{width}", [Boundary(where="y < 1e-9", flux="exact")]
    if feature == "the source f":  # a sheet, across which σ jumps
        return Problem(exact=f"x^2 + {size * width} hypot({ramp}, 1)")
    if feature == "c":  # a layer, which lowers σ everywhere
        return Problem(exact=f"x + {size} tanh({ramp})", c=f"1 + {size / width} (1 - tanh({ramp})^2)", f="0")
    if feature == "the boundary flux":
        return Problem(exact=f"x y + {size} log(hypot(x - {at}, y + {width}))", f="0", boundary=floor)
    return Problem(g=f"x y + {size} exp(-({ramp})^2) (1 - y)")


FEATURES = ("the source f", "c", "the boundary flux", "the boundary values")


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("kind", ["triangles", "voronoi", "hexahedra"])
def test_a_slight_narrow_feature_is_found_and_named(kind, feature):
    random = np.random.default_rng(len(kind + feature))
    at, width, size = random.uniform(0.1, 0.9), 10 ** random.uniform(-5, -4), 10 ** random.uniform(-6, -4)
    mesh = MeshSpec(kind, 2 if kind == "hexahedra" else 5).build()
    solution = solve(mesh, hidden(feature, at, width, size), Method("hdg"))
    bound = solution.bound()
    assert any(f"does not resolve {feature} near" in doubt for doubt in bound.doubts), bound.doubts
    # Without the feature the method is exact, and with it the error is of the order of its size.
    assert bound.value > size / 10
    assert abs(mesh.cell_centroids[bound.cells.argmax(), 0] - at) < mesh.h


def test_a_peak_is_found_beside_a_jump_that_follows_many_faces():
    problem = Problem(f="where(x < y, 1, 2) + 1e5 exp(-((x - 0.83)^2 + (y - 0.21)^2) / 1e-9)")
    mesh = MeshSpec("triangles", 24).build()
    assert solve(mesh, Problem(f="where(x < y, 1, 2)"), Method(k=2)).bound().guaranteed
    bound = solve(mesh, problem, Method(k=2)).bound()
    assert not bound.guaranteed
    assert bound.cells.argmax() == mesh.locate([[0.83, 0.21]])[0]
