"""The seeds of a Voronoi mesh: scattered at random, and moved to their cells' centroids by Lloyd's method."""

from contextlib import suppress
from functools import partial

import numpy as np

from solver.mesh.generators.border import Border
from solver.mesh.generators.diagram import clipped_diagram
from solver.mesh.generators.ordering import z_order
from solver.mesh.geometry import Degenerate
from solver.support import KERNEL_ENTRIES, Floats, Ints, Progress, Ragged, in_parallel, use_kernels

_CANDIDATES = 4
_DRAWS_AT_ONCE = 100_000
# In cell sizes: the side of a tile by dimension, and the margin of seeds round it that shape its cells.
_TILE, _MARGIN = {2: 64, 3: 40}, 4
MANY_SEEDS = 20_000  # in the plane, the kernels repay their loading from so many on


def by_kernels(seeds: Floats) -> bool:
    return seeds.shape[1] == 2 and use_kernels(KERNEL_ENTRIES * len(seeds) / MANY_SEEDS)


def scattered(border: Border, count: int, random: np.random.Generator, progress: Progress) -> Floats:
    """Every few of many random points along a space-filling curve.

    Independent points would differ in density from place to place, which Lloyd's method is very slow to even out.
    """
    lowest, highest = border.bounds
    wanted = count * _CANDIDATES
    drawn: list[Floats] = []
    while (have := sum(map(len, drawn))) < wanted:
        progress("Meshing", 0.0)
        draws = min(_DRAWS_AT_ONCE, max(wanted - have, 100) << min(len(drawn), 10))
        points = random.uniform(lowest, highest, (draws, len(lowest)))
        drawn.append(points.compress(border.contains(points), axis=0))
    candidates = np.vstack(drawn)[:wanted]
    return candidates.take(z_order(candidates)[_CANDIDATES // 2 :: _CANDIDATES], axis=0)


def smoothed(seeds: Floats, border: Border, h: float, steps: int, progress: Progress) -> Floats:
    """Tiles are smoothed side by side: Qhull is twice as fast on small sets, and they share out over the cores."""
    for step in range(steps):

        def report(stage: str, done: float, step: int = step) -> None:
            progress("Meshing", (step + done) / (steps + 1))

        centroids, tiles = np.empty_like(seeds), None
        if compiled := by_kernels(seeds):
            from solver.mesh.generators.inner_cells import inner_centroids

            centroids, tiles = inner_centroids(seeds, border, h, _MARGIN)
        tiles = tiles or _tiles(seeds, h)
        move = partial(_centroids, seeds, border, compiled)
        for (own, _), moved in zip(tiles, in_parallel(move, tiles, report), strict=True):
            # The centroid of a cell that bends round a corner may lie outside.
            centroids[own] = np.where(border.contains(moved)[:, None], moved, seeds[own])
        seeds = centroids
    return seeds


def _tiles(seeds: Floats, h: float) -> list[tuple[Ints, Ints]]:
    """Of each tile, its own seeds and those round it."""
    offsets = seeds - seeds.min(axis=0)
    spans = offsets.max(axis=0) + h
    counts = np.ceil(spans / (_TILE[seeds.shape[1]] * h)).astype(np.int64)
    numbers = np.ravel_multi_index(tuple((offsets * (counts / spans)).astype(np.int64).T), counts)
    columns = np.ascontiguousarray(seeds.T)
    tiles: list[tuple[Ints, Ints]] = []
    for own in Ragged.grouped(numbers, np.arange(len(seeds)), 0):
        if len(own):
            lowest, highest = seeds[own].min(axis=0) - _MARGIN * h, seeds[own].max(axis=0) + _MARGIN * h
            near = ((columns > lowest[:, None]) & (columns < highest[:, None])).all(axis=0)
            near[own] = False
            tiles.append((own, np.flatnonzero(near)))
    return tiles


def _centroids(seeds: Floats, border: Border, compiled: bool, tile: tuple[Ints, Ints]) -> Floats:
    # Seeds only become degenerate by converging to a symmetric pattern, and are then where they belong.
    with suppress(Degenerate):
        return clipped_diagram(seeds[np.concatenate(tile)], border, compiled).centroids()[: len(tile[0])]
    return seeds[tile[0]]
