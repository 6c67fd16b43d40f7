"""What `solve`, `counterfactual` and `welfare` say."""

import numpy as np

from housingcli.models.lifecycle.report import doubts, figures, tables
from housingcli.models.lifecycle.report.quantities import (
    HOUSEHOLDS,
    LAND_TAX,
    MONEY_NOTE,
    quantities_of,
)
from housingcli.models.lifecycle.report.tables import GAIN
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.solver.equilibrium import Equilibrium
from housingcli.models.lifecycle.solver.welfare import Gains, entrant_gain
from housingcli.models.lifecycle.spec import LifecycleSpec
from housingcli.results.findings import Diagnostics, Findings, Quantity, side_by_side
from housingcli.results.units import percent
from housingcli.spec.rates import rate_text

_BALANCES = {
    "transfer": "The transfer adjusts to balance the budget.",
    "land_tax": "A land tax keeps revenue, and so the transfer, unchanged.",
    "spending": "The transfer is unchanged, and nobody gains from the revenue left over.",
}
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


def describe_policy(spec: LifecycleSpec) -> str:
    policy = spec.policy
    gearing = "negative gearing" if policy.negative_gearing else "no negative gearing"
    if policy.negative_gearing and policy.loss_cap is not None:
        gearing += f" up to {policy.loss_cap:g}"
    if policy.deductions != "all":
        only = "deductible" if policy.deductions == "interest" else "able to make a loss"
        gearing += f" (only interest {only})"
    if policy.deductible_debt == "let_first":
        gearing += " (debt counted against let property first)"
    use = "rebated" if policy.rebate_transaction_tax else "lost"
    duty = f"a stamp duty of {rate_text(policy.transaction_tax)} ({use})"
    land = f", a land tax of {rate_text(policy.land_tax)} a year" if policy.land_tax else ""
    return f"{gearing}{land} and {duty if policy.transaction_tax else 'no stamp duty'}"


def _question(pair: Pair) -> str:
    before, after = (describe_policy(side.spec) for side in (pair.baseline, pair.reform))
    return (
        f"Compares the steady state under {before} with that under "
        f"{after}{pair.comparison.changes_text}. {_BALANCES[pair.instrument]}"
    )


def notes_on(spec: LifecycleSpec) -> list[str]:
    return [MONEY_NOTE.format(spec.parameters.years), _WINDFALL_NOTE]


def solve_findings(solved: Equilibrium) -> Findings:
    found, spec = solved.households, solved.households.spec
    value = aggregates(found)
    return Findings(
        f"The steady state under {describe_policy(spec)}.",
        f"At a house price of {value['house_price']:.4g} and a rent of {value['rent']:.4g}, "
        f"{value['ownership_rate']:.1%} of households own and {value['landlord_rate']:.1%} are "
        f"landlords. Sellers' windfall is {value['windfall']:z.1%} of all earnings.",
        quantities_of(value),
        tables.holdings_tables(found),
        lambda: [figures.tenure({"": found})],
        doubts.of_checks(solved.checks),
        notes_on(spec),
    )


def counterfactual_findings(pair: Pair) -> Findings:
    old, new = pair.baseline, pair.reform
    sides = {"Baseline": old, "Reform": new}
    quantities = side_by_side(
        quantities_of(aggregates(old)),
        quantities_of(aggregates(new, pair.instrument == "spending")),
    )
    points = {
        q.key: 100 * q.value for q in quantities if q.group == "change" and q.value is not None
    }
    changes = tables.change_tables(old, new)
    return Findings(
        _question(pair),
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
        doubts.of_pair(pair),
        [_AGAINST_THE_PAPER, *notes_on(old.spec)],
    )


def welfare_findings(pair: Pair, gains: Gains) -> Findings:
    old, new = pair.baseline, pair.reform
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
        _question(pair),
        f"{everyone.winners:.1%} of households gain. On average the reform is worth "
        f"{share.format(period.mean, True)} of one period's consumption, or "
        f"{share.format(lifetime.mean, True)} of consumption for the rest of life. To a household "
        f"about to enter, with no house or savings, it is worth {share.format(entrant, True)} of "
        "lifetime consumption.",
        quantities,
        tables.gain_tables(gains, old),
        lambda: [figures.gain_density(gains)],
        doubts.of_pair(pair) + Diagnostics(warnings=doubts.tail_warnings(gains, unbounded)),
        [
            "A gain is the rise in consumption, other than housing, that would make the baseline "
            f"as good as the reform: for one period of {old.spec.parameters.years} years, as in "
            "the paper, or for the rest of life. Each household keeps its house and savings and "
            "faces the new steady state's prices at once; there is no transition.",
            *[_GAINS_AGAINST_THE_PAPER] * ends_gearing,
        ],
    )
