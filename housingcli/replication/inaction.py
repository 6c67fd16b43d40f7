"""Tables 3.1 to 3.3 and 4.1 of Wigt, Romijn and van Dijk, as far as they need no survey."""

import math

from housingcli import api
from housingcli.models.inaction.equations import money_per_unit, move_cost
from housingcli.models.inaction.spec import Parameters
from housingcli.replication import Recomputed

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


def recompute() -> Recomputed:
    calibrated: Cells = {}
    policy: Cells = {}
    for total in (2, 3, 6, 10, 15, 20):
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
    return {
        **{table: _from_estimates(rows) for table, rows in _ESTIMATES.items()},
        "Table 3.3": calibrated,
        "Table 4.1": policy,
        "Appendix B": {"euro per unit of loss": money_per_unit(_DUTCH)},
    }
