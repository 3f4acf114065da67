"""A table of ready-made cells, and its forms as text, CSV and LaTeX."""

import csv
import io
import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from edg_gui.export.latex_text import escape

_NOTE_WIDTH = 110
# What fits on a page of a 12 pt article: the rows of a table, and the letters of its caption.
_PAGE_ROWS, _CAPTION_LETTERS = 32, 500
_WAITING_FLOATS = 10


class Cell(str):
    """The text to show, which also knows its `value` in full for CSV, and its form in LaTeX."""

    value: str | float | None
    latex: str

    def __new__(cls, text: str, value: str | float | None = None, latex: str | None = None) -> Self:
        cell = super().__new__(cls, text)
        cell.value, cell.latex = value, escape(text) if latex is None else latex
        return cell


@dataclass(frozen=True)
class Table:
    """A cell is a `Cell`, or plain text. The first `labels` columns name their rows, and the rest hold numbers.

    CSV has no notes, and scripts rely on the order of its columns, so it may have a table of its own: `data`.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()
    labels: int = 1
    data: "Table | None" = None


MISSING = Cell("–", None, "--")


def count(value: int | None) -> Cell:
    return MISSING if value is None else Cell(f"{value:,}", value, f"{value:,}".replace(",", r"\,"))


def number(value: float | None, form: str = ".3e") -> Cell:
    """`value` in the format `form`; "+.2%" gives a percentage, which CSV keeps as a fraction."""
    if value is None:
        return MISSING
    text = format(value + 0.0, form)  # adding 0 turns −0 into 0
    latex = re.sub(r"e([-+]\d+)", lambda match: rf"{{\times}}10^{{{int(match[1])}}}", text).replace("%", r"\%")
    return Cell(text, float(value), f"${latex}$")


def to_text(table: Table) -> str:
    """Aligned columns, for a terminal."""
    rows = [[" ".join(cell.split()) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    aligned = (
        "  ".join(cell.ljust(widths[i]) if i < table.labels else cell.rjust(widths[i]) for i, cell in enumerate(row))
        for row in rows
    )
    notes = (textwrap.fill(note, _NOTE_WIDTH) for note in table.notes)
    return "\n".join([table.title, *map(str.rstrip, aligned), *notes]) + "\n"


def to_csv(table: Table) -> str:
    """The header and the rows, with numbers in full precision."""
    table, output = table.data or table, io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(_csv_value, row) for row in (table.header, *table.rows))
    return output.getvalue()


def _csv_value(cell: str) -> str | float | None:
    value = cell.value if isinstance(cell, Cell) else cell
    # A spreadsheet would run such text as a formula.
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def to_latex(table: Table) -> str:
    """A `table` environment for the booktabs package, or for a long table one a page, all under the same number."""
    title, notes = escape(f"{table.title}."), [escape(note) for note in table.notes]
    in_caption = sum(map(len, table.notes)) <= _CAPTION_LETTERS
    pages = max(math.ceil(len(table.rows) / _PAGE_ROWS), 1)
    size = math.ceil(len(table.rows) / pages)
    lines = _latex_page(table, table.rows[:size], rf"\caption{{{' '.join([title, *notes * in_caption])}}}")
    for page in range(1, pages):
        # LaTeX holds back only so many floats.
        lines += [r"\clearpage"] * (page % _WAITING_FLOATS == 0)
        caption = rf"\addtocounter{{table}}{{-1}}\caption[]{{{title} Continued.}}"
        lines += _latex_page(table, table.rows[page * size : (page + 1) * size], caption)
    if not in_caption:
        lines += [r"{\footnotesize", *notes, r"\par}"]
    return "\n".join(lines) + "\n"


def _latex_page(table: Table, rows: Sequence[Sequence[str]], caption: str) -> list[str]:
    def line(row: Sequence[str]) -> str:
        return "    " + " & ".join(cell.latex if isinstance(cell, Cell) else escape(cell) for cell in row) + r" \\"

    columns = "l" * table.labels + "r" * (len(table.header) - table.labels)
    return [
        r"\begin{table}",
        r"  \centering",
        f"  {caption}",
        r"  \footnotesize\setlength{\tabcolsep}{3pt}",
        # A table wider than the text then spreads into both margins alike.
        rf"  \makebox[\linewidth]{{\begin{{tabular}}{{{columns}}}",
        r"    \toprule",
        line(table.header),
        r"    \midrule",
        *map(line, rows),
        r"    \bottomrule",
        r"  \end{tabular}}",
        r"\end{table}",
    ]
