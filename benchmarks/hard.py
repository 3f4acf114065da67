"""One linear solve that is hard for multigrid: `hard.py NAME METHOD` prints one line of JSON."""

import json
import sys
from collections.abc import Callable

import numpy as np
from memory import warm_memory
from ours import load_libraries

from solver import Domain, Mesh, MeshSpec, Method, Problem, Region, Step, solve

N = 270  # quads on a side: EDG then has just over 200,000 unknowns
PLAIN = Problem(f="1")


def kershaw() -> Mesh:
    """Six strips, in which the lines across zigzag between squeezed to the top and squeezed to the bottom."""
    grid = MeshSpec("quads", N).build()
    x, y = grid.points.T
    middle = np.interp(x, np.arange(7) / 6, [0.85, 0.85, 0.15, 0.5, 0.85, 0.15, 0.15])
    heights = np.where(y < 0.5, 2 * y * middle, 1 - 2 * (1 - y) * (1 - middle))
    return Mesh.from_polygons(np.column_stack([x, heights]), list(grid.cell_vertices))


def checkerboard(*axes: str) -> Problem:
    return Problem(f="1", region=[Region(where="*".join(f"sin(6*pi*{axis})" for axis in axes) + " > 0", c="1e-6")])


def anisotropy(*direction: float) -> Problem:
    """It conducts 1e4 times better in this direction than across it."""
    along = direction / np.linalg.norm(direction)
    c = np.eye(len(along)) - (1 - 1e-4) * np.outer(along, along)
    return Problem(f="1", c=c.astype(str).tolist())


def fitted() -> tuple[Mesh, Problem]:
    problem = Problem(f="1", region=[Region(where="(x - 0.5)^2 + (y - 0.5)^2 < 0.1", c="0.02")])
    return MeshSpec("quads", N, fit=True).build(problem=problem), problem


def adapted() -> Mesh:
    """Twenty rounds of refinement towards the corner of the L."""
    steps = [Step(refine=f"r < {20 / N / 2**number!r}") for number in range(20)]
    return MeshSpec("quads", N + N // 5, domain=Domain(shape="lshape"), step=steps).build()


SYSTEMS: dict[str, Callable[[], tuple[Mesh, Problem]]] = {
    "plain": lambda: (MeshSpec("quads", N).build(), PLAIN),
    "Kershaw": lambda: (kershaw(), PLAIN),
    "checkerboard": lambda: (MeshSpec("quads", N).build(), checkerboard("x", "y")),
    "anisotropy": lambda: (MeshSpec("quads", N).build(), anisotropy(3**0.5, 1)),
    "fitted": fitted,
    "agglomerated": lambda: (MeshSpec("quads", 400, step=[Step(agglomerate=20_000)]).build(), PLAIN),
    "adapted": lambda: (adapted(), PLAIN),
    "plain, 3D": lambda: (MeshSpec("hexahedra", 32).build(), PLAIN),
    "checkerboard, 3D": lambda: (MeshSpec("hexahedra", 32).build(), checkerboard("x", "y", "z")),
    "anisotropy, 3D": lambda: (MeshSpec("hexahedra", 32).build(), anisotropy(3**0.5, 1, 0)),
    "oblique anisotropy, 3D": lambda: (MeshSpec("hexahedra", 32).build(), anisotropy(1, 2**0.5, 0.6)),
    "plain, tetrahedra": lambda: (MeshSpec("tetrahedra", 30).build(), PLAIN),
    "oblique anisotropy, tetrahedra": lambda: (MeshSpec("tetrahedra", 30).build(), anisotropy(1, 2**0.5, 0.6)),
}


if __name__ == "__main__":
    load_libraries()
    mesh, problem = SYSTEMS[sys.argv[1]]()
    warm_memory()
    solution = solve(mesh, problem, Method(sys.argv[2]))
    figures = {"seconds": solution.seconds["solve"], "unknowns": solution.unknowns}
    print(json.dumps(figures | {"iterations": solution.linear.iterations, "solver": solution.linear.solver}))
