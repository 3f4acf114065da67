"""What to draw, as arrays: the window and the figures both draw this."""

from dataclasses import dataclass

from edg_gui.model import Camera
from solver.support import Floats, Ints


@dataclass(frozen=True)
class Label:
    """One name in the three notations that are needed: "u_h", "$u_h$" and "<i>u<sub>h</sub></i>"."""

    plain: str
    math: str
    html: str


@dataclass(frozen=True)
class ColorScale:
    """How values become colours. With `categories` (name, "#rrggbb"), a value is an index into them.

    A `log` scale shows the magnitude of a value, whatever its sign.
    """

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
    typographic points. A layer that can be probed has `origins`, its points in the mesh before they were lifted or
    shrunk, and for each element the cell that it came from, `owners`, and on the skeleton its facet, `facets`.
    Mesh edges have a `spacing`, their typical distance apart, by which they fade when they crowd.
    """

    role: str  # "field", "edges", "contours", "arrows", "nodes", "backdrop", "outline", "marks"
    points: Floats
    elements: Ints
    values: Floats | None = None
    color: str = "#202020"
    size: float = 0.5
    opacity: float = 1.0
    owners: Ints | None = None
    facets: Ints | None = None
    origins: Floats | None = None
    spacing: float | None = None


@dataclass(frozen=True, eq=False)
class Pane:
    """One view: `layers` from back to front. Panes with equal scales share a colour bar.

    `note` is a remark on the values. A heavy pane has a `draft`, lighter layers to draw while the camera moves.
    """

    title: Label
    layers: tuple[Layer, ...]
    scale: ColorScale | None
    note: str = ""
    draft: tuple[Layer, ...] = ()


@dataclass(frozen=True, eq=False)
class Scene:
    """`flat` scenes lie in the plane z = 0 and are seen from above, unlit. `camera` is the standard one.

    `field` names what is shown, which is not what was asked for if that does not apply. A field that does not depend
    on the method has one pane, even in a comparison. `shrink` is the fraction by which cells are drawn smaller.
    """

    panes: tuple[Pane, ...]
    dim: int
    flat: bool
    bounds: Floats  # (2, 3)
    camera: Camera
    field: str = "mesh"
    shrink: float = 0.0
    worst_cell: int | None = None
    hull: Floats | None = None  # points (n, 3) that a standard view must show; the corners of `bounds` when absent
