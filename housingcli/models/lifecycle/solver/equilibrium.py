"""The rent, price and transfer at which both markets clear and the budget balances."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal

import numpy as np

from housingcli.errors import SolverError
from housingcli.models.lifecycle.solver import distribution
from housingcli.models.lifecycle.solver.gaps import log_steady_supply, market_gaps
from housingcli.models.lifecycle.solver.groups import ratio
from housingcli.models.lifecycle.solver.households import Households, Period, solve_households
from housingcli.models.lifecycle.solver.setup import Prices, population
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics import Array
from housingcli.numerics.broyden import broyden
from housingcli.numerics.evidence import Evidence
from housingcli.numerics.tauchen_hussey import tauchen_hussey
from housingcli.runtime import progress

TOLERANCE = 1e-5
_AIM = 1e-6
"""The search aims for gaps this small, and any within `TOLERANCE` are accepted."""
_RENTAL_WEIGHT = 0.125
"""The rental gap is by far the steepest, so the same error in prices makes it larger."""
_MOST_EVALUATIONS = 200
_MOST_RUINED = 1e-3
_JUMP_BLEND = 1e-4
_LARGEST_JUMP = 0.03
"""A search that stalls with a smaller gap may have met a jump in saving, and tries a blend."""

Instrument = Literal["transfer", "land_tax", "land_tax_for_duty", "spending"]


@dataclass(frozen=True)
class Budget:
    """How the government's books are closed."""

    instrument: Instrument = "transfer"
    """With `land_tax` or `spending`, the transfer stays at its starting value."""
    property_taxes: float = 0.0
    """What stamp duty and the land tax must raise together, under `land_tax_for_duty`."""
    surplus: float = 0.0

    @property
    def unknowns(self) -> list[str]:
        both = ["transfer", "land_tax"]
        return {"spending": [], "land_tax_for_duty": both}.get(self.instrument, [self.instrument])


@dataclass(frozen=True)
class Start:
    """Where a search begins, and the slopes that a like search ended with."""

    prices: Prices
    jacobian: Array | None = None


@dataclass(frozen=True)
class Checks:
    """The evidence that one period is solved, and that its grids are wide enough."""

    evidence: Evidence
    prices: Prices
    ruined: float
    """The share of households that can afford no plan."""
    at_top_savings: float
    """The share of households at the top of the savings grid."""
    in_largest_house: float
    """The share of households that own the largest size."""
    in_smallest_house: float
    """The share of owners that own the smallest size."""
    income_spread_kept: float
    """The share of the standard deviation of log earnings that the income states capture."""


@dataclass(frozen=True)
class Equilibrium:
    """A steady state in which the markets clear and the budget balances."""

    households: Households
    checks: Checks
    start: Start
    """A warm start for a nearby economy with the same unknowns."""

    @property
    def prices(self) -> Prices:
        return self.households.prices


def _first_guess(spec: LifecycleSpec) -> Prices:
    given, solver, tax = spec.parameters, spec.solver, spec.policy.income_tax
    rent, transfer = solver.start_rent, solver.start_transfer
    if rent is None:
        rent = given.reference_price * given.break_even_yield * (0.8 if given.has_windfall else 1.3)
    if transfer is None:
        earnings, mass, _ = population(spec)
        taxed = np.maximum(earnings[..., None] - tax.thresholds, 0) @ np.diff([0, *tax.rates])
        transfer = float((mass * taxed).sum()) + 0.03
    return Prices(given.reference_price, rent, transfer, spec.policy.land_tax)


def _gaps(found: Households, budget: Budget) -> dict[str, float]:
    """The gap of each condition of equilibrium, in the order of the unknowns."""
    has_supply = found.spec.parameters.housing_stock is not None
    supply = log_steady_supply(found.spec, found.prices.price) if has_supply else None
    gaps = market_gaps(found, supply, budget.surplus if budget.unknowns else None)
    if budget.instrument == "land_tax_for_duty":
        gaps["land_tax"] = found.duty + found.land_tax - budget.property_taxes
    order = ("rental_market", "budget", "land_tax", "housing_market")
    return {name: gaps[name] for name in order if name in gaps}


def _nobody_lets(found: Households) -> bool:
    """Whether nothing is let. Any rent that drives out all tenants would pass for a solution."""
    return found.total(distribution.LET) < 10 * TOLERANCE * found.total(distribution.LIVED)


def _lets_for_nothing(found: Households) -> bool:
    return found.prices.rent < 0.25 * found.prices.price * found.problem.market.depreciation


