"""Households' path through a change in the law that is announced, by surprise, at time 0.

Costs are found backwards from the lasting cost function at the last change; households are then
pushed forwards from the old steady state. Without a delay the lattice has nodes on both ends of the
lasting band, which makes its error in the number of moves second order.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from housingcli.errors import InputError, SolverError
from housingcli.models.inaction.equations import Process, mismatch_loss, money_per_unit
from housingcli.models.inaction.solver import gaps
from housingcli.models.inaction.solver.band import Band, solve_band
from housingcli.models.inaction.solver.gains import Today
from housingcli.models.inaction.solver.lattice import step_back, step_forward
from housingcli.models.inaction.solver.law import Law, Leg
from housingcli.models.inaction.solver.steady import SteadyState, fee_of
from housingcli.numerics import Array
from housingcli.numerics.evidence import Evidence

YEARS_AFTER = 5
"""How long a holiday is followed after its end. Other paths run until they have settled."""
_MOST_YEARS_AFTER = 40
_MOST_UPDATES, _MOST_STEPS = 1e9, 2e6
_FEWEST_NODES, _MOST_NODES = 30, 20_000
_TAILS = 10


@dataclass(frozen=True)
class Stretch:
    """One leg of a path, by period: a month, or near that. Amounts are per household."""

    leg: Leg
    start: float
    moves: Array
    taxes: Array
    costs: Array
    """This and the field above are paid in the period, in units of the house value."""
    mismatch: Array
    """The mean loss a year, in units of loss."""
    bands: Array
    """The band at the end of each period: lower end, reset point, upper end. An end at which nobody
    moves is NaN."""
    first_day_moves: float

    @property
    def period(self) -> float:
        return self.leg.years / self.leg.periods


@dataclass(frozen=True)
class Path:
    old: SteadyState
    lasting: SteadyState
    law: Law
    stretches: tuple[Stretch, ...]
    """A stretch for each leg of the law, then one for the years after its last change."""
    today: Today
    evidence: Evidence

    @property
    def early_moves(self) -> float:
        """The moves up to the last change in the law, or in the first year if that is at once."""
        changing = [stretch.moves for stretch in self.stretches[:-1]]
        return float(np.concatenate(changing or [self.stretches[0].moves[:12]]).sum())


@dataclass(frozen=True)
class _Clock:
    """A leg's time steps, with the chances of going down and up that match mean and variance."""

    steps: int
    """The number of time steps in a period."""
    step: float
    down: float
    up: float
    hazard: float


def _clock(process: Process, spacing: float, leg: Leg) -> _Clock:
    period = leg.years / leg.periods
    steps = math.ceil(3 * period * (process.volatility / spacing) ** 2)
    step = period / steps
    mean = process.drift * step / spacing
    square = step * (process.volatility / spacing) ** 2 + mean**2
    hazard = step / process.move_delay if process.move_delay else math.inf
    return _Clock(steps, step, (square - mean) / 2, (square + mean) / 2, hazard)


def _deadline_width(band: Band, fee: float) -> float:
    """The range of gaps at which a last chance to move for `fee` is not worth taking."""
    if fee > band.move_cost * (1 - 1e-6):
        return band.width

    def saving(gap: float) -> float:
        return float(band.cost(np.array([gap]))[0]) - band.least_cost - fee

    return float(brentq(saving, band.reset, band.upper) - brentq(saving, band.lower, band.reset))


def _reach(old: Band, widest: Band, fees: list[float], years: float) -> tuple[float, float]:
    """The gaps that the lattice must hold. Ahead of a cut, households wait outside any band."""
    process, margin = old.process, 0.0
    if any(later < fee for fee, later in pairwise(fees)):
        margin = min(
            5 * process.volatility * math.sqrt(years) + abs(process.drift) * years, widest.width
        )
    ends = [*gaps.span(old, _TAILS), *gaps.span(widest, _TAILS)]
    return min(ends) - margin, max(ends) + margin


