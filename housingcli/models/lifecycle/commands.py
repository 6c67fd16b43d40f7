"""The life-cycle model behind the five commands."""

import math
from collections.abc import Sequence

import numpy as np

from housingcli import progress
from housingcli.models.lifecycle import figures, tables
from housingcli.models.lifecycle.aggregates import (
    HOUSEHOLDS,
    LAND_TAX,
    MONEY_NOTE,
    OF_EARNINGS,
    aggregates,
)
from housingcli.models.lifecycle.calibration import calibrate, complete
from housingcli.models.lifecycle.comparison import describe_policy, solve_pair
from housingcli.models.lifecycle.equilibrium import solve_equilibrium
from housingcli.models.lifecycle.laffer import OF_PRICE, find_peak, laffer_table, trace
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.models.lifecycle.tables import GAIN
from housingcli.models.lifecycle.welfare import (
    LARGEST_GAIN,
    RUINOUS_LOSS,
    Gains,
    compare_welfare,
    entrant_gain,
)
from housingcli.models.protocol import Comparison, TaxResponse
from housingcli.results.findings import Diagnostics, Findings, Quantity, side_by_side
from housingcli.results.units import percent
from housingcli.spec.rates import rate_text

__all__ = ["calibrate", "complete", "counterfactual", "laffer", "solve", "tax_response", "welfare"]

_WINDFALL_NOTE = (
    "The windfall is what price shocks add to owners' proceeds. Nobody in the model pays for it."
)
_AGAINST_THE_PAPER = (
    "Against the paper, for ending negative gearing in Australia: the model agrees that rent and "
    "the transfer rise and that there are fewer landlords. It does not reproduce the paper's 1.7% "
    "fall in prices or its 5.5-point rise in ownership, and it has less than half the paper's "
    "debt. The signs of the effects on price and ownership depend on assumed inputs, above all "
    "the spacing of house sizes."
)
_GAINS_AGAINST_THE_PAPER = (
    "Against the paper, for Australia: most households gain in both. But in the paper house prices "
    "fall, so its gains are larger, its renters gain and its landlords lose."
)
_MARKET_TERMS = {
    "selling_cost",
    "landlord_cost",
    "depreciation",
    "interest_rate",
    "mortgage_premium",
    "downpayment",
    "price_shocks",
    "price_shock_probabilities",
    "price_shock_reading",
    "reference_price",
    "housing_stock",
    "supply_elasticity",
}
"""Parameters that can differ between the two sides of a comparison of welfare."""
_NEGLIGIBLE_SHARE = 1e-4


def _notes(spec: LifecycleSpec) -> list[str]:
    return [MONEY_NOTE.format(spec.parameters.years), _WINDFALL_NOTE]


def solve(spec: LifecycleSpec) -> Findings:
    solved = solve_equilibrium(spec)
    found, quantities = solved.households, aggregates(solved.households)
    value = {quantity.key: quantity.value for quantity in quantities}
    return Findings(
        f"The steady state under {describe_policy(spec)}.",
        f"At a house price of {value['house_price']:.4g} and a rent of {value['rent']:.4g}, "
        f"{value['ownership_rate']:.1%} of households own and {value['landlord_rate']:.1%} are "
        f"landlords. Sellers' windfall is {value['windfall']:z.1%} of all earnings.",
        quantities,
        tables.holdings_tables(found),
        lambda: [figures.tenure({"": found})],
        solved.diagnostics,
        _notes(spec),
    )


def counterfactual(comparison: Comparison[LifecycleSpec]) -> Findings:
    ages = {len(spec.parameters.survival) for spec in (comparison.baseline, comparison.reform)}
    fixed = ["first_age", "years"] + ["survival"] * (len(ages) > 1)
    comparison.require_unchanged(fixed, "both sides must have the same ages")
    pair = solve_pair(comparison)
    old, new = pair.baseline, pair.reform
    sides = {"Baseline": old, "Reform": new}
    quantities = side_by_side(aggregates(old), aggregates(new, comparison.balance == "spending"))
    points = {
        q.key: 100 * q.value for q in quantities if q.group == "change" and q.value is not None
    }
    changes = tables.change_tables(old, new)
    return Findings(
        pair.question,
        f"The house price changes by {new.prices.price / old.prices.price - 1:+z.2%} and rent by "
        f"{new.prices.rent / old.prices.rent - 1:+z.2%}. The share of owners changes by "
        f"{points['ownership_rate']:+z.1f} points, and that of landlords by "
        f"{points['landlord_rate']:+z.1f}.",
        quantities,
        [
            *changes,
            *tables.holdings_tables(old, "_baseline"),
            *tables.holdings_tables(new, "_reform"),
        ],
        lambda: [
            figures.tenure(sides),
            figures.housing_shares(changes[0]),
            figures.investment(sides),
        ],
        pair.diagnostics,
        [_AGAINST_THE_PAPER, *_notes(comparison.baseline)],
    )


