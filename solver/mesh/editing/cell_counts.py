"""How many cells a mesh's steps will give, judged before they are carried out."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from solver.mesh.editing.zones import Rules, holds
from solver.mesh.mesh import Mesh
from solver.mesh.steps import Step
from solver.support import InputError


def forecast(
    steps: Sequence[Step], cells: int, dim: int, like: Mesh | None = None, problem: Rules | None = None
) -> list[int]:
    """The number of cells after each step, from `cells` that are spread as those of `like`.

    With no such mesh, every condition counts as true.
    """
    # Off the centroids, since ever smaller balls about one of these would all hold it.
    samples = (
        None if like is None else like.cell_centroids + (like.points[like.cell_corners] - like.cell_centroids) / math.e
    )
    densities = np.ones(1) * cells if samples is None else np.full(len(samples), cells / len(samples))
    counts = []
    for step in steps:
        total = densities.sum()
        if step.agglomerate is not None:
            densities *= min(1, step.agglomerate / total)
        elif isinstance(step.refine, str):
            with suppress(InputError):
                chosen = slice(None) if like is None or samples is None else holds(step.refine, like, problem, samples)
                densities[chosen] *= 2**dim
        elif step.refine is not None:
            densities *= 1 + (2**dim - 1) * len(step.points) / total
        elif step.merge is not None:
            densities *= max(1, total - len(step.points) + 1) / total
        densities = np.minimum(densities, 1e15)
        counts.append(round(densities.sum()))
    return counts
