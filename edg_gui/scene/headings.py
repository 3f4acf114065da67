"""What is written over the panes, rows and columns of a board: that which sets them apart."""

from collections.abc import Sequence

from edg_gui.model import PLOTS, Board, BoardResult, Outcome, distinctions
from edg_gui.scene.fields import FIELDS, shown_field
from edg_gui.scene.labels import joined, typed_label
from edg_gui.scene.scales import difference_label
from edg_gui.scene.scene import Label

_NOTHING = Label("", "", "")

Trait = list[Label]
"""One respect in which panes may differ, with a label for each pane."""


def headings(solved: BoardResult, math: bool) -> tuple[list[Label], tuple[Label, ...], tuple[Label, ...]]:
    """The titles of the panes, of the rows and of the columns. What holds along each row or column stands there."""
    board, count = solved.case.board, len(solved.panes)
    rows = [range(start, min(start + board.width, count)) for start in range(0, count, board.width)]
    columns = [range(start, count, board.width) for start in range(board.width)]
    traits = _traits(solved)
    in_grid = board.headings and len(rows) > 1 and len(columns) > 1
    of_columns = [trait for trait in traits if in_grid and _holds_along(trait, columns)]
    of_rows = [trait for trait in traits if in_grid and trait not in of_columns and _holds_along(trait, rows)]
    rest = [trait for trait in traits if trait not in of_columns and trait not in of_rows]
    titles = [
        joined(trait[index] for trait in rest) if pane.title is None else typed_label(pane.title, math)
        for index, pane in enumerate(board.pane)
    ]
    return (
        titles,
        _of_lines(rows, of_rows, board.row_titles, board, math),
        _of_lines(columns, of_columns, board.column_titles, board, math),
    )


def _holds_along(trait: Trait, lines: Sequence[range]) -> bool:
    return all(trait[index] == trait[line[0]] for line in lines for index in line)


def _of_lines(
    lines: Sequence[range], traits: list[Trait], typed: Sequence[str], board: Board, math: bool
) -> tuple[Label, ...]:
    """Where typed titles of the panes already name every line, a heading would say the same again."""
    titles = [{board.pane[index].title for index in line} for line in lines]
    if all(len(own) == 1 and all(own) for own in titles) and len(set.union(*titles)) == len(lines):
        traits = []
    given = [*typed, *[""] * len(lines)]
    labels = [
        typed_label(text, math) if text else joined(trait[line[0]] for trait in traits)
        for line, text in zip(lines, given, strict=False)
    ]
    return tuple(labels) if any(label.plain for label in labels) else ()


def _traits(solved: BoardResult) -> list[Trait]:
    plots = [pane.plot for pane in solved.case.board.pane]
    subjects = [_subject(outcome, plot) for outcome, plot in zip(solved.panes, plots, strict=True)]
    methods = [_method(outcome, plot) for outcome, plot in zip(solved.panes, plots, strict=True)]
    others = [[typed_label(text) for text in texts] for texts in distinctions(solved.case)]
    differing = [*(trait for trait in (subjects, methods) if len(set(trait) - {_NOTHING}) > 1), *others]
    return differing or [methods if all(label.plain for label in methods) else subjects]


def _field_name(outcome: Outcome) -> str:
    name, result = outcome.case.view.field, outcome.result
    return shown_field(result, name) if result is not None and result.solutions else name


def _subject(outcome: Outcome, plot: str | None) -> Label:
    if plot is not None:
        return typed_label(PLOTS[plot])
    field = FIELDS[_field_name(outcome)]
    differs = outcome.case.compare is not None and field.values is not None and not field.same_for_all
    return difference_label(field.label) if differs else field.label


def _method(outcome: Outcome, plot: str | None) -> Label:
    """A solution knows which penalty it came to. A plot of several methods names them in its legend."""
    field, solutions = FIELDS[_field_name(outcome)], outcome.result.solutions if outcome.result else ()
    first, *second = [solution.method for solution in solutions] or outcome.case.methods
    if plot is not None:
        return typed_label(first.label) if plot == "matrix" or (plot == "line" and not second) else _NOTHING
    if field.values is None or field.same_for_all:
        return _NOTHING
    if not second:
        return typed_label(first.label)
    by_name = first.label.partition(",")[2] == second[0].label.partition(",")[2]
    return typed_label(
        f"{first.variant.title} − {second[0].label}" if by_name else f"{first.label} − {second[0].label}"
    )
