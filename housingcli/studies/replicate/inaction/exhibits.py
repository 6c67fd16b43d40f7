"""The figures and tables of Wigt, Romijn and van Dijk."""

from dataclasses import replace

import numpy as np

from housingcli import api
from housingcli.results.figure import Axis, Figure, Guide, Panel, Series
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent
from housingcli.studies.replicate.exhibits import Exhibit, figure, figure_of
from housingcli.studies.replicate.inaction.runs import (
    BILLION,
    DEMAND_COSTS,
    LINEAR_RESPONSE,
    TAX,
    TOTAL_COSTS,
    Runs,
)

_PRIVATE = "It shows the Dutch housing survey of 2006. That is not public."
_SKETCH = "It is an explanatory sketch with no computed result."
_AT_10 = "Ours is calibrated at a cost of a move of 10%."
_FROM_ESTIMATES = (
    "Estimating these needs the survey. We recompute what the printed volatility and cost imply."
)


def further_tables(runs: Runs) -> list[Table]:
    losses = runs.deadweight_losses
    billion = Unit("billion EUR", decimals=2)
    costs = [total / 100 for total in DEMAND_COSTS]
    columns = [
        Column("total_cost", "Cost of a move", percent("with the tax", 0), costs),
        Column("welfare_cost", "Model", billion, losses["welfare_cost"]),
        Column("area", "Area under its demand curve", billion, losses["area"]),
        Column("linear", "Linear demand", billion, losses["linear"]),
        Column("triangle", "Triangle with the curve's ends", billion, losses["triangle"]),
    ]
    note = (
        "The paper says that they are of a similar order, and prints only that of linear demand. "
        "The first is the net gain from abolition, between steady states."
    )
    title = "inaction: yearly deadweight loss of the 6% tax, from Figure 5.1"
    return [Table("deadweight_losses", title, columns, note=note)]


def _with_band(runs: Runs, panel: int) -> Figure:
    """Take a panel of the steady state, and mark the band and the return point on it."""
    solved = runs.steady_states[10]
    drawn = figure_of(solved, "steady_state", panel)
    guides = [
        Guide("x", solved.results["lower"], "Lower edge", style=1),
        Guide("x", solved.results["reset"], "Return point", style=3),
        Guide("x", solved.results["upper"], "Upper edge", style=2),
    ]
    (whole,) = drawn.panels
    without_noise = replace(whole.series[0], label="")
    return replace(drawn, panels=[replace(whole, title="", series=[without_noise], guides=guides)])


def _survey_fit(method: str) -> Figure:
    fit = api.calibrate("netherlands-survey", overrides={"calibration.method": method})
    drawn = figure_of(fit, "fit", panel=0)
    doubt = "" if fit.results["identified"] else "These data do not identify the cost of a move. "
    return replace(drawn, note=doubt + drawn.note)


def _gains_by_cut(runs: Runs) -> Figure:
    households, net = [], []
    for total in TOTAL_COSTS:
        curve = runs.demand_curve(total)
        cuts = TAX - np.array(curve["tax"])
        loss = np.array(curve["welfare_loss"]) / BILLION
        revenue = np.array(curve["revenue_paper"]) / BILLION
        gain = loss[-1] - loss
        households.append(Series(f"Cost of {total}%", cuts, gain))
        net.append(Series(f"Cost of {total}%", cuts, gain + revenue - revenue[-1]))
    cut = Axis("Cut in the tax", percent("of the price"))
    money = Axis("Gain", Unit("billion EUR a year"))
    panels = [
        Panel("Households", cut, money, households),
        Panel("Net of revenue, in the paper's accounting", cut, money, net),
    ]
    note = (
        "Each line is calibrated at one total cost of a move, and ends where moving is free or the "
        "tax is gone. The paper gives no values for this figure beyond those of Table 4.1."
    )
    return Figure("", "", panels, note)


def _demand_for_moves(runs: Runs) -> Figure:
    panels = []
    for total in DEMAND_COSTS:
        curve = runs.demand_curve(total)
        cuts = TAX - np.array(curve["tax"])
        moves = curve["move_rate"]
        linear = moves[-1] * (1 + LINEAR_RESPONSE * cuts)
        costs = total / 100 - cuts
        panels.append(
            Panel(
                f"Calibrated at a cost of {total}%",
                Axis("Moving", percent("of households a year")),
                Axis("Cost of a move", percent("of the price")),
                [Series("Model", moves, costs), Series("Linear: 8% a point", linear, costs)],
            )
        )
    return Figure("", "", panels, columns=3)


EXHIBITS: list[Exhibit[Runs]] = [
    Exhibit("Figure", "1.1", "observed gaps in housing", _PRIVATE, is_missing=True),
    Exhibit("Figure", "1.2", "the year of the last move", _PRIVATE, is_missing=True),
    Exhibit("Figure", "2.1", "how the loss of welfare is measured", _SKETCH, is_missing=True),
    figure(
        "2.2",
        "one household's desired and actual housing",
        lambda runs: figure_of(runs.steady_states[10], "path"),
        f"The path is simulated. {_AT_10}",
    ),
    figure("2.3", "the distribution of gaps", lambda runs: _with_band(runs, panel=1), _AT_10),
    Exhibit("Table", "3.1", "estimates without noise", _FROM_ESTIMATES),
    figure(
        "3.1",
        "the least-squares fit without noise",
        lambda runs: _survey_fit("least_squares"),
        "The paper's survey is not public.",
    ),
    figure(
        "3.2",
        "the maximum-likelihood fit with noise",
        lambda runs: _survey_fit("likelihood"),
        "The paper's survey is not public.",
    ),
    Exhibit("Table", "3.2", "estimates with noise", _FROM_ESTIMATES),
    Exhibit("Table", "3.3", "calibrations to a stay of 17 years"),
    Exhibit("Table", "4.1", "the gains from cutting the tax", "Amounts are for a year."),
    figure("4.1", "the gain by size of the cut", _gains_by_cut, released_name="gains_by_cut"),
    figure(
        "5.1",
        "the demand for moves",
        _demand_for_moves,
        "Each line ends where the tax is gone. The paper marks the gap there with an arrow.",
        released_name="demand_for_moves",
    ),
    figure("D.1", "the cost function", lambda runs: _with_band(runs, panel=0), _AT_10),
    Exhibit("Figure", "E.1", "the process in discrete time", _SKETCH, is_missing=True),
]
