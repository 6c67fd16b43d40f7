"""Figures of a steady state and of a permanent reform."""

import math
from collections.abc import Sequence

import numpy as np

from housingcli.models.inaction.report.tables import DENSITY, GAP, STAY, Units, gap_grid
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.band import Band
from housingcli.models.inaction.solver.gains import Gains
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.numerics import Array
from housingcli.parsing.rates import rate_text
from housingcli.results.figure import ZERO_LINE, Axis, Figure, Guide, Panel, Series
from housingcli.results.table import Table
from housingcli.results.units import Unit, percent

GAP_AXIS = Axis("Gap: actual over desired housing", GAP)
DENSITY_AXIS = Axis("Density of households", DENSITY)


def _simulate(band: Band, years: Array, seed: int) -> tuple[Array, Array]:
    """The logs of one household's desired and actual housing, at evenly spaced dates."""
    process, step = band.process, years[1] - years[0]
    random = np.random.default_rng(seed)
    shocks = random.standard_normal(years.size - 1)
    can_move = process.move_delay * random.standard_exponential(years.size) < step
    changes = process.volatility * math.sqrt(step) * shocks - process.drift * step
    desired = np.append(0, changes.cumsum())
    actual = np.full(years.size, band.reset)
    for date, wanted in enumerate(desired):
        if can_move[date] and not band.lower < actual[date] - wanted < band.upper:
            actual[date:] = wanted + band.reset
    return desired, actual


def path_figure(state: SteadyState, band: Band) -> Figure:
    years = np.linspace(0, 6 * state.mean_stay, 2001)
    desired, actual = _simulate(band, years, state.spec.solver.seed)
    time, moved = Axis("Time", STAY), np.flatnonzero(np.diff(actual)) + 1
    housing = [Series("Desired", years, desired), Series("Actual", years, actual, "steps")]
    moves = Series("Moves", years[moved], actual[moved - 1] - desired[moved], "points")
    low, high = gaps.span(band, 3)
    room = Axis(GAP_AXIS.label, GAP, limits=(low - (high - low) / 10, high + (high - low) / 2))
    panels = [
        Panel("Housing", time, Axis("Housing", Unit("log, 0 at the start")), housing),
        Panel(
            "The gap between the two",
            time,
            room,
            [Series("", years, actual - desired), moves],
            [Guide("y", band.lower, "Band in which it stays", band.upper), Guide("y", band.reset)],
        ),
    ]
    return Figure("path", "one simulated household", panels)


def steady_figure(state: SteadyState, by_gap: Table, by_stay: Table) -> Figure:
    at, noise = by_gap["gap"], state.spec.parameters.noise
    densities = [Series("True" if noise else "", at, by_gap["density"])]
    if noise:
        densities.append(Series(f"With noise of {noise:.2g}", at, by_gap["noisy_density"]))
    cost_axis = Axis("Present value", Units(state.spec.currency).once)
    panels = [
        Panel("Cost of mismatch and moves", GAP_AXIS, cost_axis, [Series("", at, by_gap["cost"])]),
        Panel("Gaps", GAP_AXIS, DENSITY_AXIS, densities),
        Panel(
            "Stays",
            Axis("Time between moves", STAY),
            Axis("Density of stays", Unit("per year")),
            [Series("", by_stay["years"], by_stay["density"])],
            [Guide("x", state.mean_stay, "Mean")],
        ),
    ]
    return Figure("steady_state", "the steady state", panels, columns=3)


def reform_figures(gains: Gains) -> list[Figure]:
    sides = (("Baseline", gains.old), ("Reform", gains.new))
    bands = [(name, state, state.band) for name, state in sides if state.band is not None]
    if not bands:
        return []
    densities = []
    for name, state, band in bands:
        at = gap_grid(band, band.width / 10)
        densities.append(Series(f"{name}, {rate_text(state.tax)} tax", at, gaps.density(band, at)))
    panel = Panel("", GAP_AXIS, DENSITY_AXIS, densities)
    return [Figure("gaps", "gaps before and after the reform", [panel])]


def gain_panel(at: Array, gain: Array, units: Units) -> Panel:
    axis = Axis("Gain, present value", units.once)
    return Panel("Gain by today's gap", GAP_AXIS, axis, [Series("", at, gain)], [ZERO_LINE])


def welfare_figure(gains: Gains, ranked: Array, gain: Array, cuts: Sequence[Gains]) -> Figure:
    old, units = gains.old, Units(gains.old.spec.currency)
    taxes = np.array([cut.new.tax for cut in cuts])
    curves = {
        "Households": [cut.households for cut in cuts],
        "Net, consistent accounting": [cut.net for cut in cuts],
        "Net, the paper's accounting": [cut.net_paper for cut in cuts],
    }
    divisor, name = units.scaled(max(map(abs, curves["Households"])))
    by_cut = Panel(
        "Steady-state gain by size of the cut",
        Axis(f"Cut in the tax from {rate_text(old.tax)}", percent("of the price")),
        Axis("Gain", Unit(f"{name} a year")),
        [Series(label, old.tax - taxes, np.array(y) / divisor) for label, y in curves.items()],
        [ZERO_LINE, Guide("x", old.tax - gains.new.tax, "This reform's rate")],
    )
    by_gap = gain_panel(ranked, gain, units)
    return Figure("welfare", "the gain from changing the tax", [by_cut, by_gap])
