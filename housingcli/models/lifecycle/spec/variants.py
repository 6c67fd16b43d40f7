"""The choices that `robustness` varies. Each costs a full run, and most a fit as well."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from housingcli.models.lifecycle.spec.parameters import Parameters
from housingcli.models.lifecycle.spec.policy import Policy
from housingcli.spec.moments import MomentCalibration
from housingcli.spec.variants import Variant, alternatives

_LOWER_GROWTH = (0.015, 0.0)
_INELASTIC_SUPPLY, _ELASTIC_SUPPLY = 0.3, 2.0
_USUAL_HOLDING_YEARS = 10.0
_NEW_SUPPLY: dict[str, Any] = {"parameters.housing_stock": None}
_TARGETS_MET_BY = {
    "growth": ("yearly_rental_yield", "geared_share"),
    "settling_cost": ("top_ownership_rate",),
}
"""A variant that holds one of these parameters gives up the first of its targets that is fitted."""


def _target_met_by(name: str, calibration: MomentCalibration) -> str | None:
    fitted = [key for key, target in calibration.targets.items() if target.weight]
    return next((key for key in _TARGETS_MET_BY[name] if key in fitted), None)


def _refit(
    given: Parameters, calibration: MomentCalibration, held: str | None = None
) -> dict[str, Any]:
    """Edits that fit the free parameters again from their stated values, but for one `held`."""
    free = {name: own.model_dump() for name, own in calibration.free.items()}
    edits: dict[str, Any] = dict(_NEW_SUPPLY)
    if held is not None and free.pop(held, None) is not None:
        if (target := _target_met_by(held, calibration)) is not None:
            shown = {"value": calibration.targets[target].value, "weight": 0}
            edits[f"calibration.targets.{target}"] = shown
        if held == "growth" and "landlord_cost" in free:
            # With little growth, there may be too few landlords at any positive cost.
            free["landlord_cost"]["lower"] = -0.1
    starts = {name: value for name in free if (value := getattr(given, name)) is not None}
    edits |= {"calibration.free": free, "calibration.start": starts}
    return edits | dict.fromkeys(f"parameters.{name}" for name in free)


def _with_growth(
    given: Parameters, policy: Policy, calibration: MomentCalibration
) -> list[Variant]:
    """Less growth, and the paper's rule for debt. Both mean fewer landlords with a loss."""
    held = _refit(given, calibration, "growth")
    held["parameters.growth"] = given.growth
    variants = []
    for growth in (rate for rate in _LOWER_GROWTH if rate < (given.growth or 0)):
        starts = dict(held["calibration.start"])
        if "discount_factor" in starts and given.consumption_share is not None:
            # The same patience net of growth is a far better start.
            curvature = given.consumption_share * (1 - given.risk_aversion)
            slower = given.growth_factor / (1 + growth) ** given.years
            starts["discount_factor"] *= slower ** (curvature - 1)
        edits = held | {"parameters.growth": growth, "calibration.start": starts}
        variants.append(Variant("growth", f"{growth:.1%} a year", edits))
    if policy.deductible_debt != "proportional":
        # Under this rule no plausible growth gives as many losses, so that target must go.
        fits_losses = _target_met_by("growth", calibration) == "geared_share"
        edits = held if fits_losses else _refit(given, calibration)
        edits = edits | {"policy.deductible_debt": "proportional"}
        variants.append(Variant("debt against the letting", "its share of the house", edits))
    return variants


