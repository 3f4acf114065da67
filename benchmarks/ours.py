"""One solve of the paper's problem: `ours.py KIND N K METHOD DISTORTION` prints one line of JSON.

It also runs with the first release on the path.
"""

import json
import sys
import time

from memory import peak_megabytes, warm_memory

from solver import MeshSpec, Method, Problem, solve


def run(kind: str, n: int, k: int, method: str, distortion: float) -> dict[str, float]:
    loading = load_libraries()
    start = time.perf_counter()
    mesh = MeshSpec(kind, n, distortion=distortion).build()
    meshing = time.perf_counter() - start
    problem = Problem(exact="sin(pi*x)*sin(pi*y)" + "*sin(pi*z)" * (mesh.dim == 3), c="1 + x^2*y^2")
    warm_memory()
    solution = solve(mesh, problem, Method(method, k))
    assert solution.errors is not None
    phases = {**solution.seconds, "assemble": solution.seconds["assemble"] + getattr(solution, "shared_seconds", 0)}
    seconds = sum(phases[phase] for phase in ("assemble", "solve", "recover"))
    return {
        **phases,
        "load": loading,
        "mesh": meshing,
        "seconds": seconds,
        "whole": meshing + seconds,
        "cells": mesh.n_cells,
        "unknowns": solution.unknowns,
        "iterations": solution.linear.iterations,
        "error_u": solution.errors.u,
        "error_sigma": solution.errors.sigma,
        "megabytes": peak_megabytes(),
    }


def load_libraries() -> float:
    """The seconds of a solve that is just large enough to load all that larger ones need."""
    start = time.perf_counter()
    solve(MeshSpec("voronoi", 40).build(), Problem(f="1"), Method("hdg"))
    return time.perf_counter() - start


if __name__ == "__main__":
    print(json.dumps(run(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4], float(sys.argv[5]))))
