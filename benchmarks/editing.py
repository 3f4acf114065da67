"""Edits of a mesh against a solve on it (EDG, k = 1), in processor time. Prints Markdown."""

import argparse
import time
from collections.abc import Callable

import numpy as np
from speed import header, row

from solver import Mesh, MeshSpec, Method, Problem, Region, agglomerate, fit_mesh, refine_cells, solve

# About 100,000 cells each.
MESHES = {"triangles": 224, "voronoi": 316, "tetrahedra": 26, "hexahedra": 46}
INCLUSIONS = Problem(
    region=[Region(where="x + 0.3*y < 0.41", c="2"), Region(where="hypot(x - 0.7, y - 0.5) < 0.2", c="3")]
)
EDITS: dict[str, Callable[[Mesh], Mesh]] = {
    "agglomerate to 100": lambda mesh: agglomerate(mesh, 100),
    "agglomerate to a tenth": lambda mesh: agglomerate(mesh, mesh.n_cells // 10),
    "refine a tenth": lambda mesh: refine_cells(mesh, np.flatnonzero(mesh.cell_centroids[:, 0] < 0.1)),
    "fit to a plane and a circle": lambda mesh: fit_mesh(mesh, INCLUSIONS),
}


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=MESHES, default=list(MESHES))
    kinds = parser.parse_args().only
    header("mesh", "cells", "a solve", *(f"{name}, in solves" for name in EDITS))
    for kind in kinds:
        mesh = MeshSpec(kind, MESHES[kind]).build()
        solving = seconds(solve, mesh, Problem(f="1"), Method("edg", 1))
        row(
            kind,
            f"{mesh.n_cells:,}",
            f"{solving:.1f} s",
            *(f"{seconds(edit, mesh) / solving:.2f}" for edit in EDITS.values()),
        )
