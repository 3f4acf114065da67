"""What the error bound costs against a solve, at three sizes; with --ratios, how sharp it is. Prints Markdown."""

import argparse
import os
import time
from collections.abc import Callable

from solver import Domain, InputError, MeshSpec, Method, Problem, Region, solve

KINDS = ("triangles", "quads", "trapezoids", "voronoi", "tetrahedra", "hexahedra", "prisms", "voronoi3d")
SIZES = {"triangles": (50, 158, 500), "voronoi": (32, 100, 316)}


def costs(clock: Callable[[], float], sizes: int) -> None:
    """The better of two runs. The problem has no exact solution, so that the solve spends no time on errors."""
    os.environ["EDG_COMPILE"] = "wait"
    problem = Problem(f="2 pi^2 sin(pi x) sin(pi y)", c="1 + x^2 y^2")
    solve(MeshSpec("voronoi", 32).build(), problem).bound()
    print("| mesh | cells | solve (s) | bound (s) | solves | µs a cell |\n" + "| --- " * 6 + "|")
    for kind, ns in SIZES.items():
        for n in ns[:sizes]:
            mesh, solves, bounds = MeshSpec(kind, n).build(), [], []
            for _ in range(2):
                start = clock()
                solution = solve(mesh, problem)
                solved = clock()
                solution.bound()
                solves.append(solved - start)
                bounds.append(clock() - solved)
            one, bound = min(solves), min(bounds)
            figures = f"{one:.2f} | {bound:.2f} | {bound / one:.1f} | {1e6 * bound / mesh.n_cells:.0f}"
            print(f"| {kind} | {mesh.n_cells:,} | {figures} |", flush=True)


def ratios() -> None:
    """The least and the greatest bound over error, among EDG and HDG at k = 0, 1, 2."""
    print("| mesh | smooth | L-shape | contrast 1e4 |\n" + "| --- " * 4 + "|")
    corner = Problem(exact="hypot(x, y)^(2/3) sin(2 theta/3)")
    jump = Problem(exact="sin(2 pi x) cos(2y) * where(x < 0.5, 1, 1e4)", region=[Region(where="x > 0.5", c="1e4")])
    for kind in KINDS:
        n = 16 if MeshSpec(kind).dim == 2 else 4
        smooth = Problem(exact="sin(pi x) sin(pi y)" + " sin(pi z)" * (n == 4), c="1 + x^2 y^2")
        cases = [
            (MeshSpec(kind, n), smooth),
            (MeshSpec(kind, n, Domain(shape="lshape")), corner),
            (MeshSpec(kind, n, fit=True), jump),
        ]
        print(f"| {kind} | " + " | ".join(_range(spec, problem) for spec, problem in cases) + " |", flush=True)


def _range(spec: MeshSpec, problem: Problem) -> str:
    try:
        mesh = spec.build(problem=problem)
    except InputError:
        return "–"
    solutions = (solve(mesh, problem, Method(name, k)) for name in ("edg", "hdg") for k in range(3))
    found = [solution.error_bound / solution.errors.energy for solution in solutions if solution.errors]
    return f"{min(found):.2f} to {max(found):.2f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ratios", action="store_true")
    parser.add_argument("--cpu", action="store_true", help="count processor time, for a busy machine")
    parser.add_argument("--sizes", type=int, default=3, help="how many of the sizes")
    arguments = parser.parse_args()
    if arguments.ratios:
        ratios()
    else:
        costs(time.process_time if arguments.cpu else time.perf_counter, arguments.sizes)
