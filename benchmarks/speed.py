"""The solver beside NGSolve, and how it scales. Every solve has a fresh process and all cores. Prints Markdown."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean

Figures = dict[str, float]

# Mesh, n, k, method, and the peer's linear solvers; its Cholesky takes minutes in 3D.
PEER_ROWS = [
    ("triangles", 256, 1, "edg", ("cholesky", "bddc")),
    ("triangles", 256, 1, "hdg", ("cholesky", "bddc")),
    ("triangles", 128, 2, "edg", ("cholesky", "bddc")),
    ("tetrahedra", 16, 1, "hdg", ("bddc",)),
    ("tetrahedra", 24, 1, "edg", ("bddc",)),
]
SMALL_ROW = ("triangles", 64, 1, "edg", ("cholesky", "bddc"))
GENERAL_ROWS = [
    *[(kind, n, 1, method) for kind, n in (("voronoi", 317), ("voronoi3d", 18)) for method in ("edg", "hdg")],
    ("triangles", 501, 1, "edg"),
]
TENFOLD_ROWS = [("triangles", 158, 500), ("voronoi", 100, 316), ("tetrahedra", 13, 28)]
DISTORTION = 0.2


def best(repeats: int, script: str, *arguments: object) -> Figures:
    """The fastest of several runs."""
    command = [sys.executable, str(Path(__file__).with_name(script)), *map(str, arguments)]
    runs = [subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True) for _ in range(repeats)]
    return min((json.loads(run.stdout.splitlines()[-1]) for run in runs), key=lambda figures: figures["seconds"])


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
        ours = best(repeats, "ours.py", kind, n, k, method, 0)
        dim = 2 if kind == "triangles" else 3
        peers = {name: best(repeats, "peer.py", dim, n, k, method, name) for name in linear_solvers}
        name = min(peers, key=lambda name: peers[name]["seconds"])
        peer = peers[name]
        if ours["unknowns"] != peer["unknowns"]:
            sys.exit(f"The two did not solve the same system: {ours['unknowns']} and {peer['unknowns']} unknowns.")
        ratios.append(peer["seconds"] / ours["seconds"])
        gap = max(abs(ours[error] / peer[error] - 1) for error in ("error_u", "error_sigma"))
        times = f"{ours['seconds']:.2f} s", f"{peer['seconds']:.2f} s ({name})", f"{ratios[-1]:.1f}×"
        memory = f"{ours['megabytes']:,.0f} / {peer['megabytes']:,.0f}"
        row(f"{kind}, n = {n}", k, method, f"{ours['unknowns']:,}", *times, memory, f"{gap:.3%}")
    print(f"\nGeometric mean of the first {len(PEER_ROWS)} rows: {geometric_mean(ratios[: len(PEER_ROWS)]):.1f}×")


def phases(repeats: int) -> None:
    names = ("mesh", "assemble", "solve", "recover", "errors")
    header(
        "mesh", "k", "method", "cells", "unknowns", *(f"{name}, s" for name in names), "iterations", "MB", "distorted"
    )
    for kind, n, k, method in [*(entry[:4] for entry in PEER_ROWS), *GENERAL_ROWS]:
        ours, distorted = best(repeats, "ours.py", kind, n, k, method, 0), "–"
        if (kind, n, k, method) not in GENERAL_ROWS:
            distorted = f"{best(repeats, 'ours.py', kind, n, k, method, DISTORTION)['seconds'] / ours['seconds']:.2f}×"
        counts, times = (f"{ours[name]:,}" for name in ("cells", "unknowns")), (f"{ours[name]:.2f}" for name in names)
        row(f"{kind}, n = {n}", k, method, *counts, *times, ours["iterations"], f"{ours['megabytes']:,.0f}", distorted)


def tenfold(repeats: int) -> None:
    header("mesh (EDG, k = 1)", "cells", "time", "memory")
    for kind, *levels in TENFOLD_ROWS:
        small, large = (best(repeats, "ours.py", kind, n, 1, "edg", 0) for n in levels)
        ratios = (f"{large[name] / small[name]:.1f}×" for name in ("cells", "seconds", "megabytes"))
        row(f"{kind}, n = {levels[0]} → {levels[1]}", *ratios)


if __name__ == "__main__":
    tables = {"peer": against_peer, "phases": phases, "tenfold": tenfold}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tables, help="one table; only `peer` needs NGSolve")
    parser.add_argument("--repeats", type=int, default=3, help="each figure is the best of so many runs")
    options = parser.parse_args()
    for table in [options.only] if options.only else tables:
        tables[table](options.repeats)
