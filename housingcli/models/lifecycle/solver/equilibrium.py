"""The rent, price and transfer at which both markets clear and the budget balances."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from housingcli import progress
from housingcli.errors import SolverError
from housingcli.models.lifecycle.equations import log_supply
from housingcli.models.lifecycle.solver import passes
from housingcli.models.lifecycle.solver.households import Households, solve_households
from housingcli.models.lifecycle.solver.setup import Prices, population
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics import Array
from housingcli.numerics.broyden import broyden
from housingcli.numerics.evidence import Evidence

TOLERANCE = 1e-5
_AIM = 1e-6
_MOST_EVALUATIONS = 200
_MOST_RUINED = 1e-3

Instrument = Literal["transfer", "land_tax", "spending"]
"""What balances the budget. With the last two, the transfer stays at its starting value."""


@dataclass(frozen=True)
class Start:
    """Where a search begins, and the slopes that a like search ended with."""

    prices: Prices
    jacobian: Array | None = None


@dataclass(frozen=True)
class Checks:
    """The first three numbers are shares of households."""

    evidence: Evidence
    prices: Prices
    ruined: float
    at_top_savings: float
    in_largest_house: float
    income_spread_kept: float


@dataclass(frozen=True)
class Equilibrium:
    households: Households
    checks: Checks
    start: Start
    """For a nearby economy with the same unknowns."""

    @property
    def prices(self) -> Prices:
        return self.households.prices


def _first_guess(spec: LifecycleSpec) -> Prices:
    given, solver, tax = spec.parameters, spec.solver, spec.policy.income_tax
    rent, transfer = solver.start_rent, solver.start_transfer
    if rent is None:
        break_even = 1 - (1 - given.depreciation) / (1 + given.interest_rate)
        has_option = given.price_shock_reading == "option" and len(given.price_shocks) > 1
        rent = given.reference_price * break_even * (0.8 if has_option else 1.3)
    if transfer is None:
        earnings, mass, _ = population(spec)
        taxed = np.maximum(earnings[..., None] - tax.thresholds, 0) @ np.diff([0, *tax.rates])
        transfer = float((mass * taxed).sum()) + 0.03
    return Prices(given.reference_price, rent, transfer, spec.policy.land_tax)


def _gaps(found: Households, instrument: Instrument) -> dict[str, float]:
    """Excess demands as shares of housing, and the surplus as a share of earnings."""
    given = found.spec.parameters
    excess = found.rented - found.total(passes.LET)
    gaps = {"rental_market": excess / found.total(passes.LIVED)}
    if instrument != "spending":
        gaps["budget"] = found.revenue - found.prices.transfer
    if given.housing_stock is not None:
        relative_price = found.prices.price / given.reference_price
        supply = log_supply(given.housing_stock, relative_price, given.supply_elasticity)
        gaps["housing_market"] = float(np.log(found.total(passes.LIVED)) - supply)
    return gaps


def _nobody_lets(found: Households) -> bool:
    """Any rent high enough to drive out all tenants would then pass for a solution."""
    return found.total(passes.LET) < 10 * TOLERANCE * found.total(passes.LIVED)


def _failure(found: Households, gaps: dict[str, float], evaluations: int) -> SolverError:
    prices, worst = found.prices, max(gaps, key=lambda name: abs(gaps[name]))
    offered = found.total(passes.LET)
    advice = "Try a larger parameters.taste_shock or more solver.cash_nodes."
    if _nobody_lets(found):
        worst = "rental_market"
        advice = (
            "Almost nobody lets, so no rent can be determined. Lower parameters.landlord_cost or "
            "parameters.ownership_premium, or check the units of sizes and prices."
        )
    elif abs(gaps[worst]) > 0.01:
        advice = "Check the units of sizes and prices, or set solver.start_rent."
    what = {
        "rental_market": f"The rental market does not clear: tenants want {found.rented:z.5f} "
        f"units of housing per household and landlords offer {offered:.5f}",
        "budget": f"The budget does not balance: revenue is {found.revenue:.6g} and the transfer "
        f"{prices.transfer:.6g}",
        "housing_market": "The housing market does not clear: log demand less log supply is "
        f"{gaps[worst]:.3g}",
    }[worst]
    return SolverError(
        f"{what}, at a price of {prices.price:.4g} and a rent of {prices.rent:.4g}, the best of "
        f"{evaluations} tries. {advice}"
    )


def _income_spread_kept(found: Households) -> float:
    """Quadrature understates the spread of a very persistent process."""
    given, problem = found.spec.parameters, found.problem
    assert given.income_persistence is not None and given.income_shock_sd is not None
    variance = np.cov(np.log(problem.earnings[0]), aweights=problem.newborns, ddof=0)
    return float(np.sqrt(variance * (1 - given.income_persistence**2))) / given.income_shock_sd


class _GiveUp(Exception):
    """Ends a search; its best point is then judged like any other."""


_search = partial(broyden, tolerance=_AIM, difference=0.002, max_evaluations=20)


class _Markets:
    """The gaps, as a function of moves from a guess, with the best evaluation so far.

    The moves match the gaps: log rent over price, the instrument, and log price.
    """

    def __init__(self, spec: LifecycleSpec, start: Start, instrument: Instrument) -> None:
        self.spec, self.start, self.instrument = spec, start, instrument
        self.names = ["yield"] + [instrument] * (instrument != "spending")
        self.names += ["price"] * (spec.parameters.housing_stock is not None)
        self.evaluations, self.distance, self.last_yield = 0, np.inf, 0.0
        self.best: Households

    def __call__(self, moves: Array) -> Array:
        self.evaluations += 1
        if self.start.jacobian is None:  # otherwise this is a step of work that reports itself
            progress.step("Clearing the markets", self.evaluations)
        guess, move = self.start.prices, dict(zip(self.names, moves.tolist(), strict=True))
        dearer, land_tax = float(np.exp(move.get("price", 0.0))), self.spec.policy.land_tax
        if self.instrument == "land_tax":
            land_tax = guess.land_tax + move["land_tax"] / self.spec.parameters.years
        rent = guess.rent * dearer * float(np.exp(move["yield"]))
        transfer = guess.transfer + move.get("transfer", 0.0)
        found = solve_households(self.spec, Prices(guess.price * dearer, rent, transfer, land_tax))
        gaps = np.array(list(_gaps(found, self.instrument).values()))
        if (distance := np.abs(gaps).max()) < self.distance:
            self.best, self.distance = found, distance
        return gaps

    def search_jointly(self) -> Array | None:
        """Gives the slopes it ended with."""
        return _search(self, np.zeros(len(self.names)), self.start.jacobian, longest_step=0.15)

    def search_nested(self) -> None:
        """Slower and surer: the rent is bracketed anew for each value of the other unknowns.

        Slopes mislead where nobody lets or rents, or where the supply of rentals is very elastic.
        """
        elasticity = self.spec.parameters.supply_elasticity
        usual = {"transfer": -1.0, "land_tax": 1.0, "price": -1.0 - elasticity}
        slopes = np.diag([usual[name] for name in self.names[1:]])
        with suppress(_GiveUp):
            _search(self._clear_rentals, np.zeros(len(slopes)), slopes, longest_step=0.5)

    def _clear_rentals(self, others: Array) -> Array:
        """The other gaps, at a rent whose own gap is small beside them."""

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


def solve_equilibrium(
    spec: LifecycleSpec, start: Start | None = None, instrument: Instrument = "transfer"
) -> Equilibrium:
    """Without a `housing_stock`, the price is `reference_price` and supply meets demand there."""
    markets = _Markets(spec, start or Start(_first_guess(spec)), instrument)
    jacobian = markets.search_jointly()
    if markets.distance > TOLERANCE:
        markets.search_nested()
        jacobian = None
    found = markets.best
    gaps = _gaps(found, instrument)
    if markets.distance > TOLERANCE or _nobody_lets(found):
        raise _failure(found, gaps, markets.evaluations)
    if (ruined := found.total(passes.RUINED)) > _MOST_RUINED:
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
    evidence = Evidence(sizes, markets.evaluations)
    checks = Checks(evidence, found.prices, ruined, at_top, in_largest, _income_spread_kept(found))
    return Equilibrium(found, checks, Start(found.prices, jacobian))
