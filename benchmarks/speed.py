"""The solver beside NGSolve and the first release, and how it scales. Each solve has a process. Prints Markdown."""

import argparse
import io
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import product
from operator import itemgetter
from pathlib import Path
from statistics import geometric_mean
from zipfile import ZipFile

Figures = dict[str, float]

RELEASE = "a379e03"
# Mesh, n, k, method, and the peer's linear solvers; its Cholesky takes minutes in 3D.
PEER_ROWS = [
    ("triangles", 256, 1, "edg", ("cholesky", "bddc", "jacobi")),
    ("triangles", 256, 1, "hdg", ("cholesky", "bddc", "jacobi")),
    ("triangles", 128, 2, "edg", ("cholesky", "bddc", "jacobi")),
    ("tetrahedra", 16, 1, "hdg", ("bddc", "jacobi")),
    ("tetrahedra", 24, 1, "edg", ("bddc", "jacobi")),
]
SMALL_ROW = ("triangles", 64, 1, "edg", ("cholesky", "bddc", "jacobi"))
POLYTOPE_ROWS = [(*mesh, method) for mesh in (("voronoi", 317, 1), ("voronoi3d", 10, 2)) for method in ("edg", "hdg")]
GENERAL_ROWS = [*POLYTOPE_ROWS, ("triangles", 501, 1, "edg")]
TENFOLD_ROWS = [("triangles", 158, 500), ("voronoi", 100, 316), ("tetrahedra", 13, 28)]
DISTORTION = 0.2


def run(script: str, *arguments: object, source: object = Path(__file__).parents[1]) -> Figures:
    """In a process of its own, with the `solver` that is in the folder `source`."""
    command = [sys.executable, str(Path(__file__).with_name(script)), *map(str, arguments)]
    environment = {**os.environ, "EDG_COMPILE": "wait", "PYTHONPATH": str(source)}
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, env=environment).stdout
    return json.loads(output.splitlines()[-1])


def best(repeats: int, *runs: Callable[[], Figures], by: str = "seconds") -> list[Figures]:
    """The fastest outcome of each. They take turns, so that all see the same changes in the machine's speed."""
    turns = [[each() for each in runs] for _ in range(repeats)]
    return [min(outcomes, key=itemgetter(by)) for outcomes in zip(*turns, strict=True)]


def our_run(kind: str, n: int, k: int, method: str, distortion: float = 0, **source: object) -> Callable[[], Figures]:
    return partial(run, "ours.py", kind, n, k, method, distortion, **source)


def rivals(linear_solvers: tuple[str, ...], *arguments: object) -> dict[str, Callable[[], Figures]]:
    """The peer with each linear solver that, in a trial, is within half as long again as the fastest."""
    runs = {name: partial(run, "peer.py", *arguments, name) for name in linear_solvers}
    trials = {name: each()["seconds"] for name, each in runs.items()}
    return {name: each for name, each in runs.items() if trials[name] < 1.5 * min(trials.values())}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def against_peer(repeats: int) -> None:
    header("mesh", "k", "method", "unknowns", "ours", "NGSolve", "speed-up", "MB, ours / NGSolve", "errors differ by")
    ratios = []
    for kind, n, k, method, linear_solvers in [*PEER_ROWS, SMALL_ROW]:
        peers = rivals(linear_solvers, 2 if kind == "triangles" else 3, n, k, method)
        ours, *others = best(repeats, our_run(kind, n, k, method), *peers.values())
        name, peer = min(zip(peers, others, strict=True), key=lambda each: each[1]["seconds"])
        if ours["unknowns"] != peer["unknowns"]:
            sys.exit(f"The two did not solve the same system: {ours['unknowns']} and {peer['unknowns']} unknowns.")
        ratios.append(peer["seconds"] / ours["seconds"])
        gap = max(abs(ours[error] / peer[error] - 1) for error in ("error_u", "error_sigma"))
        times = f"{ours['seconds']:.2f} s", f"{peer['seconds']:.2f} s ({name})", f"{ratios[-1]:.1f}×"
        memory = f"{ours['megabytes']:,.0f} / {peer['megabytes']:,.0f}"
        row(f"{kind}, n = {n}", k, method, f"{ours['unknowns']:,}", *times, memory, f"{gap:.3%}")
    print(f"\nGeometric mean of the first {len(PEER_ROWS)} rows: {geometric_mean(ratios[: len(PEER_ROWS)]):.1f}×")