def _with_shocks(given: Parameters, policy: Policy) -> list[Variant]:
    """Other readings of the paper's text, under which its parameters stand."""
    reading, debt = "parameters.price_shock_reading", "policy.deductible_debt"
    variants = [
        *alternatives("price shock", reading, given.price_shock_reading, ("option", "blind")),
        *alternatives("debt against the letting", debt, policy.deductible_debt, ["let_first"]),
    ]
    if given.last_age_borrows:
        edits: dict[str, Any] = {"parameters.last_age_borrows": False}
        variants.append(Variant("borrowing by the oldest", "none", edits))
    if given.mortgage_premium > given.interest_rate:
        edits = {"parameters.mortgage_premium": given.mortgage_premium - given.interest_rate}
        variants.append(Variant("mortgage premium", "read as the whole rate", edits))
    if given.income_profile is not None:
        logs = np.log(given.income_profile)
        flatter = {"parameters.income_profile": np.exp(logs / 2).round(4).tolist()}
        variants.append(Variant("earnings by age", "half as steep", flatter))
    anew = {**_NEW_SUPPLY, "solver.start_rent": None, "solver.start_transfer": None}
    return [variant.with_edits(anew) for variant in variants]


def _smallest_sizes(given: Parameters) -> list[Variant]:
    """The line between the sizes that can and cannot be owned moves one size down, and one up."""
    sizes, line = given.rental_sizes + given.house_sizes, len(given.rental_sizes)
    return [
        Variant(
            "smallest size owned",
            f"{sizes[first]:.4g}",
            {"parameters.rental_sizes": sizes[:first], "parameters.house_sizes": sizes[first:]},
        )
        for first in (line - 1, line + 1)
        if 0 <= first < len(sizes) - 1
    ]


def _assumed_inputs(
    given: Parameters, policy: Policy, calibration: MomentCalibration
) -> list[Variant]:
    """Other values of what the baseline's facts do not settle, each fitted to those facts again."""

    def varied(choice: str, name: str, *values: float) -> list[Variant]:
        return alternatives(choice, f"parameters.{name}", getattr(given, name), values)

    elasticity = _INELASTIC_SUPPLY if given.supply_elasticity > 1 else _ELASTIC_SUPPLY
    upkeep, years = given.depreciation, given.holding_years
    variants = [
        *_smallest_sizes(given),
        *varied("supply elasticity", "supply_elasticity", elasticity),
        *varied("upkeep", "depreciation", 0.8 * upkeep, 1.2 * upkeep),
    ]
    if policy.taxable_gain_share:
        variants += varied("years held", "holding_years", 0.0, 2 * years or _USUAL_HOLDING_YEARS)
    variants = [variant.with_edits(_refit(given, calibration)) for variant in variants]
    if cost := given.settling_cost:
        settling = varied("cost of settling", "settling_cost", cost / 2, min(2 * cost, 1.0))
        held = _refit(given, calibration, "settling_cost")
        variants += [variant.with_edits(held) for variant in settling]
    return variants


def variants_of(
    given: Parameters, policy: Policy, calibration: MomentCalibration, grid: Mapping[str, int]
) -> list[Variant]:
    """Every variant of a spec. `grid` has the numbers of nodes, by key of `solver`."""
    sizes, has_shocks = given.house_sizes, len(given.price_shocks) > 1
    even = np.linspace(sizes[0], sizes[-1], len(sizes)).round(4).tolist()
    spacing = [Variant("house sizes", "evenly spaced", {"parameters.house_sizes": even})]
    variants = [variant.with_edits(_NEW_SUPPLY) for variant in spacing if even != sizes]
    if given.growth:
        variants += _with_growth(given, policy, calibration)
    elif has_shocks:
        variants += _with_shocks(given, policy)
    if given.move_probability:
        costs = (given.staying_cost / 2, min(2 * given.staying_cost, 1.0))
        staying = alternatives("cost of staying", "parameters.staying_cost", None, costs)
        variants += [variant.with_edits(_NEW_SUPPLY) for variant in staying]
    finer = {f"solver.{key}": count * 3 // 2 for key, count in grid.items()}
    variants.append(Variant("grids", "half as fine again", _NEW_SUPPLY | finer))
    if given.growth or not has_shocks:
        variants += _assumed_inputs(given, policy, calibration)
    return variants
