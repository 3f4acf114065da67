"""What to draw, as arrays: the window and the figures both draw this."""

from dataclasses import dataclass, replace

import numpy as np

from edg_gui.model import Camera, Result
from solver.support import Floats, Ints


@dataclass(frozen=True)
class Label:
    """One name in the three notations that are needed: "u_h", "$u_h$" and "<i>u<sub>h</sub></i>".

    A user's mathematics has no HTML, and must be `typeset`. If that fails it stands as typed, and has a `fault`.
    """

    plain: str
    math: str
    html: str
    typeset: bool = False
    fault: str = ""


@dataclass(frozen=True)
class ColorScale:
    """How values become colours. With `categories` (name, "#rrggbb"), a value is an index into them.

    A `log` scale shows the magnitude of a value, whatever its sign. Bars of nearly one range choose their ticks on the
    same one, `ticked`.
    """

    label: Label
    colormap: str
    low: float
    high: float
    log: bool = False
    categories: tuple[tuple[str, str], ...] = ()
    ticked: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Layer:
    """Markers, segments or triangles: `elements` is (count, 1, 2 or 3) and indexes `points` (points, 3).

    It is coloured by `values` at the points, or else in `color`. `size` is the width of a line or a marker in
    typographic points. A layer that can be probed has `origins`, its points in the mesh before they were lifted or
    shrunk, and for each element the cell that it came from, `owners`, and on the skeleton its facet, `facets`.
    Mesh edges have a `spacing`, their typical distance apart, by which they fade when they crowd. They are drawn pale
    where their `gloom` is positive, for the field under those points is dark.
    """

    role: str  # "field", "seams", "casing", "edges", "contours", "arrows", "nodes", "backdrop", "outline", "marks"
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
    gloom: Floats | None = None


@dataclass(frozen=True, eq=False)
class Setting:
    """The space that a pane shows. `flat` ones lie in the plane z = 0 and are seen from above, unlit.

    `camera` is the standard one. `field` names what is shown, which is not what was asked for if that does not apply.
    `shrink` is the fraction by which cells are drawn smaller. A lifted field has the top of its bar at z = `height`.
    """

    dim: int
    flat: bool
    bounds: Floats  # (2, 3)
    camera: Camera
    field: str = "mesh"
    shrink: float = 0.0
    worst_cell: int | None = None
    hull: Floats | None = None  # points (n, 3) that a standard view must show; the corners of `bounds` when absent
    height: float = 0.0


@dataclass(frozen=True, eq=False)
class Pin:
    """A pinned point or a point source, which is marked and named over the picture at `point` (3,)."""

    name: str
    point: Floats
    is_source: bool


NOWHERE = Setting(2, True, np.array([[0.0, 0, 0], [1, 1, 0]]), Camera((0.5, 0.5, 3), (0.5, 0.5, 0), (0, 1, 0), 0.52))
DIFFERENCE = 2  # what a pane `shows` after the first method and the second


@dataclass(frozen=True, eq=False)
class Pane:
    """One view: `layers` from back to front. Panes with equal scales share a colour bar, and with one `link` a camera.

    `note` is a remark on the values. A heavy pane has a `draft`, lighter layers to draw while the camera moves. It
    `shows` that one of the solutions of its `result`, or their `DIFFERENCE`. In place of layers it may have the
    subject of a `plot`, and it says its `trouble` if it cannot show what was asked for.
    """

    title: Label
    layers: tuple[Layer, ...]
    scale: ColorScale | None
    note: str = ""
    draft: tuple[Layer, ...] = ()
    setting: Setting = NOWHERE
    link: int | None = None
    result: Result | None = None
    shows: int = 0
    plot: object = None
    trouble: str = ""
    pins: tuple[Pin, ...] = ()


@dataclass(frozen=True, eq=False)
class Scene:
    """Panes in reading order, in one row unless there are `columns`. It has the setting of the pane in `focus`.

    A field that does not depend on the method has one pane, even in a comparison.
    """

    panes: tuple[Pane, ...]
    columns: int | None = None
    row_titles: tuple[Label, ...] = ()
    column_titles: tuple[Label, ...] = ()
    focus: int = 0

    def of(self, pane: int) -> "Scene":
        return self if pane == self.focus else replace(self, focus=pane)

    def linked(self, pane: int) -> list[int]:
        """The panes that may share a camera with this one, itself among them."""
        link = self.panes[pane].link
        return [pane] if link is None else [index for index, other in enumerate(self.panes) if other.link == link]

    @property
    def is_board(self) -> bool:
        return self.columns is not None

    @property
    def grid(self) -> tuple[int, int]:
        """The numbers of columns and of rows."""
        columns = self.columns or len(self.panes)
        return columns, -(-len(self.panes) // columns)

    @property
    def dim(self) -> int:
        return self.panes[self.focus].setting.dim

    @property
    def flat(self) -> bool:
        return self.panes[self.focus].setting.flat

    @property
    def bounds(self) -> Floats:
        return self.panes[self.focus].setting.bounds

    @property
    def camera(self) -> Camera:
        return self.panes[self.focus].setting.camera

    @property
    def field(self) -> str:
        return self.panes[self.focus].setting.field

    @property
    def shrink(self) -> float:
        return self.panes[self.focus].setting.shrink

    @property
    def worst_cell(self) -> int | None:
        return self.panes[self.focus].setting.worst_cell

    @property
    def hull(self) -> Floats | None:
        return self.panes[self.focus].setting.hull
