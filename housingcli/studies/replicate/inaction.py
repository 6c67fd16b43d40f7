"""Tables 3.1 to 3.3 and 4.1 and Figures 4.1 and 5.1 of Wigt, Romijn and van Dijk."""

import math
from functools import cache

import numpy as np

from housingcli import api
from housingcli.models.inaction.equations import money_per_unit, move_cost
from housingcli.models.inaction.spec import Parameters
from housingcli.results.figure import Axis, Figure, Panel, Series
from housingcli.results.table import Column, Table
from housingcli.results.units import Unit, percent
from housingcli.studies.replicate import Recomputed

Cells = dict[str, float | None]
_DUTCH, _TAX = Parameters(), 0.06
# The printed estimates of volatility and of the cost in units of loss, by row.
_ESTIMATES = {
    "Table 3.1": ((0.53, 0.16), (0.089, 3.0)),
    "Table 3.2": (
        *((0.050, 0.30), (0.064, 0.48), (0.044, 0.69), (0.13, 0.35), (0.096, 0.32), (0.14, 0.33)),
        *((0.16, 0.36), (0.058, 1.48), (0.061, 1.45), (0.16, 0.36), (0.094, 1.04), (0.15, 0.64)),
        *((0.19, 0.95), (0.09, 2.03), (0.18, 1.05), (0.20, 1.67), (0.28, 1.7)),
    ),
}
_GAINS = {
    "net gain": "net_gain_paper",
    "household gain": "welfare_gain",
    "revenue change": "revenue_change_paper",
}
_TOTAL_COSTS = (2, 3, 6, 10, 15, 20)
"""The costs of a move, in percent, at which the paper calibrates the model."""
_DEMAND_COSTS = (0.10, 0.15, 0.20)
_LINEAR_RESPONSE = 8.0
"""Van Ommeren and Van Leuvensteijn's 8% more moves for each point less, as the paper uses it."""
_LINEAR_LOSS_SHARE = _LINEAR_RESPONSE * _TAX / 2


def _band(row: str, solved: dict[str, float]) -> Cells:
    return {f"{row}: {end}": math.exp(solved[end]) for end in ("lower", "reset", "upper")}


def _from_estimates(rows: tuple[tuple[float, float], ...]) -> Cells:
    cells: Cells = {}
    for row, (volatility, cost) in enumerate(rows, start=1):
        share = cost / move_cost(_DUTCH, 1.0)
        stated = {"parameters.volatility": volatility, "parameters.other_costs": share - _TAX}
        solved = api.solve("netherlands", overrides=stated).results
        cells |= {f"{row}: cost %": 100 * share, f"{row}: stay": solved["mean_stay"]}
        cells |= _band(str(row), solved)
    return cells


@cache
def _demand_curve(total: float) -> Table:
    """From the lowest possible tax up to the Dutch one, calibrated at this total cost of a move."""
    overrides = {"parameters.other_costs": total - _TAX}
    taxes = f"{max(_TAX - total, 0):.3f}:{_TAX}:0.001"
    return api.laffer("netherlands", taxes, overrides=overrides).tables["laffer"]


def _deadweight_losses() -> Table:
    curves, billion = [_demand_curve(t) for t in _DEMAND_COSTS], Unit("billion EUR", decimals=2)
    revenue = np.array([curve["revenue"][-1] for curve in curves]) / 1e9
    lost_sales = [np.trapezoid(np.array(c["relative_sales"]) - 1, c["tax"]) for c in curves]
    columns = [
        Column("total_cost", "Cost of a move", percent("with the tax", 0), _DEMAND_COSTS),
        Column("welfare_cost", "Model", billion, [c["welfare_cost"][-1] / 1e9 for c in curves]),
        Column("area", "Area under its demand curve", billion, revenue * lost_sales / _TAX),
        Column("linear", "Linear demand", billion, revenue * _LINEAR_LOSS_SHARE),
    ]
    note = (
        "The paper says that they are of a similar order, and prints only the last. The first "
        "is the net gain from abolition, between steady states."
    )
    title = "inaction: yearly deadweight loss of the 6% tax, from Figure 5.1"
    return Table("deadweight_losses", title, columns, note=note)


def _gains_by_cut() -> Figure:
    households, net = [], []
    for total in _TOTAL_COSTS:
        curve = _demand_curve(total / 100)
        cuts, loss, revenue = (np.array(curve[k]) for k in ("tax", "welfare_loss", "revenue_paper"))
        cuts, gain = _TAX - cuts, (loss[-1] - loss) / 1e9
        households.append(Series(f"Cost of {total}%", cuts, gain))
        net.append(Series(f"Cost of {total}%", cuts, gain + (revenue - revenue[-1]) / 1e9))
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
    return Figure("gains_by_cut", "the gain from cutting the tax (Figure 4.1)", panels, note)


def exhibits() -> list[Table | Figure]:
    panels = []
    for total in _DEMAND_COSTS:
        curve = _demand_curve(total)
        taxes, moves = np.array(curve["tax"]), curve["move_rate"]
        linear = moves[-1] * (1 + _LINEAR_RESPONSE * (_TAX - taxes))
        costs = taxes + total - _TAX
        panels.append(
            Panel(
                f"Calibrated at a cost of {total:.0%}",
                Axis("Moving", percent("of households a year")),
                Axis("Cost of a move", percent("of the price")),
                [Series("Model", moves, costs), Series("Linear: 8% a point", linear, costs)],
            )
        )
    figure = Figure("demand_for_moves", "the demand for moves (Figure 5.1)", panels, columns=3)
    return [_deadweight_losses(), figure, _gains_by_cut()]


def recompute() -> Recomputed:
    calibrated: Cells = {}
    policy: Cells = {}
    for total in _TOTAL_COSTS:
        result = api.solve("netherlands", overrides={"parameters.other_costs": total / 100 - _TAX})
        spec, solved = result.calibrated, result.results
        assert spec is not None
        calibrated |= _band(f"{total}%", solved)
        calibrated[f"{total}%: cost"] = move_cost(_DUTCH, total / 100)
        calibrated[f"{total}%: volatility"] = solved["volatility"]
        policy[f"{total}%: loss"] = solved["welfare_loss"] / 1e9
        policy[f"{total}%: revenue"] = solved["revenue"] / 1e9
        for cut in (1, 4, 6) if total >= 6 else (1,):
            case, tax = f"{total}%, cut {cut}", _TAX - cut / 100
            gains = api.welfare(spec, tax=tax).results
            changes = api.counterfactual(spec, tax=tax).results
            policy |= {f"{case}: {name}": gains[key] / 1e9 for name, key in _GAINS.items()}
            policy[f"{case}: stay"] = changes["reform"]["mean_stay"]
            policy[f"{case}: moves %"] = changes["moves_change"] and 100 * changes["moves_change"]
    losses = _deadweight_losses()
    return {
        **{table: _from_estimates(rows) for table, rows in _ESTIMATES.items()},
        "Table 3.3": calibrated,
        "Table 4.1": policy,
        "Chapter 5": {
            "deadweight loss, 10%": losses["welfare_cost"][0],
            "deadweight loss, linear demand": losses["linear"][0],
        },
        "Appendix B": {"euro per unit of loss": money_per_unit(_DUTCH)},
    }
