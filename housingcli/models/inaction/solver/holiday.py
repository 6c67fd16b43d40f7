"""A tax holiday that starts by surprise and ends on a known date.

Costs are found backwards from the permanent cost function at the deadline; households are then
pushed forwards from the old steady state. The lattice has nodes on both ends of the permanent band,
which makes its error in the number of moves second order.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from housingcli.errors import InputError, SolverError
from housingcli.models.inaction.equations import Process, mismatch_loss, money_per_unit, move_cost
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.band import Band
from housingcli.models.inaction.solver.lattice import step_back, step_forward
from housingcli.models.inaction.solver.steady import SteadyState
from housingcli.models.inaction.spec import Holiday
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence

YEARS_AFTER = 5
_MOST_UPDATES, _MOST_STEPS = 1e9, 2e6
_FEWEST_NODES, _MOST_NODES = 30, 20_000


@dataclass(frozen=True)
class HolidayPath:
    """Moves and money are per household. Periods are months, or near that in the holiday."""

    holiday: Holiday
    dates: Array
    """The edges of the periods, in years from the start."""
    moves: Array
    lower: Array
    upper: Array
    """The band at the end of each period."""
    periods: int
    """How many of the periods are in the holiday."""
    first_day_moves: float
    gaps: Array
    gain_by_gap: Array
    gain: float
    revenue_change: float
    """These three are present values, against the old steady state."""
    evidence: Evidence

    @property
    def moves_during(self) -> float:
        return float(self.moves[: self.periods].sum())

    @property
    def moves_by_year_after(self) -> Array:
        by_year: Array = self.moves[self.periods :].reshape(YEARS_AFTER, -1).sum(axis=1)
        return by_year


def _deadline_width(band: Band, fee: float) -> float:
    """The range of gaps at which a last chance to move for `fee` is not worth taking."""
    if fee > band.move_cost * (1 - 1e-6):
        return band.width

    def saving(gap: float) -> float:
        return float(band.cost(np.array([gap]))[0]) - band.least_cost - fee

    return float(brentq(saving, band.reset, band.upper) - brentq(saving, band.lower, band.reset))


def _spacing(old: Band, new: Band, fee: float, years: float, nodes: int) -> float:
    """As fine as asked for, or as a few seconds of work allow."""
    process, narrowest = new.process, min(_deadline_width(new, fee), old.width)
    span = max(old.upper, new.upper) - min(old.lower, new.lower)
    diffusion = 3 * process.volatility**2 * (years + YEARS_AFTER)
    affordable = max(
        math.cbrt(diffusion * span / _MOST_UPDATES),
        math.sqrt(diffusion / _MOST_STEPS),
        span / _MOST_NODES,
    )
    travel = process.volatility * math.sqrt(years)
    # Even the coarser lattice of the error check needs |tilt| * spacing <= 2, or a probability
    # is negative.
    coarsest = min(narrowest / _FEWEST_NODES, travel / 3, 0.9 / max(abs(process.tilt), 1e-9))
    if affordable > coarsest:
        raise SolverError(
            f"The holiday needs a lattice with steps of {coarsest:.2g} in the gap, and "
            f"{affordable:.2g} is the finest that can be run. Moving is nearly free in it, or the "
            "drift dwarfs the volatility, or the holiday is very long or short against a stay. "
            "Try a smaller cut or another length."
        )
    return max(min(narrowest / nodes, 25 * travel / nodes, coarsest), affordable)


def _time_steps(process: Process, spacing: float, period: float) -> tuple[int, float, float]:
    """Steps in a period, and the chances of going down and up that match mean and variance."""
    steps = math.ceil(3 * period * (process.volatility / spacing) ** 2)
    mean = process.drift * period / steps / spacing
    square = period / steps * (process.volatility / spacing) ** 2 + mean**2
    return steps, (square - mean) / 2, (square + mean) / 2


def _run(old: SteadyState, new: SteadyState, holiday: Holiday, spacing: float) -> HolidayPath:
    assert old.band is not None and new.band is not None
    band, parameters = new.band, new.spec.parameters
    rate, money = parameters.discount_rate, money_per_unit(parameters)
    across = math.ceil(band.width / spacing)
    spacing = band.width / across
    first = math.floor(min(old.band.lower - band.lower, 0) / spacing) - 2
    last = across + math.ceil(max(old.band.upper - band.upper, 0) / spacing) + 2
    at: Array = band.lower + spacing * np.arange(first, last + 1, dtype=np.float64)
    start = gaps.density(old.band, at)
    start /= start.sum()

    periods = min(math.ceil(12 * holiday.years - 1e-9), 240)
    steps, down, up = _time_steps(band.process, spacing, holiday.years / periods)
    step = holiday.years / (periods * steps)
    fee = move_cost(parameters, new.spec.total_cost_at(holiday.tax))
    cost, rules = band.cost(at), np.empty((periods * steps + 1, 3), dtype=np.int64)
    step_back(cost, mismatch_loss(at) / 2 * step, down, up, math.exp(-rate * step), fee, rules)
    mass, during = start.copy(), np.empty(len(rules))
    step_forward(mass, down, up, rules, 0.0, during)
    discounted = float(during @ np.exp(-rate * step * np.arange(during.size)))
    revenue = holiday.tax * parameters.house_value * discounted
    revenue += math.exp(-rate * holiday.years) * float(mass @ new.taxes_due(at))

    monthly, down, up = _time_steps(band.process, spacing, 1 / 12)
    target, spill = divmod((band.reset - at[0]) / spacing, 1)
    after = np.empty(12 * YEARS_AFTER * monthly + 1)
    permanent = np.tile([-first, int(target), across - first], (after.size, 1))
    step_forward(mass, down, up, permanent, spill, after)

    def by_period(moves: Array, length: int) -> Array:
        sums: Array = moves[1:].reshape(-1, length).sum(axis=1)
        sums[0] += moves[0]
        return sums

    ends = np.vstack([rules[steps::steps], permanent[monthly::monthly]])
    later = holiday.years + np.arange(1, 12 * YEARS_AFTER + 1) / 12
    gains = old.cost(at) - money * cost
    return HolidayPath(
        holiday,
        np.append(np.linspace(0, holiday.years, periods + 1), later),
        np.append(by_period(during, steps), by_period(after, monthly)),
        at[ends[:, 0]],
        at[ends[:, 2]],
        periods,
        float(during[0]),
        at,
        gains,
        float(start @ gains),
        revenue - old.revenue / (rate * parameters.households),
        Evidence({"holiday_mass": abs(float(mass.sum()) - 1)}, during.size + after.size),
    )


def solve_holiday(old: SteadyState, new: SteadyState, key: str) -> HolidayPath:
    """From the steady state `old`, through the holiday in the spec of `new`, towards `new`."""
    holiday = new.spec.policy.holiday
    assert holiday is not None
    fee = move_cost(new.spec.parameters, new.spec.total_cost_at(holiday.tax))
    if old.band is None or new.band is None or fee == 0:
        raise InputError(
            "moving is free before or in this holiday, so moves are unbounded and have no path. "
            "Give other_costs or the holiday's tax a value above zero.",
            key,
        )
    spacing = _spacing(old.band, new.band, fee, holiday.years, new.spec.solver.lattice_nodes)
    fine, coarse = _run(old, new, holiday, spacing), _run(old, new, holiday, 2 * spacing)
    # With no cut the gain is zero, so its error is measured against a sliver of the whole cost.
    scale = max(abs(fine.gain), 1e-3 * money_per_unit(new.spec.parameters) * new.band.least_cost)
    errors = {
        "holiday_lattice_moves": abs(coarse.moves_during / fine.moves_during - 1),
        "holiday_lattice_gain": abs(coarse.gain - fine.gain) / scale,
    }
    return replace(fine, evidence=fine.evidence + Evidence(errors))
