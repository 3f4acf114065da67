"""The five methods: one scheme, and a table of what sets them apart."""

import math
from dataclasses import dataclass, field
from numbers import Real

from solver.support import InputError, unknown

MAX_DEGREE = {2: 5, 3: 3}

PENALTIES = {
    "cell": "α = 1/h_T, with h_T the diameter of the cell: the paper's definition.",
    "face": "α = 1/h_F, with h_F the diameter of the face: the choice behind the paper's tables.",
    "constant": "α = 1: the classical choice for equal degrees.",
    "material": "α = 10 n·K n / h_T, with K the cell's conductivity: right in any units. For equal degrees, the "
    "diameter of the domain takes the place of h_T.",
}


@dataclass(frozen=True)
class Variant:
    """σ_h has degree k, u_h degree k + `u_extra`, and λ_h degree k + `trace_extra`.

    The errors of u and σ fall as h to the powers k + `u_rate` and k + `sigma_rate`.
    """

    title: str
    u_extra: int
    trace_extra: int
    continuous: bool
    penalty: str
    u_rate: int
    sigma_rate: int
    summary: str

    @property
    def min_degree(self) -> int:
        return 1 - self.trace_extra if self.continuous else 0


VARIANTS = {
    "edg": Variant(
        "EDG", 1, 1, True, "cell", 2, 1,
        "The paper's method: a continuous trace of degree k + 1 gives the rates of HDG, usually from fewer unknowns.",
    ),
    "hdg": Variant(
        "HDG", 1, 1, False, "cell", 2, 1,
        "The paper's comparison: the degrees of EDG, but each face has a trace polynomial of its own.",
    ),
    "hdg-reduced": Variant(
        "Reduced HDG", 1, 0, False, "cell", 2, 1,
        "HDG with a trace of degree k only; projecting u_h in the penalty keeps both rates.",
    ),
    "edg-equal": Variant(
        "Equal-order EDG", 0, 0, True, "constant", 1, 0,
        "The older EDG, with degree k for everything: it loses an order in σ, which the paper's method wins back.",
    ),
    "hdg-equal": Variant(
        "Equal-order HDG", 0, 0, False, "constant", 1, 1,
        "The classical HDG, with degree k for everything: rate k + 1 for both u and σ on simplices.",
    ),
}  # fmt: skip


@dataclass(frozen=True)
class Method:
    """A method by `name`, with σ_h of degree `k`, and its penalty times `penalty_factor`.

    Without a `penalty`, the problem decides between the method's usual one and "material". The method of a result
    holds that decision as `default_penalty`, and still equals the one that was asked for.
    """

    name: str = "edg"
    k: int = 1
    penalty: str | None = None
    penalty_factor: float = 1.0
    default_penalty: str | None = field(default=None, compare=False, repr=False, kw_only=True)

    @property
    def variant(self) -> Variant:
        return VARIANTS[self.name]

    @property
    def penalty_rule(self) -> str:
        return self.penalty or self.default_penalty or self.variant.penalty

    @property
    def penalty_label(self) -> str:
        """ "cell", or "0.5 × material"."""
        return self.penalty_rule if self.penalty_factor == 1 else f"{self.penalty_factor:g} × {self.penalty_rule}"

    @property
    def u_degree(self) -> int:
        return self.k + self.variant.u_extra

    @property
    def trace_degree(self) -> int:
        return self.k + self.variant.trace_extra

    @property
    def rates(self) -> tuple[int, int]:
        """The orders of convergence that theory gives for u and σ, on a smooth solution."""
        return self.k + self.variant.u_rate, self.k + self.variant.sigma_rate

    @property
    def label(self) -> str:
        """ "EDG, k = 1", with the penalty if it is not the usual one."""
        unusual = f", {self.penalty_label} penalty" if self.penalty_label != self.variant.penalty else ""
        return f"{self.variant.title}, k = {self.k}{unusual}"

    def check(self, dim: int = 2, section: str = "method") -> None:
        """Raise `InputError`, with a key under `section`, unless this method exists in `dim` dimensions."""
        if self.name not in VARIANTS:
            raise InputError(unknown("method", self.name, VARIANTS), f"{section}.name")
        if self.penalty is not None and self.penalty not in PENALTIES:
            raise InputError(unknown("penalty", self.penalty, PENALTIES), f"{section}.penalty")
        factor = self.penalty_factor
        if isinstance(factor, bool) or not isinstance(factor, Real) or not 0 < factor < math.inf:
            raise InputError(f"must be a positive number, not {factor!r}.", f"{section}.penalty_factor")
        low, high = self.variant.min_degree, MAX_DEGREE[dim]
        if isinstance(self.k, bool) or self.k not in range(low, high + 1) or isinstance(self.k, float):
            cause = f"{self.name} takes a whole number k from {low} to {high} in {dim}D, not {self.k!r}."
            raise InputError(cause, f"{section}.k")
