"""How a result is looked at, and how it is printed."""

from dataclasses import dataclass

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class Camera:
    """Looks from `position` at `focus`. A circle of radius `scale` round the focus just fits in a pane."""

    position: Vector
    focus: Vector
    up: Vector
    scale: float


FIELD_NAMES = (
    "u", "sigma", "trace", "sigma_x", "sigma_y", "sigma_z", "exact", "error", "cell_error", "jump", "flux_jump",
    "m1", "m2", "rho", "mesh", "conditions", "regions",
)  # fmt: skip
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
    points: tuple[tuple[float, ...], ...] = ()  # pinned: marked, and listed with their values


CONTENTS = ("view", "first", "second", "difference", "mesh", "line", "convergence", "adapt", "sweep", "matrix")
FONTS = ("serif", "sans")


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
    pane_titles: bool = True
    pane_labels: bool = True  # (a), (b), where there is more than one pane
    axes: bool = False
    colorbar: bool = True
    embed_case: bool = True
