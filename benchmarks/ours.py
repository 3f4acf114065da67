"""One solve of the paper's problem: `ours.py KIND N K METHOD DISTORTION` prints one line of JSON."""

import json
import sys
import time

from memory import peak_megabytes

from solver import MeshSpec, Method, Problem, solve


def run(kind: str, n: int, k: int, method: str, distortion: float) -> dict[str, float]:
    start = time.perf_counter()
    mesh = MeshSpec(kind, n, distortion=distortion).build()
    meshing = time.perf_counter() - start
    problem = Problem(exact="sin(pi*x)*sin(pi*y)" + "*sin(pi*z)" * (mesh.dim == 3), c="1 + x^2*y^2")
    solution = solve(mesh, problem, Method(method, k))
    assert solution.errors is not None
    return {
        **solution.seconds,
        "mesh": meshing,
        "seconds": solution.shared_seconds + sum(solution.seconds[phase] for phase in ("assemble", "solve", "recover")),
        "cells": mesh.n_cells,
        "unknowns": solution.unknowns,
        "iterations": solution.linear.iterations,
        "error_u": solution.errors.u,
        "error_sigma": solution.errors.sigma,
        "megabytes": peak_megabytes(),
    }


if __name__ == "__main__":
    print(json.dumps(run(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4], float(sys.argv[5]))))
