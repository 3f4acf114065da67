"""Gluing cells into fewer and larger ones, whose faces are the fine faces that are left."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from solver.mesh.editing.draft import Draft
from solver.mesh.editing.gluing.clusters import astride, connected_parts, hollow, misjudged, pinches
from solver.mesh.editing.gluing.mending import mended, smoothed
from solver.mesh.editing.gluing.partition import bisected, compact_parts
from solver.mesh.editing.local import chosen_cells
from solver.mesh.editing.rebuild import rebuild
from solver.mesh.editing.zones import Rules, zones
from solver.mesh.geometry import place
from solver.mesh.mesh import Mesh
from solver.support import Floats, InputError, Ints

_NEAR_ENOUGH, _PROMISED = 1.1, 1.2
_ATTEMPTS = 4


def agglomerate(mesh: Mesh, count: int, problem: Rules | None = None) -> Mesh:
    """`mesh` glued into about `count` connected, compact cells, each in one region and one material of `problem`."""
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 1:
        raise InputError(f"the number of cells must be a whole number, at least 1, not {count!r}.")
    if count > mesh.n_cells:
        raise InputError(f"the mesh has only {mesh.n_cells:,} cells, so it cannot be agglomerated to {count:,}.")
    areas = np.unique(connected_parts(mesh, zones(mesh, problem)), return_inverse=True)[1]
    attempts: list[Ints] = []
    # Mending adds cells, so where it adds many, ask for fewer.
    asked = int(count)
    for _ in range(_ATTEMPTS):
        attempts.append(_clusters(mesh, areas, asked, problem))
        got = int(attempts[-1].max()) + 1
        if got <= _NEAR_ENOUGH * count or asked <= areas.max() + 1:
            break
        asked = max(1, min(asked - 1, round(asked * count / got)))
    labels = min(attempts, key=lambda attempt: abs(attempt.max() + 1 - count))
    coarse = rebuild(mesh, Draft.of(mesh), labels)
    if abs(coarse.n_cells - count) > (_PROMISED - 1) * count + 1e-9:
        note = (
            f"Agglomeration left {coarse.n_cells:,} cells, not {count:,}: a cell lies in one material and has no hole."
        )
        coarse = coarse.named(notes=[*coarse.notes, note])
    return coarse


def merge_cells(mesh: Mesh, cells: ArrayLike, problem: Rules | None = None) -> Mesh:
    """`mesh` with `cells` (numbers, or one truth value a cell) made into one."""
    chosen = chosen_cells(mesh, cells)
    if len(chosen) < 2:
        raise InputError("merging takes at least two cells.")
    labels = np.full(mesh.n_cells, -1)
    labels[chosen] = 0
    if np.ptp(zones(mesh, problem)[chosen]):
        raise InputError("the cells lie in different regions or materials. Pick cells of one.")
    if np.ptp(connected_parts(mesh, labels)[chosen]):
        raise InputError(
            f"the cells do not hang together by {'edges' if mesh.dim == 2 else 'faces'}. Pick those between them too."
        )
    if len(pinched := pinches(mesh, labels)):
        raise InputError(
            f"the merged cell would touch itself at {place(mesh.points[pinched[0]])}. Pick more cells there, or fewer."
        )
    if hollow(mesh, labels)[0]:
        raise InputError("the merged cell would have a hole. Pick the cells inside too, or leave a gap.")
    if astride(mesh, labels)[0]:
        raise InputError("the merged cell would lie on both sides of a slit. Pick cells of one side.")
    if misjudged(mesh, labels, problem)[0]:
        raise InputError("the merged cell would change material, since its centroid lies in another. Pick fewer cells.")
    return rebuild(mesh, Draft.of(mesh), np.where(labels == 0, -1, np.arange(mesh.n_cells)))


def _clusters(mesh: Mesh, areas: Ints, count: int, problem: Rules | None) -> Ints:
    labels = compact_parts(mesh.cell_centroids, areas, _shares(np.bincount(areas), count))
    labels = mended(mesh, smoothed(mesh, labels, areas), areas)
    while True:
        unfit = hollow(mesh, labels) | astride(mesh, labels) | misjudged(mesh, labels, problem)
        if not (unfit := unfit & (np.bincount(labels) > 1)).any():
            return labels
        labels = mended(mesh, bisected(mesh.cell_centroids, labels, 1 + unfit), areas)


def _shares(sizes: Ints, count: int) -> Ints:
    """`count` dealt out in proportion to `sizes`, but at least one each."""
    single = np.zeros(len(sizes), dtype=bool)
    while not single.all():
        quotas: Floats = np.where(single, 1, sizes * (count - single.sum()) / sizes[~single].sum())
        if quotas.min() >= 1:
            shares = np.floor(quotas).astype(np.int64)
            shares[np.argsort(shares - quotas, kind="stable")[: count - shares.sum()]] += 1
            return shares
        single |= quotas < 1
    return np.ones_like(sizes)
