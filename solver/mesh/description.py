"""A mesh described by plain data, which knows nothing of how it is built."""

from dataclasses import dataclass, field

Loop = tuple[tuple[float, float], ...]


@dataclass(frozen=True, kw_only=True)
class Domain:
    """Where a mesh is generated. With a 3D kind of mesh, a 2D shape is extruded from z = 0 to `height`."""

    shape: str = "rectangle"  # lshape disc sector annulus plate polygon fichera; "rectangle" extruded is a box
    size: tuple[float, float] = (1.0, 1.0)  # rectangle and plate, from their `origin`
    height: float = 1.0
    radius: float = 1.0  # disc, sector and annulus, about the origin
    hole: float = 0.25  # radius of the hole of an annulus or a plate
    outline: Loop = ()  # polygon
    holes: tuple[Loop, ...] = ()  # polygon
    origin: tuple[float, float] = (0.0, 0.0)  # the lower left corner of a rectangle or a plate
    angle: float = 270.0  # of a sector, in degrees from the x axis; 360 leaves a slit
    segments: int = 1  # chords on a circle for each side of a cell that lies on it


@dataclass(frozen=True)
class MeshDescription:
    """A generated mesh of a `kind` with `n` cells along the domain's longest side, or the mesh in a `file`."""

    kind: str = "triangles"
    n: int = 16
    domain: Domain = field(default_factory=Domain)
    seed: int = 0
    lloyd: int = 5  # smoothing steps of a Voronoi kind
    distortion: float = 0.0  # of the other kinds: how far points move, as a fraction of their shortest edge
    file: str | None = None
    merge_points: bool = True
    refine: int = 0  # uniform refinements
