"""A grid of panes, each of which is the case with some changes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

MAX_PANES = 16
PLOTS = {
    "line": "Line plot",
    "convergence": "Convergence",
    "adapt": "Adaptive run",
    "sweep": "Sweep",
    "matrix": "Sparsity pattern",
}


@dataclass(frozen=True, kw_only=True)
class BoardPane:
    """`changes` are TOML values by dotted keys of a case; None takes a key away. With no `plot` it shows a field."""

    title: str | None = None  # what sets the pane apart, when absent
    plot: str | None = None
    changes: Mapping[str, Any] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, kw_only=True)
class Board:
    """Panes in reading order. An entry of `row_titles` or `column_titles` replaces a heading, unless it is empty."""

    columns: int | None = None
    headings: bool = True
    row_titles: tuple[str, ...] = ()
    column_titles: tuple[str, ...] = ()
    pane: tuple[BoardPane, ...] = ()

    @property
    def width(self) -> int:
        """The number of columns: unless it is given, a row of up to three, or a grid that is about square."""
        count = max(1, len(self.pane))
        return min(count, self.columns or (count if count <= 3 else math.ceil(math.sqrt(count))))


def pane_letter(index: int) -> str:
    return f"({chr(ord('a') + index)})"


def lettered(panes: list[int]) -> str:
    """ "(a), (c)", or "(a)–(c)" for three or more in a run."""
    if len(panes) > 2 and panes == list(range(panes[0], panes[-1] + 1)):
        return f"{pane_letter(panes[0])}–{pane_letter(panes[-1])}"
    return ", ".join(map(pane_letter, panes))
