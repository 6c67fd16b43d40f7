"""The rent, price and transfer at which both markets clear and the budget balances."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from housingcli import progress
from housingcli.errors import SolverError
from housingcli.models.lifecycle import passes
from housingcli.models.lifecycle.households import Households, solve_households
from housingcli.models.lifecycle.setup import Prices, population
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics import Array
from housingcli.numerics.broyden import broyden
from housingcli.results.findings import Diagnostics

TOLERANCE = 1e-5
_AIM = 1e-6
_MOST_EVALUATIONS = 90
_NO_MASS = 1e-8
_FEW = 1e-6
_CROWDED_TOP_SIZE = 0.05

Instrument = Literal["transfer", "land_tax", "spending"]
"""What balances the budget. With the last two, the transfer stays at its starting value."""


@dataclass(frozen=True)
class Start:
    """Where a search begins, and the slopes that a like search ended with."""

    prices: Prices
    jacobian: Array | None = None


@dataclass(frozen=True)
class Equilibrium:
    households: Households
    diagnostics: Diagnostics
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
        # In logs, since a high elasticity would overflow far from the solution.
        relative_price = found.prices.price / given.reference_price
        supply = np.log(given.housing_stock) + given.supply_elasticity * np.log(relative_price)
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
    elif abs(gaps[worst]) > 1e-3:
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


def _warnings(found: Households) -> list[str]:
    """Also refuses an economy that leaves some households nothing to live on."""
    if (ruined := found.total(passes.RUINED)) > _FEW:
        raise SolverError(
            f"A share of {ruined:.2g} of households can afford no housing at a rent of "
            f"{found.prices.rent:.4g} and a transfer of {found.prices.transfer:.4g}. Add a smaller "
            "size to parameters.rental_sizes, or check the units of sizes and prices."
        )
    warnings = []
    if (at_top := found.holdings[:, :, -1].sum()) > _NO_MASS:
        warnings.append(
            f"A share of {at_top:.2g} of households is at the top of the savings grid, which holds "
            "their saving down. Raise solver.max_savings."
        )
    if (in_largest := found.holdings[:, -1].sum()) > _CROWDED_TOP_SIZE:
        warnings.append(
            f"{in_largest:.1%} of households own the largest house, the edge of the grid of sizes, "
            "so they cannot invest more. Add larger parameters.house_sizes."
        )
    if found.prices.land_tax < -TOLERANCE:
        warnings.append("The land tax that balances the budget is negative: it is a subsidy.")
    return warnings


def solve_equilibrium(
    spec: LifecycleSpec, start: Start | None = None, instrument: Instrument = "transfer"
) -> Equilibrium:
    """Without a `housing_stock`, the price is `reference_price` and supply meets demand there."""
    start = start or Start(_first_guess(spec))
    guess, slopes, years = start.prices, start.jacobian, spec.parameters.years
    names = ["yield"]
    names += [instrument] * (instrument != "spending")
    names += ["price"] * (spec.parameters.housing_stock is not None)
    stated_land_tax = spec.policy.land_tax
    best: list[Households] = []
    tried = 0

    def distance(found: Households) -> float:
        return sum(gap**2 for gap in _gaps(found, instrument).values())

    def equations(moves: Array) -> Array:
        nonlocal tried
        if slopes is None:  # otherwise this is one step of longer work, which reports itself
            progress.step("Clearing the markets", tried := tried + 1)
        move = dict(zip(names, moves.tolist(), strict=True))
        dearer = float(np.exp(move.get("price", 0.0)))
        prices = Prices(
            guess.price * dearer,
            guess.rent * dearer * float(np.exp(move["yield"])),
            guess.transfer + move.get("transfer", 0.0),
            guess.land_tax + move["land_tax"] / years if "land_tax" in move else stated_land_tax,
        )
        found = solve_households(spec, prices)
        best[:] = [min([*best, found], key=distance)]
        return np.array(list(_gaps(found, instrument).values()))

    search = broyden(
        equations,
        np.zeros(len(names)),
        slopes,
        tolerance=_AIM,
        difference=0.002,
        longest_step=0.15,
        max_evaluations=_MOST_EVALUATIONS,
    )
    found = best[0]
    gaps = _gaps(found, instrument)
    if _nobody_lets(found) or not max(map(abs, gaps.values())) <= TOLERANCE:
        raise _failure(found, gaps, search.evaluations)
    warnings = _warnings(found)
    residuals = {**gaps, "resources": found.resource_gap(), "mass": found.holdings.sum() - 1}
    sizes = {name: abs(float(gap)) for name, gap in residuals.items()}
    if not sizes["resources"] < 1e-8:
        raise SolverError(
            f"Goods used and available differ by {sizes['resources']:.2g} of earnings. Check the "
            "units of sizes and prices."
        )
    diagnostics = Diagnostics(sizes, search.evaluations, warnings)
    return Equilibrium(found, diagnostics, Start(found.prices, search.jacobian))
