"""A diffusion problem as plain data. It knows nothing of meshes or methods."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass

from solver.formula import NO_PARAMETERS, Parameters, names_in, spelled

Coefficient = str | Sequence[Sequence[str]]
"""One formula for a multiple of the identity, or d rows of d formulas."""


@dataclass(frozen=True, kw_only=True)
class Boundary:
    """A condition on the boundary faces of a `group`, on those whose centre satisfies `where`, or on both at once.

    Either u = `value`, or σ·n + `robin` u = `flux`. The word "exact" as `value` or `flux` takes it from the exact
    solution.
    """

    where: str | None = None
    group: str | None = None
    value: str | None = None
    flux: str | None = None
    robin: str | None = None


@dataclass(frozen=True, kw_only=True)
class Region:
    """A material, a source or both in the cells of a `group`, or in those whose centroid satisfies `where`."""

    where: str | None = None
    group: str | None = None
    c: Coefficient | None = None
    conductivity: Coefficient | None = None
    f: str | None = None


@dataclass(frozen=True, kw_only=True)
class Source:
    """f gains `strength` × δ at the point `at`, which may lie on a face, a vertex or the boundary."""

    at: Sequence[float]
    strength: str = "1"


@dataclass(frozen=True, kw_only=True)
class Problem:
    """c σ = ∇u and −div σ = f in Ω, with u = g wherever no `boundary` rule applies. Later rules win.

    `c` is the inverse of the `conductivity` (give one, or neither for 1), and σ points up the gradient. With an
    `exact` solution, f and g are derived from it and errors are reported; without one they default to 0.

    Any formula may name the `parameters`: numbers, or formulas of one another. It may also name a cell array of the
    mesh.
    """

    exact: str | None = None
    c: Coefficient | None = None
    conductivity: Coefficient | None = None
    f: str | None = None
    g: str | None = None
    boundary: Sequence[Boundary] = ()
    region: Sequence[Region] = ()
    source: Sequence[Source] = ()
    parameters: Mapping[str, float | str] = NO_PARAMETERS

    def __post_init__(self) -> None:
        object.__setattr__(self, "parameters", Parameters.of(self.parameters))

    @property
    def array_names(self) -> set[str]:
        """The names in its formulas that are not parameters, and so stand for cell arrays."""
        return {name for text in _formulas(self) for name in names_in(text)} - set(map(spelled, self.parameters))


def _formulas(part: object) -> Iterator[str]:
    if is_dataclass(part):
        part = [getattr(part, field.name) for field in fields(part) if field.name != "group"]
    if isinstance(part, list | tuple):
        yield from (text for each in part for text in _formulas(each))
    elif isinstance(part, str) and not means_exact(part):
        yield part


def means_exact(text: object) -> bool:
    """Whether the `value` or `flux` of a `Boundary` asks for that of the exact solution."""
    return str(text).strip().lower() == "exact"
