"""The table of a study, of an adaptive run and of a sweep."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from edg_gui.export.quantities import AGAINST_FINER, CONDITION_NOTE, NEED_EXACT, QUANTITIES, Quantity, quantities_of
from edg_gui.export.table_formats import MISSING, Cell, Table, count, number
from edg_gui.export.tables import penalty_notes, with_penalties
from edg_gui.model import AdaptRow, Row, SweepPlan, short_key
from solver.runs import Failure, StudyRow, SweepRow

_Row = TypeVar("_Row", bound=Row)
_Column = tuple[str, list[str]]  # a heading, and a cell for each row

_N = Cell("n", "n", "$n$")
_L2_NOTE = "Errors are absolute L2 norms."
_BOUND_NOTE = "The bound is on the error of the flux in the energy norm; a percentage is of that norm of the flux."


def curve_of(row: Row) -> Hashable:
    """What the rows on one curve of a plot share."""
    if isinstance(row, SweepRow | Failure):
        return row.series
    return (row.uniform, row.method) if isinstance(row, AdaptRow) else row.method


def by_method(rows: Iterable[_Row]) -> list[_Row]:
    """The rows of a run in the order of its table: each curve's together."""
    listed = list(rows)
    curves = list(dict.fromkeys(map(curve_of, listed)))
    return sorted(listed, key=lambda row: (getattr(row, "uniform", False), curves.index(curve_of(row))))


def study_table(rows: Iterable[StudyRow]) -> Table:
    """Errors and rates, in the order of `by_method`."""
    ordered = by_method(rows)
    reference = next((row.reference for row in ordered if row.reference), None)
    bounded = _found(ordered, "error_bound")
    columns = _columns(ordered, "cells", "h", "mean_size", "unknowns")
    for name in ("u", "sigma") if _found(ordered, "error_u") or not bounded else ():
        heading, cells = _column(ordered, (AGAINST_FINER if reference else QUANTITIES)[f"error_{name}"])
        assert isinstance(heading, Cell)
        heading = Cell(heading, f"error_{name}_against_finer", heading.latex) if reference else heading
        columns += [(heading, cells), _rates(ordered, name)]
    asked = [*_columns(ordered, *bounded), _rates(ordered, "bound")] if bounded else []
    asked += _columns(
        ordered, *_found(ordered, *(("relative_error_bound", "bound_over_error") if bounded else ()), "condition")
    )
    sizes = "h is the largest cell diameter; rates and plots refer to the mean cell size."
    notes = [f"{_L2_NOTE} {sizes}" if _found(ordered, "error_u") or not bounded else sizes]
    if reference:
        notes.append(f"There is no exact solution: errors are against a finer solution ({reference}).")
    time = _columns(ordered, "seconds")
    released = [*columns[:2], *columns[3:], *time, columns[2]]
    return _table("Convergence", ordered, [*columns, *asked, *time], notes, released, asked)


def adapt_table(rows: Iterable[AdaptRow], shortfall: str | None = None) -> Table:
    ordered = by_method(rows)
    errors = _found(ordered, "error_energy")
    ratio = ["bound_over_error"] if errors else []
    columns = _columns(ordered, "cells", "unknowns", *errors, "error_bound", "relative_error_bound", *ratio, "seconds")
    more = _columns(ordered, *_found(ordered, "error_u", "error_sigma", "integral_u"))
    table = _table("Adaptive refinement", ordered, columns, [], columns, more, "step")
    return replace(table, notes=[*table.notes, *filter(None, [shortfall])])


def sweep_table(rows: Iterable[SweepRow | Failure], plan: SweepPlan) -> Table:
    """What is plotted and what was asked for. The CSV has every number."""
    ordered = by_method(rows)
    known = quantities_of(ordered)
    usual = _found(ordered, "error_u", "error_sigma") or ["integral_u"]
    asked = _found(ordered, "error_bound", "condition")
    names = dict.fromkeys(["unknowns", *usual, *asked, *(name for name in plan.plot if name in known), "seconds"])
    columns = [_column(ordered, known[name]) for name in names]
    causes = [row.error if isinstance(row, Failure) else MISSING for row in ordered]
    unknowns = columns[0][1]
    columns[0] = columns[0][0], [c if e is MISSING else Cell("failed") for c, e in zip(unknowns, causes, strict=True)]
    more = [_column(ordered, each) for name, each in known.items() if name not in names and _any(ordered, each)]
    notes = [_L2_NOTE] if "error_u" in usual else []
    return _table("Sweep", ordered, columns, notes, columns, [*more, ("error", causes)], plan.vary)


def least_of(rows: Sequence[SweepRow | Failure], result: str) -> str:
    """At which of a sweep's values each curve has its least `result`, if that is one where less is better."""
    if result not in (*NEED_EXACT, "error_bound", "relative_error_bound", "condition"):
        return ""
    quantity, places = QUANTITIES[result], []
    for curve, name in curve_names(rows).items():
        found = [(y, row.value) for row in rows if curve_of(row) == curve and (y := quantity.of(row)) is not None]
        if len(found) > 1:
            best, values = min(found)[1], [value for _, value in found]
            places.append(f"{name} at {best:.6g}" + ("" if min(values) < best < max(values) else " (an end)"))
    return f"Least {quantity.title[0].lower()}{quantity.title[1:]}: {'; '.join(places)}." if places else ""


