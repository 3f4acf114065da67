"""Rules whose conditions cut through cells or boundary faces, each of which can follow only one rule."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.formula import Cells, names_of, parse_condition, variants
from solver.mesh import Mesh
from solver.mesh.editing.cuts import beside_chords
from solver.mesh.geometry import dot, place, sums_by, unit
from solver.problem import Boundary, Problem, Region, holds, rule_key, selections
from solver.spaces import simplex_rule
from solver.support import Bools, Floats, InputError, Ints, Note

_SIMPLICES_AT_ONCE = 20_000


def cutting_rules(mesh: Mesh, problem: Problem) -> list[str]:
    """A note for each such rule."""
    regions, notes = list(enumerate(problem.region)), []
    materials = [(index, rule) for index, rule in regions if rule.c is not None or rule.conductivity is not None]
    sources = [(index, rule) for index, rule in regions if rule.f is not None]
    for rules in (materials, sources * (sources != materials), list(enumerate(problem.boundary))):
        if any(rule.where is not None for _, rule in rules):
            notes += _notes(mesh, rules, problem)
    return list(dict.fromkeys(notes))


def _notes(mesh: Mesh, rules: Sequence[tuple[int, Boundary | Region]], problem: Problem) -> list[str]:
    """Of `rules` that set the same thing, so that a later one hides the border of an earlier one."""
    on_faces = isinstance(rules[0][1], Boundary)
    if on_faces:
        facets = mesh.facets.of_face.take(mesh.boundary_faces).values
        points, vertices, owners = mesh.points, mesh.facets.vertices[facets], mesh.facets.faces[facets]
    else:
        simplices = mesh.simplices
        solid = simplices.measures > 1e-3 * mesh.cell_measures[simplices.cells]
        points, vertices, owners = simplices.points, simplices.vertices[solid], simplices.cells[solid]
    plain = [rule for _, rule in rules]
    chosen = [np.isin(owners, members) for members in selections(mesh, plain, problem.parameters)]
    whole = [replace(rule, where=None) for rule in plain]
    groups = [np.isin(owners, members) for members in selections(mesh, whole, problem.parameters)]
    if on_faces:
        normals = mesh.face_normals[owners]
        groups = [group & ~_round_a_corner(vertices, normals, own) for group, own in zip(groups, chosen, strict=True)]

    names, everywhere = names_of(problem.parameters, mesh.cell_data), Cells(mesh.cell_data, np.arange(mesh.n_cells))
    conditions = [parse_condition(rule.where, mesh.dim, "", names) for rule in plain if rule.where is not None]
    if mesh.fitted:
        with suppress(InputError):  # too many to have been fitted
            conditions = [variant for each in conditions for variant, _ in variants(each, everywhere)]
    blamed = np.empty(len(owners), dtype=int)
    for start in range(0, len(owners), _SIMPLICES_AT_ONCE):
        rows = slice(start, start + _SIMPLICES_AT_ONCE)
        coords = points.T[:, vertices[rows]] @ _probes(vertices.shape[1] - 1).T
        wanted, given = np.full((2, *coords.shape[1:]), -1)
        for number, rule in enumerate(plain):
            wanted[groups[number][rows, None] & holds(mesh, rule, coords, owners[rows], problem.parameters)] = number
            given[chosen[number][rows]] = number
        astray = wanted != given
        if astray.any():
            astray[astray] = ~beside_chords(mesh, conditions, coords[:, astray].T)
        blamed[rows] = np.where(astray, np.maximum(wanted, given), -1).max(axis=1)

    notes: list[str] = []
    for number, (index, rule) in enumerate(rules):
        if len(cut := np.unique(owners[blamed == number])):
            what, centres = ("boundary face", mesh.face_centroids) if on_faces else ("cell", mesh.cell_centroids)
            text = (
                f"The condition of {rule_key(rule, index)} cuts through {len(cut):,} {what}{'s' * (len(cut) > 1)}, as "
                f"near {place(centres[cut[0]])}. Each {what} follows the rule at its centre, so the border is a "
                "staircase and thin parts are lost. Fit the mesh to the rules."
            )
            notes.append(Note(text, "fit"))
    return notes


def _probes(dim: int) -> Floats:
    """Points near the corners of a simplex and in its core. A curve that passes through the corners spares them."""
    corners, core = np.eye(dim + 1), simplex_rule(dim, 4).nodes
    return np.vstack([0.98 * corners + 0.02 / (dim + 1), 0.6 * core + 0.4 / (dim + 1)])


def _round_a_corner(vertices: Ints, normals: Floats, chosen: Bools) -> Bools:
    """The facets beyond an edge of the domain from the `chosen` ones: x > 0.999 is meant to end at that edge."""
    each = np.repeat(normals[chosen], vertices.shape[1], axis=0)
    at_vertices = unit(sums_by(vertices[chosen].ravel(), each, int(vertices.max()) + 1))[vertices]
    turned = at_vertices.any(axis=2) & (dot(at_vertices, normals[:, None]) < 0.8)
    return turned.any(axis=1) & ~chosen
