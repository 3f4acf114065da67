"""The results and the fluxes of a board, with each solve once."""

from collections.abc import Sequence
from typing import TypeVar

from edg_gui.export.table_formats import MISSING, Cell, Table, count
from edg_gui.export.tables import flux_table, full_label, results_table
from edg_gui.model import BoardResult, Solve, distinctions, lettered
from solver.results.bound import Doubt

_Key = tuple[str, object]
_Item = TypeVar("_Item")


def board_results_table(solved: BoardResult, awaiting_bounds: bool = False, *, condition: bool = False) -> Table:
    """A row for each solve, behind the panes that show it and what sets those apart."""
    solves = solved.solves
    tables = [results_table(solve.result, awaiting_bounds, condition=condition) for solve in solves]
    leads = [[lettered(solve.panes), _traits(solved, solve), count(solve.result.mesh.n_cells)] for solve in solves]
    shown, data = _stacked(tables, leads), _stacked([table.data or table for table in tables], leads)
    if not any(traits for _, traits, _ in leads):
        shown = [[*row[:2], *row[3:]] for row in shown]
    methods = dict.fromkeys(full_label(solve.result.solutions[0].method) for solve in solves)
    notes = ["; ".join(methods) + ".", *_doubts(solves, tables), *solved.notes]
    title = f"Results of {len(solves)} solve{'s' * (len(solves) != 1)} for {len(solved.panes)} panes"
    return Table(title, shown[0], shown[1:], notes, shown[0].index("cells"), Table(title, data[0], data[1:]))


def board_flux_table(solved: BoardResult) -> Table:
    """A column for each solve. Meshes need not have the same parts."""
    solves = solved.solves
    tables = [flux_table(solve.result) for solve in solves]
    columns = [{name: flux for name, flux in table.rows} for table in tables]
    rows = [[name, *(column.get(name, MISSING) for column in columns)] for name in _merged([*map(list, columns)])]
    names = [f"{lettered(solve.panes)} {table.header[1]}" for solve, table in zip(solves, tables, strict=True)]
    own = [
        note
        for solve, table in zip(solves, tables, strict=True)
        for note in table.notes
        if note not in solve.result.notes
    ]
    return Table(tables[0].title, ["part", *names], rows, [*dict.fromkeys(own), *solved.notes])


def _traits(solved: BoardResult, solve: Solve) -> str:
    return ", ".join(filter(None, (trait[solve.panes[0]] for trait in distinctions(solved.case))))


def _doubts(solves: Sequence[Solve], tables: Sequence[Table]) -> list[str]:
    """Why a bound is only an estimate."""
    found: dict[str, list[int]] = {}
    for solve, table in zip(solves, tables, strict=True):
        for note in table.notes:
            if isinstance(note, Doubt):
                found.setdefault(note, []).extend(solve.panes)
    return [f"{lettered(sorted(set(panes)))}: {note}" for note, panes in found.items()]


def _stacked(tables: Sequence[Table], leads: Sequence[Sequence[str]]) -> list[list[str]]:
    """The header, and then the one row of each table. Only some may have an exact solution, and so its columns."""
    headings = {_key(heading): heading for table in tables for heading in table.header}
    keys = _merged([[*map(_key, table.header[1:])] for table in tables])
    rows = [["panes", "method", "case", "cells", *(headings[key] for key in keys)]]
    for table, (panes, *rest) in zip(tables, leads, strict=True):
        cells = dict(zip(map(_key, table.header), table.rows[0], strict=True))
        rows.append([panes, table.rows[0][0], *rest, *(cells.get(key, MISSING) for key in keys)])
    return rows


def _key(heading: str) -> _Key:
    """Two columns are headed "relative"."""
    return str(heading), heading.value if isinstance(heading, Cell) else None


def _merged(lists: Sequence[list[_Item]]) -> list[_Item]:
    """Every item once, and before those that follow it in its own list."""
    merged: list[_Item] = []
    for items in lists:
        place = len(merged)
        for item in reversed(items):
            if item in merged:
                place = merged.index(item)
            else:
                merged.insert(place, item)
    return merged
