"""From cells as a file lists them to a conforming mesh: mend what is safe, say so, and refuse the rest."""

from solver.mesh.repair.pipeline import Repaired, repair
from solver.mesh.repair.soup import Soup, counted, single
from solver.mesh.repair.tolerance import noise

__all__ = ["Repaired", "Soup", "counted", "noise", "repair", "single"]