def _spacing(process: Process, narrowest: float, span: float, legs: list[Leg], nodes: int) -> float:
    """The spacing of the lattice: as fine as asked for, or as a few seconds of work allow."""
    diffusion = 3 * process.volatility**2 * sum(leg.years for leg in legs)
    affordable = max(
        math.cbrt(diffusion * span / _MOST_UPDATES),
        math.sqrt(diffusion / _MOST_STEPS),
        span / _MOST_NODES,
    )
    travel = process.volatility * math.sqrt(min(leg.years for leg in legs))
    # Even the coarser lattice of the error check needs |tilt| * spacing <= 2, or a probability
    # is negative.
    coarsest = min(narrowest / _FEWEST_NODES, travel / 3, 0.9 / max(abs(process.tilt), 1e-9))
    if affordable > coarsest:
        raise SolverError(
            f"The path needs a lattice with steps of {coarsest:.2g} in the gap, and "
            f"{affordable:.2g} is the finest that can be run. Moving is nearly free at some time, "
            "or the drift dwarfs the volatility, or a stage of the reform is very long or short "
            "against a stay. Try a smaller change or another length."
        )
    return max(min(narrowest / nodes, 25 * travel / nodes, coarsest), affordable)


def _lattice(band: Band, reach: tuple[float, float], spacing: float) -> tuple[Array, float, Array]:
    """The gaps at the nodes, their spacing, and the lasting rule."""
    if not band.process.move_delay:
        spacing = band.width / math.ceil(band.width / spacing)
    first = math.floor((reach[0] - band.lower) / spacing) - 2
    last = math.ceil((reach[1] - band.lower) / spacing - 1e-9) + 2
    at: Array = band.lower + spacing * np.arange(first, last + 1, dtype=np.float64)
    rule = (np.array([band.lower, band.reset, band.upper]) - at[0]) / spacing
    rule[::2] = rule[::2] + np.array([-0.5, 0.5]) if band.process.move_delay else rule[::2].round()
    return at, spacing, rule


def _by_period(amounts: Array, clock: _Clock) -> Array:
    """Add up a flow by period. With a delay, a date between two periods belongs half to each."""
    sums: Array = amounts[1:].reshape(-1, clock.steps).sum(axis=1)
    sums[0] += amounts[0]
    if clock.hazard < math.inf:
        shared = amounts[clock.steps : -1 : clock.steps] / 2
        sums[:-1] -= shared
        sums[1:] += shared
    return sums


def _run(
    old: SteadyState,
    lasting: SteadyState,
    law: Law,
    legs: list[Leg],
    reach: tuple[float, float],
    spacing: float,
) -> Path:
    assert old.band is not None and lasting.band is not None
    band, parameters = lasting.band, lasting.spec.parameters
    rate, (at, spacing, lasting_rule) = parameters.discount_rate, _lattice(band, reach, spacing)
    clocks, losses = [_clock(band.process, spacing, leg) for leg in legs], mismatch_loss(at)
    dates = [leg.periods * clock.steps + 1 for leg, clock in zip(legs, clocks, strict=True)]
    rules, cost = [np.tile(lasting_rule, (count, 1)) for count in dates], band.cost(at)
    for leg, c, rule in reversed(list(zip(law.legs, clocks, rules, strict=False))):
        first, final = (fee_of(lasting.spec, total) for total in leg.total_costs)
        fees, discount = np.linspace(first, final, len(rule)), math.exp(-rate * c.step)
        step_back(cost, losses / 2 * c.step, c.down, c.up, discount, c.hazard, fees, rule)
    for (leg, rule), (later, next_rule) in pairwise(zip(legs, rules, strict=True)):
        # Where the law does not jump, moving now ties with moving an instant later.
        if leg.total_costs[1] == later.total_costs[0] and not law.holiday:
            rule[-1] = next_rule[0]

    start = gaps.density(old.band, at)
    start /= start.sum()
    mass, time, revenue, stretches = start.copy(), 0.0, 0.0, []
    for leg, c, rule in zip(legs, clocks, rules, strict=True):
        if leg.stage == "after":
            revenue += math.exp(-rate * time) * float(mass @ lasting.taxes_due(at))
        moves, mismatch = np.empty(len(rule)), np.empty(leg.periods + 1)
        step_forward(mass, losses, c.down, c.up, c.hazard, rule, moves, mismatch)
        taxes, costs = (
            moves * np.linspace(*ends, moves.size) for ends in (leg.taxes, leg.total_costs)
        )
        if leg.stage != "after":
            discounts = np.exp(-rate * (time + c.step * np.arange(moves.size)))
            revenue += parameters.house_value * float(taxes @ discounts)
        places = rule[c.steps :: c.steps]
        bands = np.where((places > 0) & (places < at.size - 1), at[0] + spacing * places, np.nan)
        if parameters.move_delay:
            bands += spacing * np.array([0.5, 0, -0.5])
        stretches.append(
            Stretch(
                leg,
                time,
                _by_period(moves, c),
                _by_period(taxes, c),
                _by_period(costs, c),
                (mismatch[1:] + mismatch[:-1]) / 2,
                bands,
                0.0 if parameters.move_delay else float(moves[0]),
            )
        )
        time += leg.years
    gains = old.cost(at) - money_per_unit(parameters) * cost
    today = Today(
        float(start @ gains),
        revenue - old.revenue / (rate * parameters.households),
        lambda where: np.interp(where, at, gains),
    )
    evidence = Evidence({"mass": abs(float(mass.sum()) - 1)}, sum(dates))
    return Path(old, lasting, law, tuple(stretches), today, evidence)


