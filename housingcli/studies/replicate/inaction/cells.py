"""Tables 3.1 to 3.3 and 4.1 of Wigt, Romijn and van Dijk, and the figures in their text."""

import math

from housingcli import api
from housingcli.models.inaction.equations import money_per_unit, move_cost
from housingcli.models.inaction.spec import Parameters
from housingcli.studies.replicate import Cells, Recomputed
from housingcli.studies.replicate.inaction.runs import BILLION, TAX, TOTAL_COSTS, Runs

_DUTCH = Parameters()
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
ROW_NAMES = {
    r"^(\d+):": r"estimate \1:",
    r"^(\d+%):": r"cost of \1:",
    r"^(\d+%), cut 1:": r"cost of \1 cut by 1 point:",
    r"^(\d+%), cut (\d):": r"cost of \1 cut by \2 points:",
    ": cost$": ": that cost in units of loss",
    "cost %$": "cost of a move (%)",
    "stay$": "mean stay (years)",
    "(lower|upper)$": r"\1 edge of the band",
    "reset$": "return point",
    "moves %$": "change in moves (%)",
    ": loss$": ": households' loss",
    "(households' loss|revenue|gain|change)$": r"\1 (€bn)",
    r"^deadweight loss, 10%": "deadweight loss at a cost of 10% (€bn)",
    r"^deadweight loss, linear demand": "deadweight loss with linear demand (€bn)",
}


def _band(row: str, solved: dict[str, float]) -> Cells:
    return {f"{row}: {end}": math.exp(solved[end]) for end in ("lower", "reset", "upper")}


def _from_estimates(rows: tuple[tuple[float, float], ...]) -> Cells:
    cells: Cells = {}
    for row, (volatility, cost) in enumerate(rows, start=1):
        share = cost / move_cost(_DUTCH, 1.0)
        stated = {"parameters.volatility": volatility, "parameters.other_costs": share - TAX}
        solved = api.solve("netherlands", overrides=stated).results
        cells |= {f"{row}: cost %": 100 * share, f"{row}: stay": solved["mean_stay"]}
        cells |= _band(str(row), solved)
    return cells


def recompute(runs: Runs) -> Recomputed:
    calibrated: Cells = {}
    policy: Cells = {}
    for total in TOTAL_COSTS:
        solved = runs.steady_states[total].results
        calibrated |= _band(f"{total}%", solved)
        calibrated[f"{total}%: cost"] = move_cost(_DUTCH, total / 100)
        calibrated[f"{total}%: volatility"] = solved["volatility"]
        policy[f"{total}%: loss"] = solved["welfare_loss"] / BILLION
        policy[f"{total}%: revenue"] = solved["revenue"] / BILLION
        for cut in (1, 4, 6) if total >= 6 else (1,):
            case = f"{total}%, cut {cut}"
            gains = runs.gains(total, cut)
            changes = api.counterfactual(runs.spec(total), tax=TAX - cut / 100).results
            policy |= {f"{case}: {name}": gains[key] / BILLION for name, key in _GAINS.items()}
            policy[f"{case}: stay"] = changes["reform"]["mean_stay"]
            policy[f"{case}: moves %"] = changes["moves_change"] and 100 * changes["moves_change"]
    losses = runs.deadweight_losses
    return {
        **{table: _from_estimates(rows) for table, rows in _ESTIMATES.items()},
        "Table 3.3": calibrated,
        "Table 4.1": policy,
        "Chapter 5": {
            "deadweight loss, 10%": float(losses["welfare_cost"][0]),
            "deadweight loss, linear demand": float(losses["linear"][0]),
        },
        "Appendix B": {"euro per unit of loss": money_per_unit(_DUTCH)},
    }
