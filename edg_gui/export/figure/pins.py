"""Pinned points and point sources on a pane: a dot or a diamond, and a name."""

from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from edg_gui.export.figure.lenses import Lens
from edg_gui.scene import Pane

_SIZE = 0.42  # of the font's


def draw_pins(axes: Axes, lens: Lens, pane: Pane, font_size: float) -> None:
    """Those in sight. A name stands on the side of its mark that has room."""
    for pin in pane.pins:
        x, y = lens.place(pin.point)
        across, up = axes.transLimits.transform((x, y))
        if max(abs(across - 0.5), abs(up - 0.5)) > 0.501:
            continue
        marker, fill, rim = ("D", "black", "white") if pin.is_source else ("o", "white", "black")
        style = {"ms": _SIZE * font_size, "mfc": fill, "mec": rim, "mew": 0.07 * font_size}
        axes.plot(x, y, marker, scalex=False, scaley=False, clip_on=False, zorder=5, in_layout=False, **style)  # type: ignore[arg-type]
        left, below = across > 0.85, up > 0.88
        name = axes.annotate(
            pin.name,
            (x, y),
            (0.3 * font_size * (1 - 2 * left), 0.25 * font_size * (1 - 2 * below)),
            textcoords="offset points",
            annotation_clip=False,
        )
        name.set(ha="right" if left else "left", va="top" if below else "baseline", zorder=6, in_layout=False)
        # A stroked text is written as outlines, so the rim is a copy beneath the real one.
        halo = axes.annotate(pin.name, (x, y), name.xyann, textcoords="offset points", annotation_clip=False)
        halo.update_from(name)
        halo.set(path_effects=[withStroke(linewidth=0.22 * font_size, foreground="white")], zorder=5, in_layout=False)
