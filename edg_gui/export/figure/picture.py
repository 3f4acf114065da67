"""The panes of a scene on a page, with their titles, headings, axes and colour bars."""

from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from edg_gui.export.figure.colorbars import bar_below, bar_beside, category_legend, overflow
from edg_gui.export.figure.framing import window_of
from edg_gui.export.figure.insets import add_inset, loupes_in
from edg_gui.export.figure.lenses import lenses_of
from edg_gui.export.figure.page import Page
from edg_gui.export.figure.pens import penned
from edg_gui.export.figure.pins import draw_pins
from edg_gui.export.figure.plot_panes import Plot, draw_plot, plot_box
from edg_gui.export.figure.sheet import MM_PER_INCH, Picture, require_pixels
from edg_gui.export.figure.typography import printable, typeset, wrapped
from edg_gui.scene import Bar, color_bars, faults_of, relabelled
from solver.support import InputError

_STACKED_FROM = 1.9  # width over height: compared panes this wide go one under another
_PLOT_ASPECT = 1.3
_PATTERN_DPI = 300


def draw_picture(page: Page, picture: Picture, dpi: float) -> None:
    picture = replace(picture, scene=relabelled(picture.scene, page.style))
    for fault in faults_of(picture.scene):
        page.note(fault)
    layout = _Layout(page, picture)
    try:
        page.fit(layout.arrange, layout.scene.grid, layout.aspect, rigid=not layout.free, footer=layout.add_legends)
    except InputError as error:
        if not picture.scene.is_board:
            raise
        raise InputError(f"{error.cause} Fewer columns of panes would help too.", error.key) from None
    for index, (lens, frame) in layout.lenses.items():
        axes = layout.axes[index]
        width, height = axes.get_position(original=True).size
        frame = window_of(width / height) if layout.free else frame
        pane = penned(layout.panes[index], max(width, height), page.style.line_width)
        lens.paint(axes, pane, _pixels(axes, dpi), dpi, frame.close_up)
        draw_pins(axes, lens, pane, page.style.font_size)
        for loupe in loupes_in(page, picture, index, frame):
            inset = add_inset(page, axes, frame, loupe)
            lens.aim(inset, *loupe.source)
            lens.paint(inset, pane, _pixels(inset, dpi), dpi, True)
            draw_pins(inset, lens, pane, page.style.font_size)


def _pixels(axes: Axes, dpi: float) -> tuple[int, int]:
    width, height = (max(1, round(length * dpi / MM_PER_INCH)) for length in axes.get_position(original=True).size)
    require_pixels(width, height)
    return width, height