def _tail_warnings(gains: Gains, unbounded: float) -> list[str]:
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


def welfare(comparison: Comparison[LifecycleSpec]) -> Findings:
    comparison.require_unchanged(comparison.changes.keys() - _MARKET_TERMS)
    pair = solve_pair(comparison)
    old, new = pair.baseline, pair.reform
    gains = compare_welfare(old, new)
    everyone, unbounded = gains.of(), gains.share(np.isinf(gains.period))
    period, lifetime, land_tax = everyone.period, everyone.lifetime, new.prices.land_tax
    entrant = entrant_gain(old, new)
    quantities = [
        Quantity("welfare_gain", "Mean gain, one period", GAIN, period.mean),
        Quantity("median_gain", "Median gain, one period", GAIN, period.median),
        Quantity("lifetime_gain", "Mean gain, lifetime", GAIN, lifetime.mean),
        Quantity("median_lifetime_gain", "Median gain, lifetime", GAIN, lifetime.median),
        Quantity("entrant_gain", "Gain of an entrant, lifetime", GAIN, entrant),
        Quantity("winners_share", "Winners", HOUSEHOLDS, everyone.winners),
        Quantity("unbounded_share", "With no one-period equivalent", HOUSEHOLDS, unbounded, False),
        Quantity("land_tax", "Land tax in the reform", LAND_TAX, land_tax, land_tax != 0),
    ]
    share = percent("", 2)
    ends_gearing = old.spec.policy.negative_gearing and not new.spec.policy.negative_gearing
    return Findings(
        pair.question,
        f"{everyone.winners:.1%} of households gain. On average the reform is worth "
        f"{share.format(period.mean, True)} of one period's consumption, or "
        f"{share.format(lifetime.mean, True)} of consumption for the rest of life. To a household "
        f"about to enter, with no house or savings, it is worth {share.format(entrant, True)} of "
        "lifetime consumption.",
        quantities,
        tables.gain_tables(gains, old),
        lambda: [figures.gain_density(gains)],
        pair.diagnostics + Diagnostics(warnings=_tail_warnings(gains, unbounded)),
        [
            "A gain is the rise in consumption, other than housing, that would make the baseline "
            f"as good as the reform: for one period of {old.spec.parameters.years} years, as in "
            "the paper, or for the rest of life. Each household keeps its house and savings and "
            "faces the new steady state's prices at once; there is no transition.",
            *[_GAINS_AGAINST_THE_PAPER] * ends_gearing,
        ],
    )


def laffer(spec: LifecycleSpec, taxes: Sequence[float]) -> Findings:
    points = trace(spec, taxes)
    peak, table = find_peak(spec, points), laffer_table(points)
    if peak is None:
        highest = max(points, key=lambda point: point.revenue)
        answer = (
            f"This range holds no revenue peak: revenue is highest at {rate_text(highest.tax)}."
        )
        progress.notice(answer)
    else:
        answer = f"Revenue peaks at a duty of {peak.at:.1%}, at {peak.height:.2%} of all earnings."
    nearest = min(points, key=lambda point: abs(point.tax - spec.policy.transaction_tax))
    doubts = Diagnostics(warnings=nearest.windfall_warnings)
    return Findings(
        f"Puts stamp duties of {rate_text(taxes[0])} to {rate_text(taxes[-1])} in place of "
        f"{rate_text(spec.policy.transaction_tax)}. The duty is revenue, rebated through the "
        "transfer, whatever the spec says. Nothing is recalibrated.",
        answer,
        [
            Quantity("peak_tax", "Revenue peaks at", OF_PRICE, peak and peak.at),
            Quantity("peak_revenue", "Revenue at the peak", OF_EARNINGS, peak and peak.height),
        ],
        [table],
        lambda: [figures.laffer(table, peak.at if peak else None)],
        sum((point.diagnostics for point in points), doubts),
        _notes(spec),
    )


def tax_response(spec: LifecycleSpec, change: float) -> TaxResponse:
    tax = spec.policy.transaction_tax
    old, new = trace(spec, [tax, spec.with_tax(tax + change).policy.transaction_tax])
    extra, cost, absent = new.revenue - old.revenue, new.welfare_cost - old.welfare_cost, {}
    if old.sales == 0:
        absent["volume_change"] = "nobody sells in the baseline"
    if old.revenue == 0:
        absent["revenue_change"] = "the baseline raises nothing"
    if extra * change <= 0:
        absent["cost_per_revenue"] = "past the revenue peak"
    elif not math.isfinite(cost):
        absent["cost_per_revenue"] = "no land tax of equal revenue was found"
    return TaxResponse(
        tax,
        None if "volume_change" in absent else new.sales / old.sales - 1,
        new.results["house_price"] / old.results["house_price"] - 1,
        None if "revenue_change" in absent else extra / old.revenue,
        None if "cost_per_revenue" in absent else cost / extra,
        absent,
        [*old.windfall_warnings, *(old.diagnostics + new.diagnostics).warnings],
    )
