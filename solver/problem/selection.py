"""Which boundary faces and which cells each rule of a problem applies to."""

from collections.abc import Mapping, Sequence

import numpy as np

from solver.formula import Cells, evaluator, names_of, parse_condition
from solver.mesh import Mesh, named_group
from solver.problem.inside import on_boundary
from solver.problem.places import extents
from solver.problem.statement import Boundary, Problem, Region
from solver.support import Bools, Floats, InputError, Ints

_Parameters = Mapping[str, float | str] | None


def rule_key(rule: Boundary | Region, index: int) -> str:
    return f"problem.{'boundary' if isinstance(rule, Boundary) else 'region'}[{index + 1}]"


def selections(mesh: Mesh, rules: Sequence[Boundary | Region], parameters: _Parameters) -> list[Ints]:
    """The boundary faces or the cells that each rule selects. A rule that selects nothing is an error."""
    return [_select(mesh, rule, parameters, rule_key(rule, index)) for index, rule in enumerate(rules)]


def boundary_rules(mesh: Mesh, problem: Problem) -> Ints:
    """For each face the last boundary rule that selects it, or −1."""
    return _last(mesh.n_faces, selections(mesh, problem.boundary, problem.parameters))


def region_rules(mesh: Mesh, problem: Problem) -> Ints:
    """For each cell the last region rule that selects it, or −1."""
    return _last(mesh.n_cells, selections(mesh, problem.region, problem.parameters))


def _last(count: int, selected: list[Ints]) -> Ints:
    rules = np.full(count, -1)
    for index, members in enumerate(selected):
        rules[members] = index
    return rules


def _select(mesh: Mesh, rule: Boundary | Region, parameters: _Parameters, key: str) -> Ints:
    on_faces = isinstance(rule, Boundary)
    members = mesh.boundary_faces if on_faces else np.arange(mesh.n_cells)
    if rule.group is not None:
        members = named_group(mesh, "boundaries" if on_faces else "regions", str(rule.group), f"{key}.group")
    if rule.where is not None:
        centres: Floats = mesh.face_centroids if on_faces else mesh.cell_centroids
        members = members[holds(mesh, rule, centres[members].T[:, :, None], members, parameters, key)[:, 0]]
    if not len(members):
        what = "the centre of no boundary face" if on_faces else "the centroid of no cell"
        within = "" if rule.group is None else f" in the group {rule.group!r}"
        raise InputError(
            f"the rule selects nothing: it holds at {what}{within}. The mesh has {extents(mesh)}.", f"{key}.where"
        )
    return members


def holds(
    mesh: Mesh, rule: Boundary | Region, coords: Floats, members: Ints, parameters: _Parameters, key: str = ""
) -> Bools:
    """Whether the rule's condition holds (m, q) at the points `coords` (d, m, q) of the faces or cells `members`."""
    if rule.where is None:
        return np.ones(coords.shape[1:], dtype=bool)
    condition = [parse_condition(rule.where, mesh.dim, f"{key}.where", names_of(parameters, mesh.cell_data))]
    if isinstance(rule, Boundary):
        return on_boundary(mesh, condition, coords, members)[0] > 0
    return evaluator(condition)(coords, Cells(mesh.cell_data, members))[0] > 0
