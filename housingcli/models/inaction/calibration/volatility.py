"""The volatility that gives a mean stay."""

import math
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from housingcli.errors import SolverError
from housingcli.models.inaction.equations import Process
from housingcli.models.inaction.solver.band import solve_band
from housingcli.models.inaction.solver.gaps import mean_stay
from housingcli.models.inaction.spec import MAX_VOLATILITY, MIN_VOLATILITY

STAY_KEY = "calibration.targets.mean_stay"
_LADDER = np.geomspace(MAX_VOLATILITY, MIN_VOLATILITY, 13).tolist()


@lru_cache(maxsize=64)
def volatility_for_stay(
    stay: float, drift: float, discount_rate: float, move_cost: float, move_delay: float = 0.0
) -> float:
    """The volatility that gives a mean stay. With a drift the stay is hump-shaped in volatility,
    and of two roots this is the larger."""

    def excess(volatility: float) -> float:
        band = solve_band(Process(drift, volatility, discount_rate, move_delay), move_cost)
        return math.log(mean_stay(band) / stay)

    def unreachable(extreme: str, volatility: float, advice: str) -> SolverError:
        return SolverError(
            f"no volatility from {MIN_VOLATILITY:g} to {MAX_VOLATILITY:g} gives a mean stay of "
            f"{stay:g} years. At these costs and this drift the {extreme} is "
            f"{stay * math.exp(excess(volatility)):.4g} years, at a volatility of "
            f"{volatility:.3g}. {advice}",
            STAY_KEY,
        )

    misses = [excess(MAX_VOLATILITY)]
    if misses[0] > 0:
        advice = f"Raise the target or lower the costs{' and the delay' if move_delay else ''}."
        raise unreachable("shortest", MAX_VOLATILITY, advice)
    for rung, volatility in enumerate(_LADDER[1:]):
        misses.append(excess(volatility))
        if misses[-1] >= 0:
            return float(brentq(excess, volatility, _LADDER[rung], xtol=1e-15))
    best = int(np.argmax(misses))
    around = _LADDER[min(best + 1, len(_LADDER) - 1)], _LADDER[max(best - 1, 0)]
    top = minimize_scalar(
        lambda x: -excess(float(x)), bounds=around, method="bounded", options={"xatol": 1e-8}
    )
    if top.fun > 0:
        advice = "Lower the target, raise the costs, or bring the drift nearer to zero."
        raise unreachable("longest", float(top.x), advice)
    return float(brentq(excess, top.x, around[1], xtol=1e-15))
