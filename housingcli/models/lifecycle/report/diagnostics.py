"""Warnings about an equilibrium, a comparison and the tails of the gains."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from housingcli.models.lifecycle.report.land_tax import uses_warnings
from housingcli.models.lifecycle.report.weak_margins import reform_warnings
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.solver.equilibrium import TOLERANCE, Checks
from housingcli.models.lifecycle.solver.path import Path
from housingcli.models.lifecycle.solver.welfare import LARGEST_GAIN, RUINOUS_LOSS, Gains
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.numerics.evidence import Evidence
from housingcli.results.findings import Diagnostics

_RATES_BY_PERIOD = ("depreciation", "interest_rate", "mortgage_premium")
_LIFETIMES = range(60, 121)
_FEW = 1e-6
_CROWDED_TOP_SIZE = 0.05
_CROWDED_SMALLEST_SIZE = 0.5
_NEGLIGIBLE_SHARE = 1e-4


def of_checks(checks: Checks) -> Diagnostics:
    """The residuals of one equilibrium, with a warning for each grid that is too narrow."""
    prices, warnings = checks.prices, []
    if checks.ruined > _FEW:
        warnings.append(
            f"A share of {checks.ruined:.2g} of households can afford no housing at a rent of "
            f"{prices.rent:.4g} and a transfer of {prices.transfer:.4g}. Add a smaller "
            "size to parameters.rental_sizes or, if they are debtors, more solver.cash_nodes."
        )
    if checks.at_top_savings > _FEW:
        warnings.append(
            f"A share of {checks.at_top_savings:.2g} of households is at the top of the savings "
            "grid, which holds their saving down. Raise solver.max_savings."
        )
    if checks.in_largest_house > _CROWDED_TOP_SIZE:
        warnings.append(
            f"{checks.in_largest_house:.1%} of households own the largest house, the edge of the "
            "grid of sizes, so they cannot invest more. Add larger parameters.house_sizes."
        )
    if checks.in_smallest_house > _CROWDED_SMALLEST_SIZE:
        warnings.append(
            "Most owners own the smallest house, so that size, more than prices or taxes, decides "
            "who owns. Effects on rents may be far too large, and those on ownership of the wrong "
            "sign. Add smaller parameters.house_sizes, and calibrate again."
        )
    if checks.income_spread_kept < 0.9:
        warnings.append(
            f"The income states capture only {checks.income_spread_kept:.0%} of the standard "
            "deviation of log earnings at a given age. Raise parameters.income_states."
        )
    if prices.land_tax < -TOLERANCE:
        warnings.append("The land tax that balances the budget is negative: it is a subsidy.")
    return Diagnostics.of(checks.evidence, warnings)


def of_path(path: Path) -> Diagnostics:
    """The residuals of a path. Each warning on the grids comes once, for the worst period."""
    found = Diagnostics.of(sum((checks.evidence for checks in path.checks), Evidence()))
    worst: dict[str, Any] = {
        name: max(getattr(checks, name) for checks in path.checks)
        for name in ("ruined", "at_top_savings", "in_largest_house")
    }
    # The steady states already give the other two warnings.
    worst |= {"income_spread_kept": 1.0, "in_smallest_house": 0.0}
    warnings = of_checks(replace(path.checks[0], **worst)).warnings
    return found + Diagnostics(warnings=[f"On the path: {warning}" for warning in warnings])


def period_warnings(spec: LifecycleSpec) -> list[str]:
    """Signs that `years` was changed, and the inputs that are for a period were not."""
    given, fields = spec.parameters, type(spec.parameters).model_fields
    usual, oldest = fields["years"].default, given.first_age + given.years * len(given.survival)
    kept = [key for key in _RATES_BY_PERIOD if getattr(given, key) == fields[key].default]
    signs = (
        [f"{', '.join(kept)} still have their values for {usual} years"] if len(kept) > 1 else []
    )
    signs += [f"life ends at {oldest}"] if oldest not in _LIFETIMES else []
    if given.years == usual or not signs:
        return []
    return [
        f"parameters.years is {given.years}, but {' and '.join(signs)}. Changing it rescales no "
        "input: it only relabels ages and converts what is yearly, such as the land tax. Restate "
        "survival, earnings, rates, prices and the discount factor for the new period."
    ]


def windfall_warnings(spec: LifecycleSpec, values: Mapping[str, float]) -> list[str]:
    """A warning for any result on stamp duty, if owners trade to collect a windfall."""
    if not spec.parameters.has_windfall:
        return []
    return [
        f"Turnover is driven by a windfall: {values['turnover']:.0%} of owners sell in a period, "
        f"mostly to cash in a price shock seen beforehand, and gain {values['windfall']:.1%} of "
        "all earnings, which nobody pays for. Results on stamp duty rest on that. The example "
        "australia-policy has no windfall."
    ]


def of_pair(pair: Pair) -> Diagnostics:
    """The residuals of both steady states, and the warnings that bear on comparing them."""
    before, after, warnings = pair.baseline.spec, pair.reform.spec, []
    if before.policy.duty_laws != after.policy.duty_laws:
        warnings = windfall_warnings(before, aggregates(pair.baseline))
        sides = (before.policy, after.policy)
        if any(side.has_duty and not side.rebate_transaction_tax for side in sides):
            warnings.append(
                "Stamp duty is lost here, not revenue, so a cut costs the government nothing and "
                "a rise brings it nothing. Use --set policy.rebate_transaction_tax=true."
            )
    warnings += [*period_warnings(before), *uses_warnings(pair), *reform_warnings(pair)]
    return of_checks(pair.checks[0]) + of_checks(pair.checks[1]) + Diagnostics(warnings=warnings)


def tail_warnings(gains: Gains, unbounded: float) -> list[str]:
    """Warnings on gains so large, or losses so deep, that they distort the means."""
    warnings = []
    if unbounded > _NEGLIGIBLE_SHARE:
        warnings.append(
            f"For {unbounded:.2%} of households, no rise in one period's consumption of up to "
            f"{LARGEST_GAIN:.0%} is as good as the reform. They count as winners but are left out "
            "of the one-period means, so use the median or the lifetime measure."
        )
    if (ruined := gains.share(gains.lifetime < RUINOUS_LOSS)) > _NEGLIGIBLE_SHARE:
        warnings.append(
            f"{ruined:.2%} of households could not be sure of servicing their baseline debts "
            "under the reform. The model has no default, so they count as losing everything, "
            "which pulls the means down; use the medians."
        )
    return warnings
