"""What quadrature overlooks in the data, as estimates of the error that this can cause."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.formula import Formula
from solver.problem import Condition, Data
from solver.results.bound.border import Border
from solver.results.bound.closeups import Lens
from solver.results.bound.natural import side_rule, trace_constants
from solver.results.bound.samples import Samples, data_rule, poincare
from solver.results.bound.tessellation import Tessellation, subsets
from solver.results.energy import c_at, conducted, energy_density
from solver.support import Floats, Ints, Progress

SOURCE, COEFFICIENT, VALUES, FLUX = "the source f", "c", "the boundary values", "the boundary flux"


class Oversight(NamedTuple):
    """The `sizes` add up to the estimate."""

    name: str
    simplices: Ints
    sizes: Floats


class Setting(NamedTuple):
    data: Data
    tessellation: Tessellation
    samples: Samples
    levels: Floats  # the mean of s on each simplex
    degree: int  # of s


def oversights(setting: Setting, borders: tuple[Border, Border], progress: Progress) -> list[Oversight]:
    found: list[Oversight] = []
    for oversight in (_in_cells(setting), *(_on_sides(setting, border) for border in borders)):
        progress("Searching the data", 0.0)
        found += oversight
    return found


def gathered(found: list[Oversight], simplices: int) -> Floats:
    """Their sum on each simplex."""
    sizes = np.zeros(simplices)
    for oversight in found:
        np.add.at(sizes, oversight.simplices, oversight.sizes)
    return sizes


def _in_cells(setting: Setting) -> Iterator[Oversight]:
    data, tessellation, samples, _, degree = setting
    rule = data_rule(tessellation.dim, degree - 1)
    for material, own in data.by_material(tessellation.cells):
        lens = partial(Lens, data, corners=tessellation.corners[own], cells=tessellation.cells[own])
        if close := lens([material.f.formula]).look(partial(_source, setting, own), rule, degree - 1, smoothing=1):
            simplices = own[close.rows]
            measures = tessellation.measures[simplices]
            local = poincare(tessellation.dim, degree - 1) * samples.reach[simplices] * np.sqrt(measures)
            lost = _lost(setting, measures * close.mean[0])
            yield Oversight(SOURCE, simplices, _in_squares(local * close.excess[0]) + lost)
        if close := lens(material.tensor.formulas).look(partial(_densities, setting, own), rule, degree - 1):
            simplices = own[close.rows]
            sizes = np.sqrt(tessellation.measures[simplices]) * close.excess.sum(axis=0)
            yield Oversight(COEFFICIENT, simplices, _in_squares(sizes))


def _on_sides(setting: Setting, whole: Border) -> Iterator[Oversight]:
    data, tessellation, samples, _, degree = setting
    dim, conditions = tessellation.dim, whole.conditions
    for index in np.unique(conditions):
        border, condition = whole[conditions == index], data.conditions[index]
        places = np.array(subsets(dim, dim))[border.sides]
        corners = tessellation.corners[border.simplices[:, None], places]
        lens = Lens(data, _formulas(data, condition), corners, tessellation.cells[border.simplices])
        given = partial(_given, setting, border, places)
        if not (close := lens.look(given, side_rule(dim, degree), degree, 0 if condition.dirichlet else 0.5)):
            continue
        own = border[close.rows]
        if condition.dirichlet:
            stiffness = own.across(samples.conductivity) * own.measures / own.heights
            sizes = np.sqrt(stiffness) * np.maximum(degree * close.excess[0], close.peak[0])
            yield Oversight(VALUES, own.simplices, _in_squares(sizes))
        else:
            lost = _lost(setting, own.measures * close.mean[0])
            sizes = trace_constants(own, samples) * close.excess[0]
            yield Oversight(FLUX, own.simplices, _in_squares(sizes) + lost)


def _formulas(data: Data, condition: Condition) -> list[Formula]:
    return [datum.formula for datum in (condition.datum or data.exact, condition.robin) if datum]


def _lost(setting: Setting, fluxes: Floats) -> Floats:
    """Shares of about the energy norm of overlooked `fluxes`, which may have to cross the whole domain."""
    mesh, sizes = setting.data.mesh, np.abs(fluxes)
    unit = mesh.diameter * np.sqrt(np.einsum("maa->ma", setting.samples.c).max() / mesh.measure)
    return unit * max(abs(fluxes.sum()), np.linalg.norm(fluxes)) * sizes / (sizes.sum() or 1)


def _in_squares(sizes: Floats) -> Floats:
    """Shares that add up to the root of the sum of the squared `sizes`."""
    squares = sizes**2
    return squares / (np.sqrt(squares.sum()) or 1)


def _source(setting: Setting, simplices: Ints, rows: Ints, nodes: Floats) -> Floats:
    tessellation, own = setting.tessellation, simplices[rows]
    return setting.data.f(tessellation.coordinates(nodes, own), tessellation.cells[own])[None]


def _densities(setting: Setting, simplices: Ints, rows: Ints, nodes: Floats) -> Floats:
    """|σ|_c if the flux stays as it is on average, and if the gradient does."""
    tessellation, samples, own = setting.tessellation, setting.samples, simplices[rows]
    c = c_at(setting.data, tessellation.coordinates(nodes, own), tessellation.cells[own])
    flux, gradient = (
        np.broadcast_to(field[own, :, :1], (len(own), tessellation.dim, nodes.shape[1]))
        for field in (samples.sigma, samples.gradient)
    )
    return np.sqrt(np.abs([energy_density(c, flux), energy_density(c, conducted(c, gradient))]))


def _given(setting: Setting, border: Border, places: Ints, rows: Ints, nodes: Floats) -> Floats:
    """g, or q − β s."""
    datum, beta = border[rows].values(nodes @ np.eye(setting.tessellation.dim + 1)[places[rows]])
    return (datum - beta * setting.levels[border.simplices[rows], None])[None]