class _Layout:
    """Every pane has a cell of one size. Rows and columns are as far apart as their text needs."""

    def __init__(self, page: Page, picture: Picture) -> None:
        self.page, self.panes, style = page, picture.scene.panes, page.style
        self.lenses = lenses_of(picture, style.axes)
        frames = [frame for _, frame in self.lenses.values()]
        self.aspect = min((frame.aspect for frame in frames), default=_PLOT_ASPECT)
        if frames and any(pane.plot for pane in self.panes):
            self.aspect = float(np.clip(self.aspect, 0.9, 1.8))
        self.free = all(frame.close_up for frame in frames) and style.height_mm is not None
        tall = style.height_mm * self.aspect > style.width_mm if style.height_mm else self.aspect > _STACKED_FROM
        stacked = tall and not picture.scene.is_board
        self.scene = replace(picture.scene, columns=1) if stacked else picture.scene
        self.width, self.height = self.scene.grid
        self.bars = color_bars(self.scene) if style.colorbar else []
        self.ends = {bar: overflow(bar.scale, [self.panes[i] for i in self._under(bar)]) for bar in self.bars}
        at_right = all(
            self._under(bar)[-1] == len(self.panes) - 1 or self.width - 1 in bar.columns for bar in self.bars
        )
        apart = len({row for bar in self.bars for row in bar.rows}) == sum(len(bar.rows) for bar in self.bars)
        self.beside = at_right and apart and (self.height > 1 or self.aspect < 3)
        self.axes: list[Axes] = []
        self.cells: list[Bbox] = []

    def arrange(self, width: float, height: float) -> None:
        page, count = self.page, len(self.panes)
        self.axes, self.cells = [self._axes(index, width, height) for index in range(count)], []
        titles = [self._title(index, width, height) for index in range(count)]
        own = [Bbox.union([Bbox.from_bounds(0, 0, width, height), page.extent([axes])]) for axes in self.axes]
        tops = [page.extent([axes, *texts]).y1 for axes, texts in zip(self.axes, titles, strict=True)]
        lefts = [0.0]
        for column in range(1, self.width):
            reach = max(box.x1 for box in own[column - 1 :: self.width])
            lefts.append(lefts[-1] + reach - min(box.x0 for box in own[column :: self.width]) + page.em)
        floor = 0.0
        for row in range(self.height):
            line = range(row * self.width, min((row + 1) * self.width, count))
            y = floor - max(height, *tops[line.start : line.stop]) - 0.6 * page.em if row else 0.0
            for index, x in zip(line, lefts, strict=False):
                _shift([self.axes[index], *titles[index]], x, y)
                self.cells.append(Bbox.from_bounds(x, y, width, height))
            floor = self._bars_below(row, y + min(own[index].y0 for index in line))
        right = max(cell.x0 + box.x1 for cell, box in zip(self.cells, own, strict=True))
        for bar in self.bars if self.beside else ():
            self._bar_beside(bar, right)
        lettered = any(self._text(index) for index in range(self.width))
        self._add_headings(min(box.x0 for box in own[:: self.width]), max(tops[: self.width]) if lettered else height)

    def add_legends(self) -> None:
        for scale in dict.fromkeys(bar.scale for bar in self.bars if bar.scale.categories):
            category_legend(self.page, scale)

    def _under(self, bar: Bar) -> list[int]:
        return bar.panes(self.width, len(self.panes))

    def _axes(self, index: int, width: float, height: float) -> Axes:
        """In a cell at the origin."""
        page, pane = self.page, self.panes[index]
        if isinstance(pane.plot, Plot):
            x, y, *size = plot_box(pane.plot, (width / page.em, height / page.em))
            axes = page.axes(x * page.em, y * page.em, size[0] * page.em, size[1] * page.em)
            pixels = round(size[0] * page.em * min(page.style.dpi, _PATTERN_DPI) / MM_PER_INCH)
            draw_plot(axes, pane.plot, (size[0], size[1]), max(1, pixels))
            return axes
        if index not in self.lenses:
            return self._trouble(pane.trouble, width, height)
        lens, frame = self.lenses[index]
        frame = window_of(width / height) if self.free else frame
        wide, high = min(width, height * frame.aspect), min(height, width / frame.aspect)
        axes = page.axes((width - wide) / 2, (height - high) / 2, wide, high)
        # The numbers along an axis are left to a neighbour that has the same.
        neighbours = index + self.width, index - 1 if index % self.width else -1
        across, up = (self.lenses.get(other, (None,))[0] is not lens for other in neighbours)
        lens.aim(axes, frame.low, frame.high)
        lens.dress(page, axes, pane, (across, up))
        return axes

    def _trouble(self, text: str, width: float, height: float) -> Axes:
        page = self.page
        axes = page.axes(0, 0, width, height)
        axes.set(xticks=[], yticks=[])
        lines = wrapped(printable(text), width - page.em, lambda line: page.width_of(line, literal=True), literal=True)
        kept = lines.split("\n")[: max(1, int(height / page.em / 1.25))]
        said = "\n".join(kept) + ("…" if len(kept) <= lines.count("\n") else "")
        axes.text(0.5, 0.5, said, ha="center", va="center", parse_math=False, in_layout=False)
        return axes

    def _text(self, index: int) -> str:
        """A note says why a pane has one colour, unless it only points the window's user to a cell."""
        pane = self.panes[index]
        note = pane.note if pane.setting.worst_cell is None else ""
        return f"{pane.title.math}\n{note}" if self.page.style.pane_titles and (pane.title.math or note) else ""

    def _title(self, index: int, width: float, height: float) -> list[Text]:
        page, text = self.page, self._text(index)
        if not (heading := page.pane_heading(index, len(self.panes), text)):
            return []
        title = page.heading(heading, width / 2, height, width + 0.6 * page.em)
        if (
            self.scene.column_titles
            and page.style.pane_titles
            and not any(map(self._text, (index, *range(self.width))))
        ):
            title.set(x=0, ha="left")  # a letter alone leaves the middle to the heading of its column
        return [title]

    def _add_headings(self, left: float, top: float) -> None:
        page, scene = self.page, self.scene
        if not page.style.pane_titles:
            return
        for label, cell in zip(scene.column_titles, self.cells, strict=False):
            room = cell.width - (3.0 * page.em if page.style.pane_labels and top == cell.y1 else 0.0)
            page.heading(typeset(label.math), cell.x0 + cell.width / 2, top, room)
        for label, cell in zip(scene.row_titles, self.cells[:: self.width], strict=False):
            lines = wrapped(typeset(label.math), cell.height + page.em, page.width_of)
            place = left - 0.7 * page.em, cell.y0 + cell.height / 2
            page.figure.text(*place, lines, ha="center", va="baseline", rotation=90, rotation_mode="anchor")

    def _block(self, bar: Bar) -> Bbox:
        return Bbox.union([self.cells[index] for index in self._under(bar)])

    def _bars_below(self, row: int, floor: float) -> float:
        """Put in the level bars that end with this row, and return the height down to which the page is taken."""
        bars = [bar for bar in self.bars if not self.beside and bar.rows[-1] == row and not bar.scale.categories]
        for bar in bars:
            bar_below(self.page, bar.scale, self.ends[bar], self._block(bar), floor)
        return self.page.extent(self.page.figure.axes[-len(bars) :]).y0 if bars else floor

    def _bar_beside(self, bar: Bar, right: float) -> None:
        page, box = self.page, self._block(bar)
        if bar.scale.categories:
            return
        # A solid does not fill its pane, and a bar as tall as the pane would outweigh it.
        flat = all(self.panes[index].setting.flat for index in self._under(bar))
        inset = 0.0 if flat else float(np.clip(box.height / 2 - 7 * page.em, 0, 0.15 * box.height))
        bar_beside(page, bar.scale, self.ends[bar], Bbox.from_extents(box.x0, box.y0 + inset, right, box.y1 - inset))


def _shift(artists: list[Artist], x: float, y: float) -> None:
    for artist in artists:
        if isinstance(artist, Axes):
            artist.set_position(artist.get_position(original=True).translated(x, y))
        elif isinstance(artist, Text):
            left, base = artist.get_position()
            artist.set_position((left + x, base + y))
