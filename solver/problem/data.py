"""A problem's formulas, parsed and laid on the cells and faces of a mesh."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.formula import Cells, Names, constant, names_of, parse_condition
from solver.mesh import Mesh
from solver.mesh.geometry import probe_nodes
from solver.problem.inside import just_inside, on_boundary
from solver.problem.material import Datum, Material, Tensor
from solver.problem.point_sources import shared_out, source_key
from solver.problem.selection import boundary_rules, rule_key, selections
from solver.problem.statement import Boundary, Problem, Region, Source, means_exact
from solver.support import Bools, Floats, InputError, Ints, spread_sample

_C_SAMPLES = 20_000


@dataclass(frozen=True)
class Condition:
    """u = `datum` if `dirichlet`, else σ·n + `robin` u = `datum`. Without a datum, the exact solution gives it."""

    dirichlet: bool
    datum: Datum | None
    robin: Datum | None = None


@dataclass(frozen=True, eq=False)
class Formulas:
    """A problem with every formula parsed. Each list has the default first, then an entry for each rule."""

    exact: Datum | None
    tensors: list[Tensor | None]
    sources: list[Datum | None]
    conditions: list[Condition]
    strengths: list[Datum]  # of the point sources, which have no default


def check_problem(problem: Problem, dim: int, arrays: Iterable[str] = ()) -> Formulas:
    """Parse a problem for a mesh in `dim` dimensions with these cell `arrays`. A mistake raises `InputError`."""
    names = names_of(problem.parameters, arrays)
    exact = _datum(problem.exact, dim, "problem.exact", names)
    unit = Tensor([[constant(1.0)]], False, "problem.c")
    tensors: list[Tensor | None] = [Tensor.parsed(problem.c, problem.conductivity, dim, "problem", names) or unit]
    sources = [_datum(problem.f, dim, "problem.f", names)]
    conditions = [
        Condition(True, _datum("0" if problem.g is None and not exact else problem.g, dim, "problem.g", names))
    ]
    for index, boundary in enumerate(problem.boundary):
        conditions.append(
            _condition(boundary, _checked_key(boundary, index, dim, names), dim, names, exact is not None)
        )
    for index, region in enumerate(problem.region):
        key = _checked_key(region, index, dim, names)
        tensors.append(Tensor.parsed(region.c, region.conductivity, dim, key, names))
        sources.append(_datum(region.f, dim, f"{key}.f", names))
        if tensors[-1] is None and sources[-1] is None:
            raise InputError("the rule sets nothing. Give it c, conductivity or f.", f"{key}.c")
    if not isinstance(problem.source, Sequence) or not all(isinstance(each, Source) for each in problem.source):
        raise InputError("must be a list, such as [Source(at=(0.3, 0.4))].", "problem.source")
    strengths = [
        Datum.parsed(source.strength, dim, f"{source_key(index)}.strength", names)
        for index, source in enumerate(problem.source)
    ]
    return Formulas(exact, tensors, sources, conditions, strengths)


def _datum(text: str | None, dim: int, key: str, names: Names) -> Datum | None:
    return None if text is None else Datum.parsed(text, dim, key, names)


def _checked_key(rule: Boundary | Region, index: int, dim: int, names: Names) -> str:
    key = rule_key(rule, index)
    if rule.where is not None:
        parse_condition(rule.where, dim, f"{key}.where", names)
    elif rule.group is None:
        raise InputError("the rule does not say where it holds. Give it a group or a condition.", f"{key}.where")
    return key


def _condition(rule: Boundary, key: str, dim: int, names: Names, has_exact: bool) -> Condition:
    dirichlet = rule.value is not None
    if dirichlet and (rule.flux is not None or rule.robin is not None):
        raise InputError("give a value, or a flux with or without robin, not both.", f"{key}.value")
    if not dirichlet and rule.flux is None and rule.robin is None:
        raise InputError("the rule sets nothing. Give it a value or a flux.", f"{key}.value")
    text, datum_key = (rule.value, f"{key}.value") if dirichlet else (rule.flux, f"{key}.flux")
    derived = means_exact(text)
    if derived and not has_exact:
        raise InputError("the problem has no exact solution to take this from. Type a formula.", datum_key)
    datum = None if derived else _datum("0" if text is None else text, dim, datum_key, names)
    return Condition(dirichlet, datum, _datum(rule.robin, dim, f"{key}.robin", names))


class Data:
    """Cell i is of `materials[cell_materials[i]]`, and boundary face j has `conditions[face_conditions[j]]`."""

    def __init__(self, mesh: Mesh, problem: Problem) -> None:
        formulas = check_problem(problem, mesh.dim, mesh.cell_data)
        self.mesh, self.exact, self.conditions = mesh, formulas.exact, formulas.conditions
        self.problem = problem
        self.face_conditions = boundary_rules(mesh, problem) + 1
        tensors, sources = np.zeros((2, mesh.n_cells), dtype=np.int64)
        for rule, cells in enumerate(selections(mesh, problem.region, problem.parameters), start=1):
            if formulas.tensors[rule]:
                tensors[cells] = rule
            if formulas.sources[rule]:
                sources[cells] = rule
        count = len(formulas.sources)
        pairs, self.cell_materials = np.unique(tensors * count + sources, return_inverse=True)
        self.materials: list[Material] = []
        for index, pair in enumerate(pairs):
            tensor = formulas.tensors[pair // count]
            assert tensor is not None
            self.materials.append(Material(tensor, formulas.sources[pair % count], self.exact, mesh.dim))
            self._check_closure(tensor, self.cell_materials == index)
        self.point_sources = shared_out(mesh, problem.source, formulas.strengths, self.least_c)

    def _check_closure(self, tensor: Tensor, chosen: Bools) -> None:
        corners = self.mesh.cell_vertices
        own = np.repeat(chosen, corners.sizes)
        if tensor.names_arrays:
            vertices, cells = corners.values[own], corners.rows[own]
        else:
            used = np.zeros(len(self.mesh.points), dtype=bool)
            used[corners.values[own]] = True
            vertices, cells = np.flatnonzero(used), corners.values[:0]
        tensor.check_closure(self.mesh.points[vertices].T, self.cells(cells))

    def cells(self, numbers: Ints) -> Cells:
        """What a formula needs to know of these cells."""
        return Cells(self.mesh.cell_data, numbers)

    @property
    def has_interfaces(self) -> bool:
        """Whether c may jump from cell to cell by a rule or a cell array."""
        return len(self.materials) > 1 or self.materials[0].tensor.names_arrays

    @cached_property
    def c_range(self) -> tuple[float, float]:
        """The least and the greatest eigenvalue of c, from as many points on a coarse mesh as on a fine one."""
        simplices = self.mesh.simplices
        bounds: list[Floats] = []
        for material, rows in self.by_material(simplices.cells):
            tensor = material.tensor
            if tensor.names_arrays:  # no sample can stand for the other cells
                cells = np.unique(simplices.cells[rows])
                bounds += tensor.eigenvalue_bounds(self._inner_points(cells), self.cells(cells))
            rows = rows[:1] if tensor.is_constant else spread_sample(rows, _C_SAMPLES // 4)
            nodes = probe_nodes(self.mesh.dim, 1 if tensor.is_constant else _C_SAMPLES // len(rows))
            corners = simplices.points.T[:, simplices.vertices[rows]]
            bounds += tensor.eigenvalue_bounds(corners @ nodes.T, self.cells(simplices.cells[rows]))
        values = np.concatenate([bound.ravel() for bound in bounds])
        return float(np.fmin.reduce(values)), float(np.fmax.reduce(values))

    def by_material(self, cells: Ints) -> Iterator[tuple[Material, Ints]]:
        """Each material that occurs among `cells`, and the places in `cells` that have it."""
        materials = self.cell_materials[cells]
        for index in np.flatnonzero(np.bincount(materials)):
            yield self.materials[index], np.flatnonzero(materials == index)

    def least_c(self, cells: Ints) -> Floats:
        """The least eigenvalue of c at one point inside each of `cells`."""
        points, least = self._inner_points(cells), np.empty(len(cells))
        for material, rows in self.by_material(cells):
            least[rows] = material.tensor.eigenvalue_bounds(points[:, rows], self.cells(cells[rows]))[0]
        return np.where(least > 0, least, np.nan)

    def _inner_points(self, cells: Ints) -> Floats:
        simplices = self.mesh.simplices
        return simplices.points[simplices.vertices[simplices.of_cell.offsets[cells]]].mean(axis=1).T

    def f(self, coords: Floats, cells: Ints) -> Floats:
        """f (m, q), without its point sources, at the points `coords` (d, m, q) of `cells` (m,)."""
        values = np.empty(coords.shape[1:])
        for material, rows in self.by_material(cells):
            values[rows] = material.f(coords[:, rows], self.cells(cells[rows]))
        return values

    def exact_fields(self, coords: Floats, cells: Ints, beside: Floats | None = None) -> list[Floats]:
        """The exact u and each component of σ (m, q) at the points `coords` (d, m, q) of `cells` (m,).

        Where a formula jumps at one of them, the points `beside` them choose the side.
        """
        if len(self.materials) == 1:
            return self.materials[0].exact_fields(coords, self.cells(cells), beside)
        fields = np.empty((1 + len(coords), *coords.shape[1:]))
        for material, rows in self.by_material(cells):
            near = None if beside is None else beside[:, rows]
            fields[:, rows] = material.exact_fields(coords[:, rows], self.cells(cells[rows]), near)
        return list(fields)

    def on_boundary(self, datum: Datum, coords: Floats, facets: Ints, beside: Floats | None = None) -> Floats:
        """`datum` (m, q) at the points `coords` (d, m, q) of boundary `facets` (m,), as seen from inside.

        At a facet's rim its normal may leave the mesh: there, give points `beside` them that are inside.
        """
        faces = self.mesh.facets.faces[facets]
        return datum.checked(on_boundary(self.mesh, [datum.formula], coords, faces, beside)[0], coords)

    def boundary_values(
        self, condition: Condition, coords: Floats, facets: Ints, beside: Floats | None = None
    ) -> Floats:
        """The g or q of a `condition`, as `on_boundary` gives it: typed, or else from the exact solution."""
        if condition.datum:
            return self.on_boundary(condition.datum, coords, facets, beside)
        assert self.exact is not None
        mesh, faces = self.mesh, self.mesh.facets.faces[facets]
        beside = just_inside(mesh, coords, faces) if beside is None else beside
        u, *sigma = self.exact_fields(coords, mesh.face_cells[faces, 0], beside)
        if condition.dirichlet:
            return self.exact.checked(u, coords)
        flux = np.einsum("dmq,md->mq", np.array(sigma), mesh.facets.normals[facets])
        exchange = self.on_boundary(condition.robin, coords, facets) * u if condition.robin else 0
        return self.exact._replace(name="its flux").checked(flux + exchange, coords)
