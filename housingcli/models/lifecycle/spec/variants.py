"""The choices that `robustness` varies. Each costs a full run, and most a fit as well."""

from typing import Any

import numpy as np

from housingcli.models.lifecycle.spec.parameters import Parameters
from housingcli.models.lifecycle.spec.policy import Policy
from housingcli.spec.moments import MomentCalibration
from housingcli.spec.variants import Variant, alternatives

_LOWER_GROWTH = (0.015, 0.0)
_NEW_SUPPLY: dict[str, Any] = {"parameters.housing_stock": None}


def _refit(given: Parameters, calibration: MomentCalibration, hold_growth: bool) -> dict[str, Any]:
    """Edits that fit the free parameters again, from their stated values.

    Growth is what meets the share of landlords with a loss. If it is held, that target goes.
    """
    free = {name: own.model_dump() for name, own in calibration.free.items()}
    edits: dict[str, Any] = dict(_NEW_SUPPLY)
    if hold_growth and free.pop("growth", None) is not None:
        if "geared_share" in calibration.targets:
            shown = {"value": calibration.targets["geared_share"].value, "weight": 0}
            edits["calibration.targets.geared_share"] = shown
        if "landlord_cost" in free:  # with little growth, there are too few landlords at any cost
            free["landlord_cost"]["lower"] = -0.1
    starts = {name: value for name in free if (value := getattr(given, name)) is not None}
    edits |= {"calibration.free": free, "calibration.start": starts}
    return edits | dict.fromkeys(f"parameters.{name}" for name in free)


def _with_growth(
    given: Parameters, policy: Policy, calibration: MomentCalibration
) -> list[Variant]:
    """Every variant meets the same targets as the spec, but for landlords' losses."""
    held = _refit(given, calibration, hold_growth=True)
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
        edits = held | {"policy.deductible_debt": "proportional"}
        variants.append(Variant("debt against the letting", "its share of the house", edits))
    return variants


def _with_shocks(given: Parameters, policy: Policy) -> list[Variant]:
    """The paper's parameters stand, under other readings of its text."""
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


def variants_of(
    given: Parameters, policy: Policy, calibration: MomentCalibration, grid: dict[str, int]
) -> list[Variant]:
    """`grid` has the numbers of nodes, by key of `solver`."""
    sizes = given.house_sizes
    even = np.linspace(sizes[0], sizes[-1], len(sizes)).round(4).tolist()
    spacing = [Variant("house sizes", "evenly spaced", {"parameters.house_sizes": even})]
    variants = [variant.with_edits(_NEW_SUPPLY) for variant in spacing if even != sizes]
    if given.growth:
        variants += _with_growth(given, policy, calibration)
    elif len(given.price_shocks) > 1:
        variants += _with_shocks(given, policy)
    if given.move_probability:
        costs = (given.staying_cost / 2, min(2 * given.staying_cost, 1.0))
        staying = alternatives("cost of staying", "parameters.staying_cost", None, costs)
        variants += [variant.with_edits(_NEW_SUPPLY) for variant in staying]
    finer = {f"solver.{key}": count * 3 // 2 for key, count in grid.items()}
    return [*variants, Variant("grids", "half as fine again", _NEW_SUPPLY | finer)]
