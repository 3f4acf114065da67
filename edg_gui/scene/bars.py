"""Which colour bars a grid of panes needs, and for which panes each stands."""

from dataclasses import dataclass, replace

from edg_gui.scene.scene import ColorScale, Scene


@dataclass(frozen=True)
class Bar:
    """Stands for the block of panes in these `rows` and `columns`."""

    scale: ColorScale
    rows: range
    columns: range

    def panes(self, width: int, count: int) -> list[int]:
        """Their numbers, among `count` in a grid of this `width`."""
        return [index for row in self.rows for column in self.columns if (index := row * width + column) < count]


def color_bars(scene: Scene) -> list[Bar]:
    """One for each block of panes with one scale: runs along a row, joined to those above that end in their column."""
    width, height = scene.grid
    scales = [pane.scale for pane in scene.panes]
    distinct = {scale for scale in scales if scale is not None}
    if len(distinct) == 1 and (None not in scales or height > 1) and not any(pane.plot for pane in scene.panes):
        return [Bar(distinct.pop(), range(height), range(width))]
    bars: list[Bar] = []
    for row in range(height):
        line, start = scales[row * width : (row + 1) * width], 0
        for column, (scale, after) in enumerate(zip(line, [*line[1:], None], strict=True)):
            if scale is not None and scale != after:
                _add(bars, Bar(scale, range(row, row + 1), range(start, column + 1)))
            start = start if scale == after else column + 1
    return bars


def _add(bars: list[Bar], new: Bar) -> None:
    for index, bar in enumerate(bars):
        if (bar.scale, bar.rows.stop, bar.columns) == (new.scale, new.rows.start, new.columns):
            bars[index] = replace(bar, rows=range(bar.rows.start, new.rows.stop))
            return
    bars.append(new)
