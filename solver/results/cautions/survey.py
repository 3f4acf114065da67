"""All that the input gives away, in the order in which to mend it."""

from solver.problem import Data
from solver.results.cautions.borders import cutting_rules
from solver.results.cautions.exact_solution import contradictions
from solver.results.cautions.point_sources import absorbed_sources
from solver.results.cautions.resolution import unresolved_data
from solver.scheme import cell_rule, facet_rule, penalty_notes
from solver.spaces import Method


def cautions(data: Data, method: Method) -> list[str]:
    mesh = data.mesh
    return [
        *penalty_notes(method, data),
        *cutting_rules(mesh, data.problem),
        *unresolved_data(data, cell_rule(mesh, method), facet_rule(mesh.dim, method.u_degree)),
        *absorbed_sources(data),
        *contradictions(data),
    ]
