"""The error bound in the table of results."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from edg_gui.export.quantities import QUANTITIES, percentage
from edg_gui.export.table_formats import MISSING, Table, number
from solver.results import Summary
from solver.results.bound import Doubt

_COLUMNS = QUANTITIES["relative_error_bound"], QUANTITIES["bound_over_error"]
_KEYS = ("error_energy", "error_bound", "relative_error_bound", "bound_guaranteed")


def with_bounds(table: Table, summaries: Sequence[Summary], place: int, awaited: bool) -> Table:
    """`table`, with the columns of the bound at `place` if the summaries have it, or blank while it is `awaited`."""
    known = bool(summaries) and all(summary.error_bound is not None for summary in summaries)
    if not known and not awaited:
        return table
    columns = _COLUMNS[: 1 + any(summary.error_energy is not None for summary in summaries)]
    header = [column.heading for column in columns]
    cells = [[column.cell(summary) if known else "…" for column in columns] for summary in summaries]
    cells += [[""] * len(header)] * (len(table.rows) - len(cells))
    rows = [[*row[:place], *more, *row[place:]] for row, more in zip(table.rows, cells, strict=True)]
    titles = [*table.header[:place], *header, *table.header[place:]]
    table = replace(table, header=titles, rows=rows, data=table.data or table)
    return replace(table, notes=[*_notes(summaries), *table.notes], data=_data(table, summaries)) if known else table


def _notes(summaries: Sequence[Summary]) -> list[str]:
    doubts = [note for summary in summaries for note in summary.notes if isinstance(note, Doubt)]
    if doubts:
        return list(dict.fromkeys(doubts))
    shares = [percentage(share) for summary in summaries if (share := summary.relative_error_bound) is not None]
    promise = f"The flux is within {' and '.join(shares)} in the energy norm, guaranteed for the geometry as meshed."
    return [promise] if shares else []


def _data(table: Table, summaries: Sequence[Summary]) -> Table:
    """CSV gets the numbers themselves, behind the columns that scripts know."""
    data = table.data or table
    more = [
        [*(number(getattr(summary, key)) for key in _KEYS[:-1]), str(summary.bound_guaranteed).lower()]
        for summary in summaries
    ]
    rows = [[*row, *own] for row, own in zip_longest(data.rows, more, fillvalue=[MISSING] * len(_KEYS))]
    return replace(data, header=[*data.header, *_KEYS], rows=rows)
