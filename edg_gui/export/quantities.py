"""The numbers of a result that a table lists and a plot draws, by the names that `sweep.plot` takes."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from functools import partial

from edg_gui.export.table_formats import MISSING, Cell, count, number
from solver.results import Summary

WITHIN, OVER_ERROR = "flux within", "bound / error"
CONDITION_NOTE = "The condition number is that of the trace matrix scaled to a unit diagonal, in the 2-norm."
_ROUNDING = 1e-11  # below this share of the flux, an error is rounding, and a ratio to it means nothing


@dataclass(frozen=True)
class Quantity:
    """`title` is for a menu, `heading` for a table, and `math` for an axis. An empty `form` is that of a count."""

    title: str
    heading: Cell
    math: str
    value: Callable[[Summary], float | None]
    form: str = ".3e"
    log: bool = True

    @property
    def name(self) -> str:
        return str(self.heading.value)

    def of(self, row: object) -> float | None:
        return self.value(row) if isinstance(row, Summary) else None

    def cell(self, row: object) -> Cell:
        if (value := self.of(row)) is None:
            return MISSING
        return number(value, self.form) if self.form else count(int(value))


@dataclass(frozen=True)
class _Bound(Quantity):
    """Rounded up, so that it stays a bound, and marked where it is not guaranteed."""

    def cell(self, row: object) -> Cell:
        if (value := self.of(row)) is None or not isinstance(row, Summary):
            return MISSING
        up = float(Context(prec=4, rounding=ROUND_CEILING).create_decimal(repr(float(value))))
        shown = Cell(percentage(value)) if self.form == "%" else number(up, self.form)
        text, latex = ("", "") if row.bound_guaranteed else ("≈ ", r"$\approx$\,")
        return Cell(text + shown, value, latex + shown.latex)


def percentage(share: float) -> str:
    """Two digits, rounded up, so that a bound stays one."""
    rounded = float(Context(prec=2, rounding=ROUND_CEILING).multiply(Decimal(repr(share)), 100))
    return f"{rounded:.0f}%" if rounded >= 10 else f"{rounded:#.2g}%"


def _plain(name: str, title: str, text: str, tex: str = "", form: str = ".3e", *, log: bool = True) -> Quantity:
    """One that a summary has under its `name`. matplotlib sets \\Vert with less space than it does \\|."""
    heading = Cell(text, name, tex or None)
    return Quantity(
        title, heading, tex.replace(r"\|", r"\Vert ") or title.lower(), lambda row: getattr(row, name), form, log
    )


def _effectivity(row: Summary) -> float | None:
    if not (row.error_bound and row.error_energy and row.relative_error_bound):
        return None
    ratio = row.error_bound / row.error_energy
    return ratio if row.relative_error_bound / ratio > _ROUNDING else None


QUANTITIES = {
    each.name: each
    for each in (
        _plain("error_u", "Error of u", "‖u − u_h‖", r"$\|u - u_h\|$"),
        _plain("error_sigma", "Error of σ", "‖σ − σ_h‖", r"$\|\sigma - \sigma_h\|$"),
        _plain("relative_error_u", "Relative error of u", "‖u − u_h‖ / ‖u‖", r"$\|u - u_h\| \,/\, \|u\|$"),
        _plain(
            "relative_error_sigma",
            "Relative error of σ",
            "‖σ − σ_h‖ / ‖σ‖",
            r"$\|\sigma - \sigma_h\| \,/\, \|\sigma\|$",
        ),
        _plain("error_energy", "Error in the energy norm", "‖σ − σ_h‖_c", r"$\|\sigma - \sigma_h\|_c$"),
        _Bound("Error bound", Cell("bound", "error_bound"), "error bound", lambda row: row.error_bound),
        _Bound(
            "Relative error bound",
            Cell(WITHIN, "relative_error_bound"),
            "relative error bound",
            lambda row: row.relative_error_bound,
            "%",
        ),
        Quantity("Bound over error", Cell(OVER_ERROR, "bound_over_error"), OVER_ERROR, _effectivity, ".2f", False),
        _plain("condition", "Condition number", "condition", form=".2e"),
        _plain("iterations", "Iterations", "iterations", form="", log=False),
        _plain("cells", "Cells", "cells", form=""),
        _plain("unknowns", "Unknowns", "unknowns", form=""),
        _plain("nonzeros", "Nonzeros", "nonzeros", form=""),
        _plain("h", "Largest cell diameter", "h", "$h$", "#.3g"),
        _plain("mean_size", "Mean cell size", "mean size", form="#.3g"),
        Quantity("Time", Cell("time (s)", "seconds"), "time (s)", lambda row: row.time, ".3f"),
        _plain("integral_u", "Integral of u", "∫u_h", r"$\int u_h$", ".7g", log=False),
        _plain("min_u", "Least u", "min u_h", r"$\min\, u_h$", ".7g", log=False),
        _plain("max_u", "Greatest u", "max u_h", r"$\max\, u_h$", ".7g", log=False),
    )
}

AGAINST_FINER = {
    "error_u": _plain("error_u", "", "‖u_ref − u_h‖", r"$\|u_\mathrm{ref} - u_h\|$"),
    "error_sigma": _plain("error_sigma", "", "‖σ_ref − σ_h‖", r"$\|\sigma_\mathrm{ref} - \sigma_h\|$"),
}
NEED_EXACT = ("error_u", "error_sigma", "relative_error_u", "relative_error_sigma", "error_energy", "bound_over_error")


def possible_quantities(parts: Iterable[str], points: int) -> dict[str, Quantity]:
    """Those of any result, the flux through each of these `parts` of the boundary, and u and |σ| at pinned `points`."""
    more = [_flux_through(part) for part in parts]
    for place in range(1, points + 1):
        for name, symbol, tex in (("u", "u_h", "$u_h$"), ("sigma", "|σ_h|", r"$\vert\sigma_h\vert$")):
            text, math_text = f"{symbol} at P{place}", f"{tex} at P{place}"
            heading = Cell(text, f"{name}.{place}", math_text)
            more.append(
                Quantity(text.replace("_h", ""), heading, math_text, partial(_at_point, name, place), ".7g", False)
            )
    return QUANTITIES | {each.name: each for each in more}


def quantities_of(rows: Iterable[object]) -> dict[str, Quantity]:
    solved = [row for row in rows if isinstance(row, Summary)]
    parts = dict.fromkeys(part for row in solved for part in row.fluxes)
    return possible_quantities(parts, max((len(row.points) for row in solved), default=0))


def literal(text: str) -> str:
    """A user's `text`, such that a plot takes none of it for mathematics."""
    return text.replace("$", r"\$")


def _flux_through(part: str) -> Quantity:
    heading, name = Cell(f"flux: {part}", f"flux.{part}"), literal(f"flux through {part}")
    return Quantity(f"Flux through {part}", heading, name, lambda row: row.fluxes.get(part), ".7g", False)


def _at_point(name: str, place: int, row: Summary) -> float | None:
    point = row.points[place - 1]
    return point.u if name == "u" else math.hypot(*point.sigma)
