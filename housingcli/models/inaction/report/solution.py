"""The steady state's arrays, for `Result.solution`."""

import numpy as np

from housingcli.models.inaction.equations import mismatch_loss, money_per_unit
from housingcli.models.inaction.report.tables import DENSITY, GAP, HOUSEHOLDS, Units
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.results.solution import SolutionArrays, Variable

_BY_GAP = ("gap",)
_PANELS = 20
_DESCRIPTION = (
    "The gap is the log of a household's housing over the housing it wants. The points are those "
    "of a quadrature, so a sum over `mass` is an exact mean; plot `density`. A household outside "
    "the band moves to `reset` at its first chance."
)


def solution_arrays(state: SteadyState) -> SolutionArrays:
    band = state.band
    units = Units(state.spec.currency)
    if band is None:
        # With free and instant moves, every household is at a gap of zero.
        lower = reset = upper = 0.0
        points = np.zeros(1)
        density = np.full(1, np.inf)
        mass = np.ones(1)
    else:
        lower, reset, upper = band.lower, band.reset, band.upper
        edges = np.unique(gaps.panel_edges(band, band.width / _PANELS))
        points, widths = gaps.gauss_nodes(edges)
        density = gaps.density(band, points)
        mass = widths * density

    loss = money_per_unit(state.spec.parameters) * mismatch_loss(points)
    chosen = np.where((lower <= points) & (points <= upper), points, reset)
    variables = {
        "mass": Variable(_BY_GAP, mass, "Households", HOUSEHOLDS),
        "density": Variable(_BY_GAP, density, "Density of households", DENSITY),
        "lower": Variable((), lower, "Gap at which a household moves up", GAP),
        "reset": Variable((), reset, "Gap just after a move", GAP),
        "upper": Variable((), upper, "Gap at which a household moves down", GAP),
        "chosen_gap": Variable(_BY_GAP, chosen, "Gap after a chance to move", GAP),
        "mismatch_loss": Variable(_BY_GAP, loss, "Loss from mismatch", units.each),
        "cost": Variable(
            _BY_GAP, state.cost(points), "Present value of mismatch and moves", units.once
        ),
        "taxes_due": Variable(
            _BY_GAP, state.taxes_due(points), "Present value of transaction tax", units.once
        ),
    }
    return SolutionArrays({"gap": Variable(_BY_GAP, points, "Gap", GAP)}, variables, _DESCRIPTION)
