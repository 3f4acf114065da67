"""The seeds of a Voronoi mesh: scattered at random, and moved to their cells' centroids by Lloyd's method."""

from contextlib import suppress
from functools import partial

import numpy as np
from scipy.spatial import KDTree

from solver.mesh.generators.border import Border
from solver.mesh.generators.diagram import clipped_diagram
from solver.mesh.generators.ordering import z_order
from solver.mesh.geometry import Degenerate
from solver.support import CORES, Bools, Floats, Ints, Progress, Ragged, in_parallel, use_kernels

_CANDIDATES = 4
_DRAWS_AT_ONCE = 100_000
# In cell sizes: the side of a tile by dimension, and the margin of seeds round it that shape its cells.
_TILE, _MARGIN = {2: 64, 3: 40}, 4
_ENTRIES_A_SEED = 20  # so that the kernel serves from 20,000 seeds, where it repays its loading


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
        drawn.append(points[border.contains(points)])
    candidates = np.vstack(drawn)[:wanted]
    return candidates[z_order(candidates)[_CANDIDATES // 2 :: _CANDIDATES]]


def smoothed(seeds: Floats, border: Border, h: float, steps: int, progress: Progress) -> Floats:
    """Tiles are smoothed side by side: Qhull is twice as fast on small sets, and they share out over the cores."""
    for step in range(steps):

        def report(stage: str, done: float, step: int = step) -> None:
            progress("Meshing", (step + done) / (steps + 1))

        centroids, known = np.empty_like(seeds), np.zeros(len(seeds), dtype=bool)
        if seeds.shape[1] == 2 and use_kernels(_ENTRIES_A_SEED * len(seeds)):
            from solver.mesh.generators.inner_cells import inner_centroids

            centroids, known = inner_centroids(seeds, border, h)
        tiles = _rest(seeds, known, h) if known.any() else _tiles(seeds, h)
        move = partial(_centroids, seeds, border)
        for (own, _), moved in zip(tiles, in_parallel(move, tiles, report), strict=True):
            centroids[own] = moved
        # The centroid of a cell that bends round a corner may lie outside.
        seeds = np.where(border.contains(centroids)[:, None], centroids, seeds)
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


def _rest(seeds: Floats, known: Bools, h: float) -> list[tuple[Ints, Ints]]:
    """As `_tiles`, for the seeds whose centroids are not `known`. They lie along the border, and make one tile."""
    own = np.flatnonzero(~known)
    distances = KDTree(seeds[own]).query(seeds, p=np.inf, distance_upper_bound=_MARGIN * h, workers=CORES)[0]
    return [(own, np.flatnonzero(known & np.isfinite(distances)))]


def _centroids(seeds: Floats, border: Border, tile: tuple[Ints, Ints]) -> Floats:
    # Seeds only become degenerate by converging to a symmetric pattern, and are then where they belong.
    with suppress(Degenerate):
        return clipped_diagram(seeds[np.concatenate(tile)], border).centroids()[: len(tile[0])]
    return seeds[tile[0]]