def against_release(repeats: int) -> None:
    header("mesh", "k", "method", "unknowns", "now", "first release", "speed-up", "errors differ by")
    with tempfile.TemporaryDirectory() as release:
        archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=Path(__file__).parents[1])
        ZipFile(io.BytesIO(archive)).extractall(release)
        for kind, n, k, method in POLYTOPE_ROWS:
            now, then = best(
                repeats, our_run(kind, n, k, method), our_run(kind, n, k, method, source=release), by="whole"
            )
            gap = max(abs(now[error] / then[error] - 1) for error in ("error_u", "error_sigma"))
            times = f"{now['whole']:.2f} s", f"{then['whole']:.2f} s", f"{then['whole'] / now['whole']:.1f}×"
            row(f"{kind}, n = {n}", k, method, f"{now['unknowns']:,}", *times, f"{gap:.3%}")


def hard_systems(repeats: int) -> None:
    from hard import SYSTEMS

    header(
        "system",
        *(f"{method}: {title}" for method in ("EDG", "HDG") for title in ("unknowns", "µs each", "over plain")),
    )
    plain: dict[str, float] = {}
    systems = list(product(SYSTEMS, ("edg", "hdg")))
    found = dict(zip(systems, best(repeats, *(partial(run, "hard.py", *each) for each in systems)), strict=True))
    for name in SYSTEMS:
        cells = []
        for method in ("edg", "hdg"):
            figures = found[name, method]
            each = 1e6 * figures["seconds"] / figures["unknowns"]
            if name.startswith("plain"):
                plain[method] = each
            cells += [f"{figures['unknowns']:,}", f"{each:.1f}", f"{each / plain[method]:.1f}×"]
        row(name, *cells)


def phases(repeats: int) -> None:
    names = ("mesh", "assemble", "solve", "recover", "errors")
    header(
        "mesh", "k", "method", "cells", "unknowns", *(f"{name}, s" for name in names), "iterations", "MB", "distorted"
    )
    for kind, n, k, method in [*(entry[:4] for entry in PEER_ROWS), *GENERAL_ROWS]:
        distortions = (0,) if (kind, n, k, method) in GENERAL_ROWS else (0, DISTORTION)
        ours, *bent = best(repeats, *(our_run(kind, n, k, method, each) for each in distortions))
        distorted = f"{bent[0]['seconds'] / ours['seconds']:.2f}×" if bent else "–"
        counts, times = (f"{ours[name]:,}" for name in ("cells", "unknowns")), (f"{ours[name]:.2f}" for name in names)
        row(f"{kind}, n = {n}", k, method, *counts, *times, ours["iterations"], f"{ours['megabytes']:,.0f}", distorted)


def tenfold(repeats: int) -> None:
    header("mesh (EDG, k = 1)", "cells", "time", "memory")
    for kind, *levels in TENFOLD_ROWS:
        small, large = best(repeats, *(our_run(kind, n, 1, "edg") for n in levels))
        ratios = (f"{large[name] / small[name]:.1f}×" for name in ("cells", "seconds", "megabytes"))
        row(f"{kind}, n = {levels[0]} → {levels[1]}", *ratios)


if __name__ == "__main__":
    tables = {
        "peer": against_peer,
        "release": against_release,
        "hard": hard_systems,
        "phases": phases,
        "tenfold": tenfold,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables, help="one table; only `peer` needs NGSolve")
    parser.add_argument("--repeats", type=int, default=3, help="each figure is the best of so many runs")
    parser.add_argument("--warm", action="store_true", help="touch the machine's free memory just before each solve")
    options = parser.parse_args()
    os.environ["EDG_WARM"] = "1" if options.warm else ""
    for table in [options.only] if options.only else tables:
        tables[table](options.repeats)