def _failure(found: Households, gaps: dict[str, float], evaluations: int) -> SolverError:
    prices, worst = found.prices, max(gaps, key=lambda name: abs(gaps[name]))
    offered = found.total(distribution.LET)
    advice = "Try a larger parameters.taste_shock or more solver.cash_nodes."
    if _nobody_lets(found):
        worst = "rental_market"
        advice = (
            "Almost nobody lets, so no rent can be determined. Lower parameters.landlord_cost or "
            "parameters.ownership_premium, or check the units of sizes and prices."
        )
    elif found.spec.parameters.growth and offered > found.rented and _lets_for_nothing(found):
        worst = "rental_market"
        advice = (
            "Capital gains and tax relief make a letting pay at almost any rent, so there is no "
            "limit to what is offered. Lower parameters.growth or parameters.inflation, or raise "
            "policy.taxable_gain_share."
        )
    elif abs(gaps[worst]) > 0.01:
        advice = "Check the units of sizes and prices, or set solver.start_rent."
    what = {
        "rental_market": f"The rental market does not clear: tenants want {found.rented:z.5f} "
        f"units of housing per household and landlords offer {offered:.5f}",
        "budget": f"The budget does not balance: revenue is {found.revenue:.6g} and the transfer "
        f"{prices.transfer:.6g}",
        "land_tax": f"No land tax was found that replaces the duty: the two raise "
        f"{gaps[worst]:.3g} too much",
        "housing_market": "The housing market does not clear: log demand less log supply is "
        f"{gaps[worst]:.3g}",
    }[worst]
    return SolverError(
        f"{what}, at a price of {prices.price:.4g} and a rent of {prices.rent:.4g}, the best of "
        f"{evaluations} tries. {advice}"
    )


def _income_spread_kept(found: Period) -> float:
    """The states' spread over the true one, which they understate if income is very persistent."""
    given = found.spec.parameters
    assert given.income_persistence is not None and given.income_shock_sd is not None
    chain = tauchen_hussey(given.income_states, given.income_persistence, 1.0)
    return chain.spread(chain.stationary) * float(np.sqrt(1 - given.income_persistence**2))


class _GiveUp(Exception):
    """Ends a search; its best point is then judged like any other."""


_search = partial(broyden, tolerance=_AIM, difference=0.002, max_evaluations=20)


class _Markets:
    """The gaps, as a function of moves from a guess, with the best evaluation so far.

    The moves match the gaps: log rent over price, the instruments, and log price.
    """

    def __init__(self, spec: LifecycleSpec, start: Start, budget: Budget) -> None:
        self.spec, self.start, self.budget = spec, start, budget
        self.names = ["yield", *budget.unknowns]
        self.names += ["price"] if spec.parameters.housing_stock is not None else []
        self.evaluations, self.distance, self.last_yield = 0, np.inf, 0.0
        self.best: Households

    def __call__(self, moves: Array) -> Array:
        self.evaluations += 1
        if self.start.jacobian is None:  # A warm start is part of work that reports itself.
            progress.step("Clearing the markets", self.evaluations)
        guess, move = self.start.prices, dict(zip(self.names, moves.tolist(), strict=True))
        dearer, land_tax = float(np.exp(move.get("price", 0.0))), self.spec.policy.land_tax
        if "land_tax" in move:
            land_tax = guess.land_tax + move["land_tax"] / self.spec.parameters.years
        rent = guess.rent * dearer * float(np.exp(move["yield"]))
        transfer = guess.transfer + move.get("transfer", 0.0)
        found = solve_households(self.spec, Prices(guess.price * dearer, rent, transfer, land_tax))
        gaps = np.array(list(_gaps(found, self.budget).values()))
        if (distance := np.abs(gaps).max()) < self.distance:
            self.best, self.distance = found, distance
        return gaps

    def search_jointly(self) -> Array | None:
        """Search for all unknowns at once by Broyden's method, and return its last slopes."""
        scales = np.array([_RENTAL_WEIGHT, *[1.0] * (len(self.names) - 1)], np.float64)
        origin, slopes = np.zeros(len(self.names)), self.start.jacobian
        at_origin = scales * self(origin)
        if (
            slopes is None and self.distance < TOLERANCE / 2
        ):  # The guess already clears the markets.
            return None

        def weighted(moves: Array) -> Array:
            return at_origin if moves is origin else scales * self(moves)

        return _search(weighted, origin, slopes, longest_step=0.15)

    def start_again(self) -> None:
        """Restart from the best point so far, with saving blended."""
        blend = self.spec.solver.saving_blend or _JUMP_BLEND
        self.spec = self.spec.changed(solver={"saving_blend": blend})
        self.start, self.distance, self.last_yield = Start(self.best.prices), np.inf, 0.0

    def search_nested(self) -> None:
        """Search more slowly and surely, bracketing the rent for each value of the other unknowns.

        Slopes mislead where nobody lets or rents, or where the supply of rentals is very elastic.
        """
        elasticity = self.spec.parameters.supply_elasticity
        usual = {"transfer": -1.0, "land_tax": 1.0, "price": -1.0 - elasticity}
        slopes = np.diag([usual[name] for name in self.names[1:]])
        with suppress(_GiveUp):
            _search(self._clear_rentals, np.zeros(len(slopes)), slopes, longest_step=0.5)

    def _clear_rentals(self, others: Array) -> Array:
        """The other gaps, at a rent whose own gap is small beside them."""
        from scipy.optimize import brentq

        @cache
        def gaps_at(move: float) -> Array:
            if self.evaluations >= _MOST_EVALUATIONS:
                raise _GiveUp
            return self(np.array([move, *others]))

        def excess(move: float) -> float:
            own, *rest = np.abs(gaps := gaps_at(move))
            return float(gaps[0]) if own > max(_AIM, 0.02 * min(max(rest, default=0), 0.1)) else 0.0

        here = self.last_yield
        direction = np.sign(excess(here))
        for step in (0.01, 0.05, 0.2, 0.5, 1, 2):
            there = here + direction * step
            if direction * excess(there) <= 0:
                self.last_yield = brentq(excess, here, there, xtol=1e-9) if direction else here
                return gaps_at(self.last_yield)[1:]
            here = there
        raise _GiveUp