def run_notes(rows: Sequence[Row], vary: str = "value") -> list[str]:
    """Each note of the rows once, behind its levels, steps or values unless it holds for all of them."""
    heading, places = _places(rows, vary)
    noted: dict[str, dict[str, None]] = {}
    for row, place in zip(rows, places, strict=True):
        for note in row.notes:
            noted.setdefault(note, {})[f"uniform {place}" if getattr(row, "uniform", False) else place] = None
    start = heading.capitalize() if heading in ("file", "refined", "step") else f"{heading} ="
    solved = {place for row, place in zip(rows, places, strict=True) if not isinstance(row, Failure)}
    failures = {note for row in rows if isinstance(row, Failure) for note in row.notes}
    everywhere = {note for note, at in noted.items() if (set(places) if note in failures else solved) <= set(at)}
    return [note if note in everywhere else f"{start} {', '.join(at)}: {note}" for note, at in noted.items()]


def _table(
    title: str,
    rows: Sequence[Row],
    columns: list[_Column],
    notes: list[str],
    first: list[_Column],
    last: list[_Column],
    vary: str = "",
) -> Table:
    """The CSV has the columns `first`, then the penalties, then those `last`."""

    def joined(*all_columns: _Column) -> Table:
        return Table(
            title, [name for name, _ in all_columns], list(zip(*(cells for _, cells in all_columns), strict=True))
        )

    start = ("method", _labels(rows)), _places(rows, vary)
    data, more = with_penalties(joined(*start, *first), [row.method for row in rows]), joined(start[0], *last)
    lines = [[*line, *extra[1:]] for line, extra in zip(data.rows, more.rows, strict=True)]
    explained = [
        note for name, note in (("error_bound", _BOUND_NOTE), ("condition", CONDITION_NOTE)) if _found(rows, name)
    ]
    solved = [row.method for row in rows if not isinstance(row, Failure)]
    methods = [replace(method, penalty_factor=1.0) if vary == "method.penalty_factor" else method for method in solved]
    return replace(
        joined(*start, *columns),
        notes=[*notes[:1], *penalty_notes(methods), *notes[1:], *explained, *run_notes(rows, vary)],
        data=replace(data, header=[*data.header, *more.header[1:]], rows=lines),
    )


def curve_names(rows: Sequence[Row], *, penalty: bool = False) -> dict[Hashable, str]:
    """Without what changes along a curve, and without a `penalty` that tells no two apart: the notes name that."""
    curves: dict[Hashable, list[Any]] = {}
    for row in rows:
        curves.setdefault(curve_of(row), []).append(row)
    methods = {}
    for curve, own in curves.items():
        method = next((row.method for row in own if not isinstance(row, Failure)), own[0].method)
        factors = {row.method.penalty_factor for row in own if not isinstance(row, Failure)}
        methods[curve] = method if len(factors) < 2 else replace(method, penalty_factor=1.0)
    shared = len({(m.name, m.penalty_label) for m in methods.values()}) == len({m.name for m in methods.values()})
    names: dict[Hashable, str] = {}
    for curve, method in methods.items():
        name = f"{method.variant.title}, k = {method.k}" if shared and not penalty else method.label
        name = name if len({row.method.k for row in curves[curve]}) == 1 else name.replace(f", k = {method.k}", "")
        name = name if penalty else name.removesuffix(" penalty")
        name = f"{name}, uniform" if getattr(curves[curve][0], "uniform", False) else name
        names[curve] = f"{name}, second" if name in names.values() else name
    return names


def _labels(rows: Sequence[Row]) -> list[str]:
    """Short on screen and in print, and in full for CSV."""
    short, full = curve_names(rows), curve_names(rows, penalty=True)
    return [Cell(short[curve], full[curve]) for curve in map(curve_of, rows)]


def _places(rows: Sequence[Any], vary: str) -> _Column:
    """The column that says which level, step or value a row is of."""
    if vary == "step" or (rows and isinstance(rows[0], AdaptRow)):
        return "step", [count(row.step) for row in rows]
    if vary and all(isinstance(row, SweepRow | Failure) for row in rows):
        cells = [count(row.value) if isinstance(row.value, int) else number(row.value, ".6g") for row in rows]
        return Cell(short_key(vary), vary), list(cells)
    files = [row.spec.file if row.spec else None for row in rows]
    if len(set(files) - {None}) > 1:
        return "file", [Path(file).name if file else count(row.n) for row, file in zip(rows, files, strict=True)]
    return "refined" if any(files) else _N, [count(row.n) for row in rows]


def _any(rows: Sequence[Row], quantity: Quantity) -> bool:
    return any(quantity.of(row) is not None for row in rows)


def _found(rows: Sequence[Row], *names: str) -> list[str]:
    return [name for name in names if _any(rows, QUANTITIES[name])]


def _column(rows: Sequence[Row], quantity: Quantity) -> _Column:
    return quantity.heading, [quantity.cell(row) for row in rows]


def _columns(rows: Sequence[Row], *names: str) -> list[_Column]:
    return [_column(rows, QUANTITIES[name]) for name in names]


def _rates(rows: Sequence[StudyRow], name: str) -> _Column:
    return Cell("rate", f"rate_{name}"), [number(getattr(row, f"rate_{name}"), ".2f") for row in rows]
