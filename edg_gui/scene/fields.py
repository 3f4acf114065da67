"""The fields that can be shown: one row each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from edg_gui.model import Result
from edg_gui.scene import parts
from edg_gui.scene.scene import Label
from solver.mesh import Mesh, shape_ratio, star_ratio, vertex_ratio
from solver.results import Solution
from solver.spaces import Method
from solver.support import Floats, Ints

Support = Literal["cells", "facets", "sides", "boundary"]
"""Where a field lives. On "sides" it has a value for each of the two cells at a face."""


class Sites(NamedTuple):
    """Points (m, q, dim), each row in one of the `cells` (m,) and, on the skeleton, on one of the `facets` (m,)."""

    points: Floats
    cells: Ints
    facets: Ints | None = None

    @property
    def on_skeleton(self) -> tuple[Floats, Ints]:
        assert self.facets is not None
        return self.points, self.facets


Sampler = Callable[[Sites], Floats]


@dataclass(frozen=True)
class Field:
    """A field has `values` that come from a solution, or is a `table` with a number for each cell or face of a mesh.

    `degree` is that of a polynomial which is as hard to draw. `exact` is the counterpart of `values` in the exact
    solution. `unit` says whether rounding errors are measured against u or σ. `worst` finds the worst cell.
    """

    title: str
    label: Label
    explanation: str
    values: Callable[[Solution, Sites], Floats] | None = None
    table: Callable[[Result], Floats] | None = None
    exact: Callable[[Solution, Sites], Floats] | None = None
    categories: Callable[[Result], tuple[tuple[str, str], ...]] | None = None
    support: Support = "cells"
    degree: Callable[[Method], int] | None = None  # constant on each cell or face when absent
    colormap: str = "viridis"
    centred: bool = False
    log: bool = False
    unit: Literal["u", "sigma"] | None = None
    needs_exact: bool = False
    needs_bound: bool = False
    same_for_all: bool = False
    dim: int = 2
    worst: Callable[[Floats], np.intp] | None = None

    @property
    def pointwise(self) -> bool:
        """Whether it varies within cells, so that it has contours and a line plot."""
        return self.support == "cells" and self.degree is not None

    def samplers(self, result: Result) -> list[Sampler]:
        """A function from sites to values for each method, or a single one if the method does not matter."""
        if (values := self.values) is not None:
            solutions = result.solutions[:1] if self.same_for_all else result.solutions
            return [partial(values, solution) for solution in solutions]
        if self.table is None:
            return []
        table, faces = self.table(result), result.mesh.facets.faces
        if self.support == "boundary":
            return [lambda at: _constant(table[faces[at.facets]], at)]
        return [lambda at: _constant(table[at.cells], at)]

    def obstacle(self, result: Result) -> str:
        """Why this field cannot be shown for the result; empty if it can."""
        if self.dim > result.mesh.dim:
            return "It needs a 3D mesh."
        if self.values is not None and not result.solutions:
            return "It needs a solution."
        if self.needs_exact and result.solutions[0].errors is None:
            return "It needs an exact solution."
        return ""


def shown_field(result: Result, name: str) -> str:
    """`name` if that field applies to the result; otherwise u_h, or the mesh while there is no solution."""
    return next(other for other in (name, "u", "mesh") if not FIELDS[other].obstacle(result))


def _constant(values: Floats, at: Sites) -> Floats:
    return np.broadcast_to(values[:, None], at.points.shape[:2])


def _jump(solution: Solution, at: Sites) -> Floats:
    return np.subtract(solution.u(at.points, at.cells), solution.skeleton.trace(*at.on_skeleton))


def _cell_error(solution: Solution, at: Sites) -> Floats:
    assert solution.errors is not None
    return _constant(solution.errors.cell_u[at.cells], at)


def _remembered(measure: Callable[[Mesh], Floats]) -> Callable[[Result], Floats]:
    """Measure each mesh once, and not at each change of the view."""
    known: WeakKeyDictionary[Mesh, Floats] = WeakKeyDictionary()

    def table(result: Result) -> Floats:
        if result.mesh not in known:
            known[result.mesh] = measure(result.mesh)
        return known[result.mesh]

    return table


def _component(axis: int) -> Field:
    name = "xyz"[axis]
    return Field(
        f"Flux, {name} component",
        Label(f"σ_h,{name}", rf"$\sigma_{{h,{name}}}$", f"<i>σ<sub>h,{name}</sub></i>"),
        f"The {name} component of σ_h. As c σ = ∇u, σ points up the gradient: heat flows along −σ.",
        values=lambda s, at: s.sigma(at.points, at.cells)[..., axis],
        exact=lambda s, at: s.exact_sigma(at.points, at.cells)[..., axis],
        degree=lambda method: method.k, colormap="coolwarm", centred=True, unit="sigma", dim=max(2, axis + 1),
    )  # fmt: skip


def _words(text: str) -> Label:
    return Label(text, text, text)


_U, _TRACE = "<i>u<sub>h</sub></i>", "<i>λ<sub>h</sub></i>"

FIELDS: dict[str, Field] = {
    "u": Field(
        "Solution", Label("u_h", "$u_h$", _U),
        "The discrete solution: one polynomial on each cell, with jumps between cells.",
        values=lambda s, at: s.u(at.points, at.cells), exact=lambda s, at: s.exact_u(at.points, at.cells),
        degree=lambda method: method.u_degree, unit="u",
    ),
    "sigma": Field(
        "Flux magnitude", Label("|σ_h|", r"$|\sigma_h|$", "|<i>σ<sub>h</sub></i>|"),
        "The length of the discrete flux. c σ = ∇u, where c is the inverse of the conductivity, so σ points up the "
        "gradient.",
        values=lambda s, at: np.linalg.norm(s.sigma(at.points, at.cells), axis=-1),
        exact=lambda s, at: np.linalg.norm(s.exact_sigma(at.points, at.cells), axis=-1),
        degree=lambda method: method.k and method.k + 1, colormap="plasma", unit="sigma",
    ),
    "trace": Field(
        "Trace", Label("λ_h", r"$\lambda_h$", _TRACE),
        "The trace on the skeleton, the only unknown of the global system. EDG's is continuous; HDG's breaks where "
        "faces meet. Warp a coarse 2D mesh to see it.",
        values=lambda s, at: s.skeleton.trace(*at.on_skeleton),
        support="facets", degree=lambda method: method.trace_degree, unit="u",
    ),
    **{f"sigma_{name}": _component(axis) for axis, name in enumerate("xyz")},
    "exact": Field(
        "Exact solution", Label("u", "$u$", "<i>u</i>"), "The exact solution that was typed.",
        values=lambda s, at: s.exact_u(at.points, at.cells),
        degree=lambda _: 3, unit="u", needs_exact=True, same_for_all=True,
    ),
    "error": Field(
        "Pointwise error", Label("|u − u_h|", "$|u - u_h|$", f"|<i>u</i> − {_U}|"),
        "The error at each point, on a logarithmic scale. It changes sign along the dark curves.",
        values=lambda s, at: s.exact_u(at.points, at.cells) - s.u(at.points, at.cells),
        degree=lambda method: 2 * method.u_degree + 3, colormap="inferno", log=True, unit="u", needs_exact=True,
    ),
    "cell_error": Field(
        "Error by cell", Label("‖u − u_h‖_T", r"$\Vert u - u_h \Vert_T$", f"‖<i>u</i> − {_U}‖<sub><i>T</i></sub>"),
        "The L² norm of the error on each cell T, on a logarithmic scale. The squares add up to the squared error.",
        values=_cell_error, colormap="inferno", log=True, needs_exact=True, worst=np.argmax,
    ),
    "cell_bound": Field(
        "Error bound by cell", Label("η_T", r"$\eta_T$", "<i>η<sub>T</sub></i>"),
        "Where the error of the flux sits, found without an exact solution, on a logarithmic scale. The squares add "
        "up to the squared bound on ‖σ − σ_h‖_c.",
        values=lambda s, at: _constant(s.bound().cells[at.cells], at),
        colormap="inferno", log=True, needs_bound=True, worst=np.argmax,
    ),
    "sigma_balanced": Field(
        "Balanced flux", Label("|σ*|", r"$|\sigma^*|$", "|<i>σ</i>*|"),
        "The length of the conservative flux σ*: near σ_h, but with a continuous normal component, and in balance "
        "with f on every cell.",
        values=lambda s, at: np.linalg.norm(s.balanced_flux(at.points, at.cells), axis=-1),
        exact=lambda s, at: np.linalg.norm(s.exact_sigma(at.points, at.cells), axis=-1),
        degree=lambda method: method.k + 2, colormap="plasma", unit="sigma", needs_bound=True,
    ),
    "jump": Field(
        "Jump to the trace", Label("u_h − λ_h", r"$u_h - \lambda_h$", f"{_U} − {_TRACE}"),
        "What the penalty α acts on. It has a value on each side of a face, so each cell's boundary is drawn apart.",
        values=_jump, support="sides", degree=lambda method: 2 * method.u_degree, colormap="RdBu_r", centred=True,
        unit="u",
    ),
    "flux_jump": Field(
        "Jump of the numerical flux",
        Label("[σ̂·n]", r"$[\hat\sigma \cdot n]$", "[<i>σ̂</i>·<i>n</i>]"),
        "The sum of σ̂·n = σ_h·n − α (u_h − λ_h) from both sides of a face. It is rounding error for HDG. For EDG it "
        "vanishes only weakly: the price of the smaller system.",
        values=lambda s, at: s.skeleton.flux_jump(*at.on_skeleton),
        support="facets", degree=lambda method: 2 * method.u_degree, colormap="RdBu_r", centred=True, unit="sigma",
    ),
    "basis": Field(
        "Trace basis function", Label("μ, u_h(μ)", r"$\mu,\ u_h(\mu)$", f"<i>μ</i>, {_U}(<i>μ</i>)"),
        "Click a node of the trace to see its function μ on the skeleton, and the u_h that μ lifts to in the cells "
        "that it ties together. Click beside the mesh to see all nodes again.",
        values=lambda s, at: s.u(at.points, at.cells) if at.facets is None else s.skeleton.trace(*at.on_skeleton),
    ),
    "m1": Field(
        "Star shape (M1)", Label("θ_T", r"$\theta_T$", "<i>θ<sub>T</sub></i>"),
        "The paper's assumption M1: the radius of the largest ball from all of which the whole cell is seen, over "
        "the cell's diameter. Small is bad, and 0 is not star-shaped.",
        table=_remembered(star_ratio), colormap="cividis_r", worst=np.argmin,
    ),
    "m2": Field(
        "Vertex spacing (M2)", Label("l_T", "$l_T$", "<i>l<sub>T</sub></i>"),
        "The paper's assumption M2: the least distance between two vertices of a cell, over its diameter. Small is "
        "bad.",
        table=_remembered(vertex_ratio), colormap="cividis_r", worst=np.argmin,
    ),
    "rho": Field(
        "Shape regularity (ρ)", Label("ρ_T", r"$\rho_T$", "<i>ρ<sub>T</sub></i>"),
        "The paper's regularity parameter: the cell's diameter to the power d, over its measure. Large is bad.",
        table=_remembered(shape_ratio), colormap="cividis", worst=np.argmax,
    ),
    "mesh": Field("Mesh", _words("Mesh"), "The cells alone."),
    "conditions": Field(
        "Boundary conditions", _words("Condition"), "Which condition holds on each face of the boundary.",
        table=parts.condition_numbers, categories=parts.condition_names, support="boundary",
    ),
    "regions": Field(
        "Regions", _words("Region"),
        "Which material and source hold in each cell; with no such rules, the regions that the mesh names.",
        table=parts.region_numbers, categories=parts.region_names,
    ),
}  # fmt: skip