def checked(found: Period, gaps: dict[str, float], evaluations: int) -> Checks:
    """Gather a period's `Checks`. Raise if many households are ruined, or goods do not add up."""
    if (ruined := found.total(distribution.RUINED)) > _MOST_RUINED:
        raise SolverError(
            f"A share of {ruined:.2g} of households can afford no housing at a rent of "
            f"{found.prices.rent:.4g} and a transfer of {found.prices.transfer:.4g}. Add a smaller "
            "size to parameters.rental_sizes or, if they are debtors, more solver.cash_nodes."
        )
    residuals = {**gaps, "resources": found.resource_gap(), "mass": found.holdings.sum() - 1}
    sizes = {name: abs(float(gap)) for name, gap in residuals.items()}
    if not sizes["resources"] < 1e-8:
        raise SolverError(
            f"Goods used and available differ by {sizes['resources']:.2g} of earnings. Check the "
            "units of sizes and prices."
        )
    at_top, in_largest = float(found.holdings[:, :, -1].sum()), float(found.holdings[:, -1].sum())
    evidence = Evidence(sizes, evaluations)
    owners = found.holdings[:, 1:].sum(axis=(0, 2))
    in_smallest, spread = float(ratio(owners[0], owners.sum())), _income_spread_kept(found)
    return Checks(evidence, found.prices, ruined, at_top, in_largest, in_smallest, spread)


def solve_equilibrium(
    spec: LifecycleSpec, start: Start | None = None, budget: Budget | None = None
) -> Equilibrium:
    """Find the steady state of a spec, or raise with the market that does not clear.

    Without a `housing_stock`, the price is `reference_price` and supply meets demand there.

    The young sit on few points, so demand jumps where one of those changes its saving. If the
    solution lies in such a jump, the households there are indifferent and must divide between the
    two choices. A narrow `saving_blend` lets them.
    """
    budget = budget or Budget()
    markets = _Markets(spec, start or Start(_first_guess(spec)), budget)
    jacobian = markets.search_jointly()
    if TOLERANCE < markets.distance < _LARGEST_JUMP:
        markets.start_again()
        jacobian = markets.search_jointly()
    if markets.distance > TOLERANCE:
        markets.search_nested()
        jacobian = None
    if TOLERANCE < markets.distance < _LARGEST_JUMP and not markets.spec.solver.saving_blend:
        markets.start_again()
        markets.search_nested()
    found = markets.best
    gaps = _gaps(found, budget)
    if markets.distance > TOLERANCE or _nobody_lets(found):
        raise _failure(found, gaps, markets.evaluations)
    checks = checked(found, gaps, markets.evaluations)
    return Equilibrium(found, checks, Start(found.prices, jacobian))
