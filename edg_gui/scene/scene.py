"""What to draw, as arrays: the window and the figures both draw this."""

from dataclasses import dataclass

from edg_gui.model.view import Camera
from solver.arrays import Floats, Ints


@dataclass(frozen=True)
class Label:
    """One name in the three notations that are needed: "u_h", "$u_h$" and "<i>u<sub>h</sub></i>"."""

    plain: str
    math: str
    html: str


@dataclass(frozen=True)
class ColorScale:
    """How values become colours. With `categories` (name, "#rrggbb"), a value is an index into them."""

    label: Label
    colormap: str
    low: float
    high: float
    log: bool = False
    categories: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, eq=False)
class Layer:
    """Markers, segments or triangles: `elements` is (count, 1, 2 or 3) and indexes `points` (points, 3).

    It is coloured by `values` at the points, or else in `color`. `size` is the width of a line or a marker in
    typographic points. `owners` gives the cell or the facet that each element came from.
    """

    role: str  # "field", "edges", "contours", "arrows", "nodes", "backdrop"
    points: Floats
    elements: Ints
    values: Floats | None = None
    color: str = "#202020"
    size: float = 0.5
    opacity: float = 1.0
    owners: Ints | None = None


@dataclass(frozen=True, eq=False)
class Pane:
    """One view: `layers` from back to front. Panes with equal scales share a colour bar."""

    title: Label
    layers: tuple[Layer, ...]
    scale: ColorScale | None


@dataclass(frozen=True, eq=False)
class Scene:
    """`flat` scenes lie in the plane z = 0 and are seen from above, unlit. `camera` is the standard one."""

    panes: tuple[Pane, ...]
    dim: int
    flat: bool
    bounds: Floats  # (2, 3)
    camera: Camera
