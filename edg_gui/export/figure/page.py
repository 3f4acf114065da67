"""A sheet of exactly the width that was asked for, on which things are placed in millimetres."""

import io
import string
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from edg_gui.export.figure.sheet import MM_PER_INCH, require_pixels
from edg_gui.export.figure.svg_fonts import with_fonts
from edg_gui.export.figure.typography import printable, typeset, wrapped
from edg_gui.model import FigureStyle
from edg_gui.scene import typed_label
from solver.support import InputError

_MARGIN = 0.12  # em: enough for half a line's width and an italic's overhang
_SMALLEST_PANE = 6.0  # mm
# Text is measured at one resolution, so that the layout is the same in every format and at every dpi.
_MEASURING_DPI = 10 * MM_PER_INCH
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": "EDG Explorer"},
    "pdf": {"Creator": "EDG Explorer", "CreationDate": None},
    "svg": {"Creator": "EDG Explorer", "Date": None},
}

Arrangement = Callable[[float, float], None]
"""Draws everything on an empty page, given the width and the height of one pane."""


class Page:
    """The matplotlib figure is 1 mm square, so its coordinates are millimetres; the file is a box cut round it."""

    def __init__(self, style: FigureStyle) -> None:
        self.style = style
        self.em = style.font_size * MM_PER_INCH / 72
        self._margin = _MARGIN * self.em
        self.room = style.width_mm - 2 * self._margin
        self.figure = Figure(figsize=(1 / MM_PER_INCH, 1 / MM_PER_INCH), dpi=_MEASURING_DPI)
        self._renderer = FigureCanvasAgg(self.figure).get_renderer()
        self.box = Bbox.unit()
        self.notes: list[str] = []

    def note(self, text: str) -> None:
        """Tell of something that could not be printed as it was asked for."""
        if text and text not in self.notes:
            self.notes.append(text)

    def axes(self, x: float, y: float, width: float, height: float) -> Axes:
        return self.figure.add_axes((x, y, width, height))

    def extent(self, artists: Iterable[Artist] | None = None) -> Bbox:
        """The box round `artists` with their ticks and labels, or round everything."""
        figure = self.figure
        chosen = [*figure.axes, *figure.texts, *figure.legends] if artists is None else artists
        boxes = [box for artist in chosen if (box := artist.get_tightbbox(self._renderer)) is not None]
        return Bbox.union(boxes).transformed(figure.transFigure.inverted())

    def width_of(self, text: str, *, literal: bool = False) -> float:
        sample = Text(text=text, parse_math=not literal)
        sample.set_figure(self.figure)
        return self.extent([sample]).width

    def heading(self, text: str, x: float, y: float, room: float, *, literal: bool = False) -> Text:
        """`text` centred on x above the height y, in lines no wider than `room`."""
        width_of = partial(self.width_of, literal=literal)
        lines = "\n".join(wrapped(part, room, width_of, literal=literal) for part in text.split("\n"))
        return self.figure.text(
            x, y + 0.55 * self.em, lines, ha="center", va="baseline", linespacing=1.2, parse_math=not literal
        )

    def pane_heading(self, index: int, count: int, title: str) -> str:
        """What the style asks for of "(a) title"."""
        letter = f"({string.ascii_lowercase[index]})" if self.style.pane_labels and count > 1 else ""
        return f"{letter} {typeset(title) if self.style.pane_titles else ''}".strip()

    def legend_below(self, handles: Sequence[Artist], labels: Sequence[str], *, literal: bool = False) -> Legend:
        """A legend under everything else, in as few rows as fit."""
        above = self.extent()
        if literal:
            room = self.room - 3 * self.em
            labels = [
                wrapped(printable(label), room, lambda line: self.width_of(line, literal=True), literal=True)
                for label in labels
            ]
        anchor = ((above.x0 + above.x1) / 2, above.y0 - 0.5 * self.em)
        for columns in sorted({-(-len(labels) // rows) for rows in range(1, len(labels) + 1)}, reverse=True):
            legend = self.figure.legend(
                handles, labels, loc="upper center", bbox_to_anchor=anchor, ncols=columns,
                handlelength=1.0 if literal else 2.4,
            )  # fmt: skip
            for text in legend.get_texts():
                text.set_parse_math(not literal)
            if columns == 1 or self.extent([legend]).width <= self.room:
                break
            legend.remove()
        return legend

    def fit(
        self,
        arrange: Arrangement,
        grid: tuple[int, int],
        aspect: float,
        *,
        rigid: bool = True,
        footer: Callable[[], object] = lambda: None,
    ) -> None:
        """Find the size at which a `grid` of (columns, rows) panes and all their text fill the page.

        Panes have the `aspect` width / height; if they are not `rigid`, a given page height overrides it. `footer`
        adds what only needs height, as a legend does.
        """
        columns, rows = grid
        asked = self.style.height_mm
        tallest = (asked or _natural_limit(self.style.width_mm)) - 2 * self._margin
        width = 0.8 * self.room / columns
        height = width / aspect
        for attempt in range(12):
            self.figure.clear()
            arrange(width, height)
            body = self.extent()
            footer()
            self._add_title(body)
            whole = self.extent()
            if self.style.title:
                # Before matplotlib 3.11 a text's box ends at its ink, and lines are rounded to pixels one by one.
                whole = Bbox.from_extents(*whole.p0, whole.x1, whole.y1 + self._margin)
            wider, taller = (self.room - body.width) / columns, (tallest - whole.height) / rows
            if rigid:
                wider = min(wider, taller * aspect)
            taller = wider / aspect if rigid else taller if asked else (width + wider) / aspect - height
            # A tick that comes and goes can make the search swing, so late on only what does not fit is changed.
            if attempt >= 4:
                wider, taller = min(wider, 0.0), min(taller, 0.0)
            if max(abs(wider), abs(taller)) < 0.08:
                break
            width, height = width + wider, height + taller
            if max(width, height) < _SMALLEST_PANE or min(width, height) <= 0:
                raise self._too_small()
        total = asked or whole.height + 2 * self._margin
        if whole.width > self.style.width_mm or whole.height > total:
            raise self._too_small()
        x, y = (whole.x0 + whole.x1 - self.style.width_mm) / 2, (whole.y0 + whole.y1 - total) / 2
        self.box = Bbox.from_bounds(x, y, self.style.width_mm, total)

    def file(self, kind: str, dpi: float) -> bytes:
        """The page as a PNG, PDF or SVG file."""
        x, y, width, height = (length / MM_PER_INCH for length in self.box.bounds)
        if kind == "png":
            require_pixels(width * dpi, height * dpi)
            # matplotlib rounds the number of pixels down.
            width, height = ((max(1, round(length * dpi)) + 1e-6) / dpi for length in (width, height))
        output = io.BytesIO()
        self.figure.savefig(
            output,
            format=kind,
            dpi=dpi,
            bbox_inches=Bbox.from_bounds(x, y, width, height),
            facecolor="none" if self.style.transparent else "white",
            metadata=_METADATA[kind],
        )
        return with_fonts(output.getvalue()) if kind == "svg" else output.getvalue()

    def _add_title(self, body: Bbox) -> None:
        label = typed_label(self.style.title, self.style.math)
        self.note(label.fault)
        if title := label.math if label.typeset else label.plain if self.style.math else printable(self.style.title):
            place = (body.x0 + body.x1) / 2, body.y1 + 0.2 * self.em
            text = self.heading(title, *place, self.room, literal=not label.typeset)
            if label.typeset and self.extent([text]).width > self.style.width_mm:
                cause = "a formula in the title is wider than the figure. Split it in two, as in $a$ $= b$."
                raise InputError(cause, "figure.title")

    def _too_small(self) -> InputError:
        cause = (
            f"text of {self.style.font_size:g} pt leaves no room for the picture. Use a larger figure or smaller text."
        )
        return InputError(cause, "figure.height_mm" if self.style.height_mm else "figure.width_mm")


def _natural_limit(width: float) -> float:
    """The greatest height that a figure takes unasked: it must fit on a page, or on a slide if it is that wide."""
    return 0.5 * width if width >= 240 else min(1.5 * width, 200.0)
