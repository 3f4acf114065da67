"""What is asked, and how it lies on a mesh: materials, sources and boundary rules."""

from solver.problem.data import Condition, Data, check_problem
from solver.problem.inside import DEPTH, just_inside, on_boundary
from solver.problem.material import Material, require
from solver.problem.places import cells_at
from solver.problem.point_sources import PointSources, source_key
from solver.problem.selection import boundary_rules, holds, region_rules, rule_key, selections
from solver.problem.statement import Boundary, Coefficient, Problem, Region, Source, means_exact

__all__ = [
    "DEPTH",
    "Boundary",
    "Coefficient",
    "Condition",
    "Data",
    "Material",
    "PointSources",
    "Problem",
    "Region",
    "Source",
    "boundary_rules",
    "cells_at",
    "check_problem",
    "holds",
    "just_inside",
    "means_exact",
    "on_boundary",
    "region_rules",
    "require",
    "rule_key",
    "selections",
    "source_key",
]
