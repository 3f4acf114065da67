"""What a case says of its convergence study and of its sweep."""

from dataclasses import dataclass

ABSCISSAS = ("h", "unknowns", "time")

_NEED_BOUND = {"error_bound", "relative_error_bound", "bound_over_error"}


@dataclass(frozen=True, kw_only=True)
class StudyPlan:
    """A convergence study. With no `methods` or `degrees`, those of the case are studied.

    `levels` are values of n, or numbers of uniform refinements for a mesh from a file; `files` replace them.
    """

    methods: tuple[str, ...] = ()
    degrees: tuple[int, ...] = ()
    levels: tuple[int, ...] = ()
    files: tuple[str, ...] = ()
    against: str = "h"
    bound: bool = False  # without an exact solution, it takes the place of a finer one
    condition: bool = False


@dataclass(frozen=True, kw_only=True)
class SweepPlan:
    """The case at each of the `values` of the key `vary`. With no `methods`, those of the case are run."""

    vary: str = ""
    values: tuple[float, ...] = ()
    methods: tuple[str, ...] = ()
    plot: tuple[str, ...] = ()  # names of results
    bound: bool = False
    condition: bool = False

    @property
    def needs_bound(self) -> bool:
        return self.bound or not _NEED_BOUND.isdisjoint(self.plot)

    @property
    def needs_condition(self) -> bool:
        return self.condition or "condition" in self.plot
