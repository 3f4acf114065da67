"""Adaptive against uniform refinement by EDG, on problems with known solutions. Prints Markdown."""

import argparse
from dataclasses import replace

import numpy as np

from solver import Domain, MeshSpec, Method, Problem, Region, adapt, solve

CORNER = Problem(exact="r^(2/3) sin(2 theta/3)", f="0")
KELLOGG = Problem(
    exact="r^0.1 * where(theta <= pi/2, cos((pi/2 + A)/10) cos((theta - pi/4)/10), "
    "where(theta <= pi, cos(pi/40) cos((theta - pi - A)/10), "
    "where(theta <= 3pi/2, cos(A/10) cos((theta - 5pi/4)/10), cos(pi/40) cos((theta - 3pi/2 + A)/10))))",
    f="0",
    region=[Region(where="x y > 0", conductivity="161.4476387975881")],
    parameters={"A": 14.92256510455152},
)
WAVE = Problem(exact="atan(1000 (hypot(x + 0.05, y + 0.05) - 0.7))")

# The name, the first mesh, the problem, k, and the unknowns at which errors are read.
RUNS = [
    *(
        ("L-shape", MeshSpec(kind, 4, Domain(shape="lshape")), CORNER, k, 10_000)
        for kind in ("triangles", "quads", "voronoi")
        for k in range(3)
    ),
    *(
        ("Fichera", MeshSpec(kind, 2, Domain(shape="fichera")), Problem(exact="r^0.5"), 1, 10_000)
        for kind in ("tetrahedra", "hexahedra")
    ),
    ("Kellogg", MeshSpec("triangles", 4, Domain(origin=(-1, -1), size=(2, 2))), KELLOGG, 1, 10_000),
    ("wave front", MeshSpec("triangles", 16), WAVE, 1, 50_000),
]


def uniform(spec: MeshSpec, problem: Problem, method: Method, unknowns: int) -> float:
    """The error at so many unknowns, between the two meshes on either side."""
    found: list[tuple[float, float]] = []
    while not found or found[-1][0] < unknowns:
        solution = solve(replace(spec, n=spec.n * 2 ** len(found)).build(), problem, method)
        assert solution.errors
        found.append((solution.unknowns, solution.errors.energy))
    return float(np.exp(np.interp(np.log(unknowns), *np.log(found[-2:]).T)))


def row(name: str, spec: MeshSpec, problem: Problem, k: int, unknowns: int) -> str:
    """The slope is fitted to the last factor of eight in the unknowns."""
    method = Method("edg", k)
    steps = [step.summaries[0] for step in adapt(spec, problem, method, max_unknowns=unknowns)]
    sizes, errors, bounds = np.array([(step.unknowns, step.error_energy, step.error_bound) for step in steps]).T
    late = 8 * sizes >= sizes[-1]
    slope = np.polyfit(np.log(sizes[late]), np.log(errors[late]), 1)[0]
    error = np.exp(np.interp(np.log(unknowns), np.log(sizes), np.log(errors)))
    ratios, guaranteed = bounds / errors, sum(bool(step.bound_guaranteed) for step in steps)
    return (
        f"| {name} | {spec.kind} | {k} | {unknowns:,} | {uniform(spec, problem, method, unknowns):.1e} | {error:.1e} "
        f"| {slope:.2f} | {ratios.min():.2f} to {ratios.max():.2f} | {guaranteed} of {len(steps)} |"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the problems to run; all by default")
    names = parser.parse_args().names
    print("| problem | from | k | unknowns | uniform | adaptive | slope | bound / error | steps guaranteed |")
    print("| --- " * 9 + "|")
    for run in RUNS:
        if run[0] in names or not names:
            print(row(*run), flush=True)
