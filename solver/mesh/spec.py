"""A mesh described by plain data."""

from dataclasses import dataclass, field
from functools import partial

from solver.mesh.background import in_background
from solver.mesh.generators import KINDS
from solver.mesh.generators.checks import REFINED_CELL_BYTES, check_generated, check_refinements, require_room
from solver.mesh.mesh import Mesh
from solver.progress import Progress, silent

Loop = tuple[tuple[float, float], ...]


@dataclass(frozen=True, kw_only=True)
class Domain:
    """Where a mesh is generated. With a 3D kind of mesh, a 2D shape is extruded from z = 0 to `height`."""

    shape: str = "rectangle"  # lshape disc annulus plate polygon fichera; "rectangle" extruded is the box
    size: tuple[float, float] = (1.0, 1.0)  # rectangle and plate: (0, size[0]) × (0, size[1])
    height: float = 1.0
    radius: float = 1.0  # disc and annulus, about the origin
    hole: float = 0.25  # radius of the hole of an annulus or a plate
    outline: Loop = ()  # polygon
    holes: tuple[Loop, ...] = ()  # polygon


@dataclass(frozen=True)
class MeshSpec:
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

    @property
    def dim(self) -> int | None:
        """2 or 3; None for a file, which has to be read first, and for an unknown kind."""
        return KINDS[self.kind].dim if self.file is None and self.kind in KINDS else None

    @property
    def estimated_cells(self) -> int:
        """About how many cells `build` gives, exact on unrefined grids; 0 for a file. The spec must pass `check`."""
        if self.file is not None:
            return 0
        kind = KINDS[self.kind]
        return kind.cells(self) * (kind.children * 2 ** (kind.dim * (self.refine - 1)) if self.refine else 1)

    def check(self) -> None:
        """Raise `InputError` if this mesh is ill-defined, past the limits, or too large for the machine's memory."""
        check_refinements(self.refine)
        if self.file is None:
            check_generated(self)
            cell_bytes = KINDS[self.kind].cell_bytes
            if self.refine:
                require_room(self.estimated_cells, min(cell_bytes, REFINED_CELL_BYTES), "mesh.refine")
            else:
                require_room(self.estimated_cells, cell_bytes, "mesh.n")

    def build(self, progress: Progress = silent) -> Mesh:
        """The mesh, which is the same on every run."""
        self.check()
        if self.file is None:
            mesh = in_background(partial(KINDS[self.kind].generate, self), progress, "Meshing")
        else:
            from solver.mesh.readers import read_mesh

            mesh = read_mesh(self.file, merge_points=self.merge_points, progress=progress)
        if self.refine:
            from solver.mesh.refine import refine

            mesh = refine(mesh, self.refine, progress)
        return mesh
