"""The search model behind the five commands."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from housingcli import progress
from housingcli.data.sample import Sample
from housingcli.models.moment_fit import complete_by_moments, fit_moments
from housingcli.models.protocol import Comparison, Completed, TaxResponse
from housingcli.models.search import figures, tables
from housingcli.models.search.comparison import Pair, solve_pair
from housingcli.models.search.laffer import tax_point, trace_curve
from housingcli.models.search.solver import FROZEN, Nearby, solve_spec
from housingcli.models.search.spec import SearchSpec
from housingcli.models.search.tables import FLOW, GAIN, MONEY_NOTE, OF_PRICE, describe_policy
from housingcli.models.search.welfare import PREFERENCES, Gains
from housingcli.results.findings import Diagnostics, Findings, Quantity, side_by_side
from housingcli.results.units import percent
from housingcli.spec.rates import rate_text

_SMALL_GAIN = 0.001
_NO_FINITE_GAIN = "No rise in consumption would be worth as much as the reform."


def _moments() -> Callable[[SearchSpec], list[Quantity]]:
    nearby = Nearby()
    return lambda spec: tables.moments(nearby.solve(spec).equilibrium)


def complete(spec: SearchSpec, sample: Sample | None) -> Completed[SearchSpec]:
    return complete_by_moments(spec, _moments())


def calibrate(spec: SearchSpec, sample: Sample | None) -> tuple[SearchSpec, Findings]:
    fit = fit_moments(spec, _moments(), refit=True)
    return fit.spec, fit.findings(solve_spec(fit.spec).diagnostics)


def solve(spec: SearchSpec) -> Findings:
    solved = solve_spec(spec)
    found, answer = solved.equilibrium, FROZEN
    if not found.is_frozen:
        answer = (
            f"The mean house sells for {found.mean_price:.2f} quarterly incomes after "
            f"{found.time_on_market:.2f} quarters on the market, and {found.match_success:.1%} of "
            "matches end in a sale."
        )
    details = tables.type_table, tables.price_table, tables.state_table, tables.pair_table
    return Findings(
        f"The stationary equilibrium under {describe_policy(spec.policy)}.",
        f"{answer} Taxes raise {FLOW.phrase(found.revenue)}.",
        tables.equilibrium_quantities(found),
        [table(found) for table in details],
        lambda: figures.equilibrium_figures(found),
        solved.diagnostics + Diagnostics(warnings=[FROZEN] * found.is_frozen),
        [MONEY_NOTE],
    )


def _question(comparison: Comparison[SearchSpec], pair: Pair) -> str:
    old, new = (describe_policy(found.spec.policy) for found in (pair.baseline, pair.reform))
    text = f"Compares {old} with {new}" if old != new else f"Keeps {old}"
    text += ", which holds revenue" if comparison.balance and old != new else ""
    return f"{text}{comparison.changes_text}. Nothing is recalibrated."


def _pair_diagnostics(pair: Pair) -> Diagnostics:
    sides = {"In the baseline": pair.baseline, "Under the reform": pair.reform}
    frozen = [
        f"{where}, {FROZEN[0].lower()}{FROZEN[1:]}"
        for where, found in sides.items()
        if found.is_frozen
    ]
    return pair.diagnostics + Diagnostics(warnings=frozen)


def _relative(old: float | None, new: float | None) -> float | None:
    return new / old - 1 if old and new is not None else None


def counterfactual(comparison: Comparison[SearchSpec]) -> Findings:
    pair = solve_pair(comparison)
    old, new = pair.baseline, pair.reform
    revenue = "Revenue is unchanged."
    if comparison.balance is None and new.revenue != old.revenue:
        revenue = f"Revenue changes by {FLOW.phrase(new.revenue - old.revenue, True)}."
    if old.is_frozen or new.is_frozen:
        states = ["frozen" if found.is_frozen else "open" for found in (old, new)]
        answer = f"The market is {states[0]} in the baseline and {states[1]} under the reform."
    else:
        answer = (
            f"The mean price changes by {_relative(old.mean_price, new.mean_price):+z.1%} and "
            f"sales by {new.sales / old.sales - 1:+z.1%}; time on the market goes from "
            f"{old.time_on_market:.2f} to {new.time_on_market:.2f} quarters."
        )
    sides = {"baseline": old, "reform": new}
    return Findings(
        _question(comparison, pair),
        f"{answer} {revenue}",
        side_by_side(*map(tables.equilibrium_quantities, (old, new))),
        [
            *(tables.price_table(found, f"prices_{side}") for side, found in sides.items()),
            *(tables.state_table(found, f"states_{side}") for side, found in sides.items()),
        ],
        lambda: figures.distributions({side.capitalize(): found for side, found in sides.items()}),
        _pair_diagnostics(pair),
        [MONEY_NOTE],
    )


def _welfare_warnings(gains: Gains, is_neutral: bool) -> list[str]:
    inherited, steady_state = gains.overall.inherited, gains.overall.steady_state
    if not gains.can_inherit:
        return [
            "The steady-state measure counts extra wealth as free. A tighter borrowing limit "
            "forces households to hold more, so it scores well even as the market works worse: "
            "do not read that as a gain."
        ]
    if not math.isfinite(inherited + steady_state):
        return [_NO_FINITE_GAIN]
    doubt = "The steady-state measure counts extra wealth as free; neither follows the transition."
    largest = max(abs(inherited), abs(steady_state))
    if inherited * steady_state < 0 and largest > 1e-7:
        return [f"The two measures differ in sign, so the model does not settle it. {doubt}"]
    if is_neutral and 1e-7 < largest < _SMALL_GAIN:
        return [
            "The effect is tiny. At this size its sign, and the ranking of reforms, can depend on "
            f"the measure. {doubt}"
        ]
    return []


def _welfare_answer(gains: Gains, extra_revenue: float) -> str:
    overall = gains.overall
    steady_state = GAIN.format(overall.steady_state, True)
    if not gains.can_inherit:
        return (
            "No gain can be stated for today's households, who could not all keep their positions "
            f"under this reform. Steady states differ by {steady_state} of consumption, but that "
            "leaves out the cost of getting there."
        )
    if not math.isfinite(overall.inherited):
        return _NO_FINITE_GAIN
    answer = (
        f"Today's households {'lose' if overall.inherited < 0 else 'gain'} "
        f"{GAIN.phrase(abs(overall.inherited))}; {overall.winners:.1%} win and "
        f"{overall.losers:.1%} lose. Between steady states the effect is {steady_state}."
    )
    if extra_revenue:
        share = GAIN.phrase(extra_revenue / gains.baseline.consumption, True)
        answer += f" Both leave out the change in revenue, which is {share}."
    return answer


def welfare(comparison: Comparison[SearchSpec]) -> Findings:
    comparison.require_unchanged(PREFERENCES)
    pair = solve_pair(comparison)
    old, new = pair.baseline, pair.reform
    gains, is_neutral = Gains(old, new), comparison.balance is not None
    overall, groups, households = gains.overall, tables.group_table(gains), percent("of households")
    extra = 0.0 if is_neutral else new.revenue - old.revenue
    net = overall.inherited + extra / old.consumption
    quantities = [
        Quantity("welfare_gain", "Gain, inherited wealth", GAIN, overall.inherited),
        Quantity("steady_state_gain", "Gain, steady state", GAIN, overall.steady_state),
        Quantity("revenue_change", "Change in revenue", FLOW, extra, not is_neutral),
        Quantity("net_gain", "Inherited gain plus change in revenue", GAIN, net, not is_neutral),
        Quantity("winners_share", "Winners", households, overall.winners),
        Quantity("losers_share", "Losers", households, overall.losers),
        Quantity("baseline_revenue", "Revenue in the baseline", FLOW, old.revenue),
        *tables.recurrent_taxes(new.spec.policy),
    ]
    note = (
        "A gain is the lasting rise in baseline consumption that is as good as the reform. "
        "Inherited: today's households keep their wealth and face the new market at once. Steady "
        "state: they also have the new distribution of wealth."
    )
    return Findings(
        _question(comparison, pair),
        _welfare_answer(gains, extra),
        quantities,
        [groups, tables.household_table(gains)],
        lambda: figures.gain_figures(gains, groups),
        _pair_diagnostics(pair) + Diagnostics(warnings=_welfare_warnings(gains, is_neutral)),
        [note],
    )


def laffer(spec: SearchSpec, taxes: Sequence[float]) -> Findings:
    curve = trace_curve(spec, taxes)
    table, peak = curve.table, curve.peak
    frozen = [tax for tax, market in zip(taxes, table["market"], strict=True) if market == "frozen"]
    if peak is not None:
        answer = f"Revenue peaks at a tax of {peak.at:.1%}, where it is {FLOW.phrase(peak.height)}."
    else:
        answer = "This range holds no revenue peak"
        if len(taxes) > max(len(frozen), 1):
            answer += (
                f": revenue is highest at its {'end' if np.argmax(table['revenue']) else 'start'}"
            )
        answer += "."
        progress.notice(answer)
    if frozen:
        answer += (
            f" The lowest of these rates at which the market is frozen is {rate_text(frozen[0])}."
        )
    quantities = [
        Quantity("peak_tax", "Revenue peaks at", OF_PRICE, peak and peak.at),
        Quantity("peak_revenue", "Revenue at the peak", FLOW, peak and peak.height),
        Quantity(
            "frozen_tax", "Market frozen at", OF_PRICE, min(frozen, default=None), bool(frozen)
        ),
    ]
    note = (
        "Wishes to move ignore the tax, so revenue is lost only through failed matches: this "
        "curve is not an empirical estimate."
    )
    return Findings(
        f"Puts transaction taxes of {rate_text(taxes[0])} to {rate_text(taxes[-1])} in place of "
        f"{rate_text(spec.policy.transaction_tax)}. Revenue is not returned, and nothing is "
        "recalibrated.",
        answer,
        quantities,
        [table],
        lambda: [figures.laffer_figure(table, peak.at if peak else None)],
        curve.diagnostics,
        [note, MONEY_NOTE],
    )


def tax_response(spec: SearchSpec, change: float) -> TaxResponse:
    tax = spec.policy.transaction_tax
    untaxed = Nearby()
    before, after = (tax_point(spec, rate, untaxed) for rate in (tax, tax + change))
    old, new = before.results, after.results
    warnings = list((before.diagnostics + after.diagnostics).warnings)
    changes = {
        f"{name}_change": _relative(old[key], new[key])
        for name, key in (("volume", "sales"), ("price", "mean_price"), ("revenue", "revenue"))
    }
    extra = (new["revenue"] or 0.0) - (old["revenue"] or 0.0)
    absent = {}
    if (old["revenue"] or 0.0) <= 0:
        absent["revenue_change"] = "the baseline raises nothing"
    if extra * change <= 0:
        absent["cost_per_revenue"] = "past the revenue peak"
    elif not math.isfinite(after.cost - before.cost):
        absent["cost_per_revenue"] = "no lump sum could replace the tax"
    if old["mean_price"] is None:
        absent = dict.fromkeys([*changes, "cost_per_revenue"], "the baseline market is frozen")
    elif new["mean_price"] is None:
        absent["price_change"] = "the market freezes"
    cost = None
    if "cost_per_revenue" not in absent:
        cost = (after.cost - before.cost) / extra
        steady_state = (after.steady_state_cost - before.steady_state_cost) / extra
        warnings.append(
            f"The cost per unit of revenue, {cost:z.2f}, is for today's households; between steady "
            f"states it is {steady_state:z.2f}."
        )
    volume, price, revenue = (None if key in absent else size for key, size in changes.items())
    return TaxResponse(tax, volume, price, revenue, cost, absent, warnings)
