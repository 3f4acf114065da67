"""How a panel or a tab asks for something to be pointed at in the picture, and what it is told."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.mesh import Mesh
from solver.support import Floats

Point = tuple[float, ...]


@dataclass(frozen=True)
class Picked:
    """A `point` of the `mesh` that a `pane` showed, with as many coordinates as that has dimensions."""

    point: Point
    pane: int
    mesh: Mesh
    shaped: Mesh  # that mesh before it was fitted, on which a further step would act
    cell: int | None = None  # None beside the mesh
    target: int | None = None  # which of the `targets` it is


@dataclass(frozen=True)
class Ask:
    """What to point at. By `mode`, the callback is given:

    - "point": the `Picked` that was clicked: in round numbers, or else the nearest of the `targets`.
    - "segment": two `Picked`, clicked or dragged between. They may lie beside a plane mesh, and snap to `targets`.
    - "path": a tuple of `Picked`, every few pixels along a drag, or one for a click. The shaped cells light up.
    - "box": the `Picked` in the middle of a rectangle that was dragged, and its width and height in the mesh's units.
    - "handle": the `Picked` among the `targets` that was dragged, and where to; None if the drag was given up.

    The other modes are those of `ViewArea.pick`.
    """

    mode: str
    hint: str = ""
    stays: bool = False  # on after each pick, until Esc
    ended: Callable[[], None] | None = None  # called once, however the picking ends
    targets: Callable[[int], Floats] | None = None  # of a pane: points (n, d). Asked for at each move of the pointer
    vertices: bool = False  # the targets are the `points` of the shaped mesh
    confirm: str = ""  # "path": gather clicks and drags until Enter, or a button with this text
    # "handle": told of each move. Returns the place that the handle reaches, and the points (n, d) tied to it.
    moved: Callable[[Picked, Point], tuple[Point, Floats]] | None = None


Pick = Callable[[str | Ask, Callable[..., None]], Callable[[], None]]
"""Asks for clicks in the view, as `ViewArea.pick` does. What it returns ends the picking."""