def solve_path(old: SteadyState, lasting: SteadyState, law: Law) -> Path:
    """Follow households from the steady state `old`, through the legs of the law, towards
    `lasting`."""
    spec = lasting.spec
    years = min(max(math.ceil(1.5 * lasting.mean_stay), YEARS_AFTER), _MOST_YEARS_AFTER)
    years = YEARS_AFTER if law.holiday else years
    after = Leg(
        "after", years, 12 * years, (lasting.tax, lasting.tax), (spec.total_cost, spec.total_cost)
    )
    legs = [*law.legs, after]
    fees = [fee_of(spec, total) for leg in legs for total in leg.total_costs]
    if old.band is None or lasting.band is None or min(fees) == 0:
        raise InputError(
            "moving is free before, in or after this reform, so moves are unbounded and have no "
            "path. Give other_costs, the tax or move_delay a value above zero.",
            law.key,
        )
    process = old.band.process
    widest = solve_band(process, max(fees))
    narrowest = min(_deadline_width(widest, min(fees)), old.band.width) + 2 * process.overshoot
    reach = _reach(old.band, widest, fees, sum(leg.years for leg in law.legs))
    spacing = _spacing(process, narrowest, reach[1] - reach[0], legs, spec.solver.lattice_nodes)
    fine, coarse = (_run(old, lasting, law, legs, reach, k * spacing) for k in (1, 2))
    # With no cut the gain is zero, so its error is measured against a sliver of the whole cost.
    scale = max(
        abs(fine.today.gain), 1e-3 * money_per_unit(spec.parameters) * lasting.band.least_cost
    )
    # So, too, are the moves ahead of a cut.
    normal = old.move_rate * sum(leg.years for leg in law.legs)
    residuals = {
        **fine.evidence.residuals,
        "lattice_moves": abs(coarse.early_moves - fine.early_moves) / max(fine.early_moves, normal),
        "lattice_gain": abs(coarse.today.gain - fine.today.gain) / scale,
    }
    today = fine.today
    if (
        len(
            {end for leg in legs for end in zip(leg.taxes, leg.total_costs, strict=True)}
            | {(old.tax, old.spec.total_cost)}
        )
        == 1
    ):
        # If the law never changes, what is left of the gain is lattice error, not a win or a loss.
        today = Today(0.0, 0.0, np.zeros_like)
    named = {f"{'holiday' if law.holiday else 'path'}_{k}": size for k, size in residuals.items()}
    return replace(fine, today=today, evidence=Evidence(named, fine.evidence.iterations))
