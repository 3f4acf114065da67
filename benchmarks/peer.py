"""The same scheme in NGSolve: `peer.py DIM N K edg|hdg cholesky|bddc|jacobi` prints one line of JSON.

The time spans spaces, assembly, solve and recovery, on all cores.
"""

import json
import sys
import time

import ngsolve as ng
from memory import peak_megabytes, warm_memory
from ngsolve.meshes import MakeStructured2DMesh, MakeStructured3DMesh

PRECONDITIONERS = {"bddc": "bddc", "jacobi": "local"}


def run(dim: int, n: int, k: int, method: str, linear_solver: str) -> dict[str, float]:
    ng.ngsglobals.msg_level = 0
    axes = (ng.x, ng.y, ng.z)[:dim]
    if dim == 2:
        mesh = MakeStructured2DMesh(quads=False, nx=n, ny=n, flip_triangles=True)
    else:
        mesh = MakeStructured3DMesh(hexes=False, nx=n, ny=n, nz=n)
    exact_u = ng.sin(ng.pi * ng.x) * ng.sin(ng.pi * ng.y)
    if dim == 3:
        exact_u *= ng.sin(ng.pi * ng.z)
    c = 1 + ng.x**2 * ng.y**2
    exact_sigma = ng.CF(tuple(exact_u.Diff(axis) for axis in axes)) / c
    f = (-sum(exact_sigma[i].Diff(axis) for i, axis in enumerate(axes))).Compile()
    normal, alpha = ng.specialcf.normal(dim), n / dim**0.5

    warm_memory()
    with ng.TaskManager():
        start = time.perf_counter()
        if method == "edg":
            traces = ng.H1(mesh, order=k + 1, orderinner=0, dirichlet=".*")
        else:
            traces = ng.FacetFESpace(mesh, order=k + 1, dirichlet=".*")
        space = ng.VectorL2(mesh, order=k) * ng.L2(mesh, order=k + 1) * traces
        (sigma, u, trace), (tau, v, mu) = space.TnT()
        form = ng.BilinearForm(space, condense=True, symmetric=True)
        form += -c * sigma * tau * ng.dx(bonus_intorder=2) - (u * ng.div(tau) + v * ng.div(sigma)) * ng.dx
        on_faces = trace * tau * normal + sigma * normal * mu + alpha * (u - trace) * (v - mu)
        form += on_faces * ng.dx(element_boundary=True)
        load = ng.LinearForm(f * v * ng.dx(bonus_intorder=2)).Assemble().vec
        preconditioner = (
            None if linear_solver == "cholesky" else ng.Preconditioner(form, PRECONDITIONERS[linear_solver])
        )
        form.Assemble()
        load.data += form.harmonic_extension_trans * load
        if preconditioner is None:
            inverse = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
        else:
            inverse = ng.CGSolver(form.mat, preconditioner.mat, tol=1e-10, maxiter=20_000, printrates=False)
        solution = ng.GridFunction(space)
        solution.vec.data = inverse * load
        solution.vec.data += form.harmonic_extension * solution.vec
        solution.vec.data += form.inner_solve * load
        seconds = time.perf_counter() - start

        gap_sigma, gap_u = solution.components[0] - exact_sigma, solution.components[1] - exact_u
        error_u, error_sigma = (ng.Integrate(gap * gap, mesh, order=2 * k + 6) ** 0.5 for gap in (gap_u, gap_sigma))
    return {
        "unknowns": space.FreeDofs(True).NumSet(),
        "seconds": seconds,
        "error_u": error_u,
        "error_sigma": error_sigma,
        "megabytes": peak_megabytes(),
    }


if __name__ == "__main__":
    print(json.dumps(run(int(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), sys.argv[4], sys.argv[5])))
