"""From the description of a mesh to the mesh."""

from dataclasses import dataclass
from functools import partial

from solver.mesh.description import MeshDescription
from solver.mesh.generators import KINDS, REFINED_CELL_BYTES, check_generated, check_refinements, require_room
from solver.mesh.mesh import Mesh
from solver.support import Progress, in_background, silent


@dataclass(frozen=True)
class MeshSpec(MeshDescription):
    """A `MeshDescription` that can check and build itself."""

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
            from solver.mesh.editing import refine

            mesh = refine(mesh, self.refine, progress)
        return mesh
