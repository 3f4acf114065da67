"""How a result is looked at, and how it is printed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Camera:
    """Looks from `position` at `focus`. A circle of radius `scale` round the focus just fits in a pane.

    `aspect` is the width over the height of the pane in which it was framed, so that a figure can show as much.
    """

    position: Vector
    focus: Vector
    up: Vector
    scale: float
    aspect: float | None = None


MAX_INSETS = 4
INSET_SHARES = (0.1, 1.0)


@dataclass(frozen=True)
class Inset:
    """A rectangle of the picture, `size` across and up round the point `at` of the mesh, drawn again magnified.

    It then fills a `share` of the picture's width or height. Its `place` runs from (0, 0) in the picture's lower left
    corner to (1, 1) in the upper right.
    """

    at: tuple[float, ...]
    size: tuple[float, float]
    place: tuple[float, float] | None = None  # the corner where it hides least, when absent
    share: float = 0.42


FIELD_NAMES = (
    "u", "sigma", "trace", "sigma_x", "sigma_y", "sigma_z", "exact", "error", "cell_error", "cell_bound",
    "sigma_balanced", "jump", "flux_jump", "basis", "m1", "m2", "rho", "mesh", "conditions", "regions",
)  # fmt: skip
MAX_CONTOURS = 200
CUTS = ("clip", "slice", "none")
COLORMAPS = ("auto", "viridis", "plasma", "inferno", "cividis", "turbo", "coolwarm", "RdBu_r", "Greys")


@dataclass(frozen=True, kw_only=True)
class View:
    field: str = "u"
    edges: bool = True
    warp: float = 0.0  # 2D: height of the lifted field, as a fraction of the domain's size
    shrink: float = 0.0  # cells drawn smaller by this fraction
    cut: str = "clip"  # 3D
    cut_normal: Vector = (0.0, -1.0, 0.0)  # points to the side that is cut away
    cut_position: float = 0.5  # from 0 to 1 across the mesh, along the normal
    contours: int = 0  # contour lines in 2D, isosurfaces in 3D
    levels: tuple[float, ...] = ()  # of the contours, in place of equal steps
    opacity: float = 1.0  # of isosurfaces
    arrows: bool = False
    nodes: bool = False
    colormap: str = "auto"
    range: tuple[float, float] | None = None  # automatic when absent
    shared_range: bool = True
    shared_camera: bool = True  # with the other panes of a board that show the same domain
    difference: bool = False  # a third pane, in a comparison
    parallel: bool = False  # a flat 2D view is always parallel
    camera: Camera | None = None  # the standard view when absent
    line: tuple[Vector, Vector] | None = None  # the ends of the line plot
    inset: tuple[Inset, ...] = ()
    points: tuple[tuple[float, ...], ...] = ()  # pinned: marked, and listed with their values
    node: tuple[float, ...] | None = None  # the field `basis` shows the function of the trace's node nearest to this


CONTENTS = ("view", "first", "second", "difference", "mesh", "line", "convergence", "adapt", "sweep", "matrix")
FONTS = ("serif", "sans")
BAR_NAMES = (*FIELD_NAMES, *(f"{name}_difference" for name in FIELD_NAMES))


@dataclass(frozen=True, kw_only=True)
class FigureStyle:
    content: str = "view"
    width_mm: float = 85.0
    height_mm: float | None = None  # follows the content when absent
    dpi: int = 600
    font_size: float = 8.0
    font: str = "serif"
    transparent: bool = False
    title: str = ""
    math: bool = False  # typeset $…$ in titles and labels
    labels: Mapping[str, str] = field(default_factory=dict, hash=False)  # of colour bars, by `BAR_NAMES`
    line_width: float | None = None  # points, of mesh edges; follows the size of a pane when absent
    pane_titles: bool = True
    pane_labels: bool = True  # (a), (b), where there is more than one pane
    axes: bool = False
    colorbar: bool = True
    embed_case: bool = True


def with_label(style: FigureStyle, bar: str, text: str) -> FigureStyle:
    """With no `text`, the bar has the name of its field again."""
    labels = {name: own for name, own in style.labels.items() if name != bar}
    return replace(style, labels=labels | {bar: text} if text else labels)
