"""What `solve`, `counterfactual` and `welfare` say."""

from dataclasses import replace
from functools import partial

import numpy as np

from housingcli.models.common.answer_report import consumption_gain, with_caveats
from housingcli.models.common.brief_report import GAIN_OR_LOSE, RISES_OR_FALLS, winners_number
from housingcli.models.lifecycle.report import brief, diagnostics, figures, tables, weak_margins
from housingcli.models.lifecycle.report.land_tax import uses_tables
from housingcli.models.lifecycle.report.path import PathReport
from housingcli.models.lifecycle.report.quantities import HOUSEHOLDS, LAND_TAX, quantities_of
from housingcli.models.lifecycle.report.solution import solution_arrays
from housingcli.models.lifecycle.report.tables import GAIN
from housingcli.models.lifecycle.report.wording import describe_policy, notes_on
from housingcli.models.lifecycle.solver.aggregates import aggregates
from housingcli.models.lifecycle.solver.comparison import Pair
from housingcli.models.lifecycle.solver.equilibrium import Equilibrium
from housingcli.models.lifecycle.solver.groups import TENURES
from housingcli.models.lifecycle.solver.households import Period
from housingcli.models.lifecycle.solver.path import Path
from housingcli.models.lifecycle.solver.welfare import Gains, entrant_gain, entrant_gains
from housingcli.results import wording
from housingcli.results.brief import Brief, KeyNumber
from housingcli.results.findings import (
    Diagnostics,
    Effect,
    Findings,
    Quantity,
    WinnersShare,
    quantity_tables,
    side_by_side,
)
from housingcli.results.table import Table
from housingcli.results.text import listed
from housingcli.results.units import percent

_BALANCES = {
    "transfer": "The transfer adjusts to balance the budget.",
    "land_tax": "A land tax keeps revenue, and so the transfer, unchanged.",
    "land_tax_for_duty": "A land tax raises what the duty no longer does, and the transfer "
    "adjusts to balance the budget.",
    "spending": "The transfer is unchanged, and nobody gains from the revenue left over.",
}
_FIRST_CHANGES = ("first_price_change", "first_rent_change")
_LONG_RUN_PRICES = (
    "This compares two long runs, decades apart. Prices can move much further at first: --path "
    "follows the transition."
)
_LONG_RUN_GAINS = (
    "This leaves out the transition, which can reverse who gains: --path gives the gains of those "
    "alive at the reform."
)
_AGAINST_THE_PAPER = (
    "Against the paper, for ending negative gearing in Australia: the model agrees that rent and "
    "the transfer rise and that there are fewer landlords. It does not reproduce the paper's 1.7% "
    "fall in prices or its 5.5-point rise in ownership, and it has less than half the paper's "
    "debt. The signs of the effects on price and ownership depend on assumed inputs, above all "
    "the spacing of house sizes. For advice, start from the example australia-policy."
)
_GAINS_AGAINST_THE_PAPER = (
    "Against the paper, for Australia: most households gain in both. But in the paper house prices "
    "fall, so its gains are larger, its renters gain and its landlords lose."
)


def _question(pair: Pair) -> str:
    old, new, timing = pair.baseline.spec.policy, pair.reform.spec.policy, pair.comparison.timing
    before, after = (
        describe_policy(old, new),
        describe_policy(new, old) + pair.comparison.changes_text,
    )
    asked = f"Compares the steady state under {before} with that under {after}"
    if timing is not None:
        asked = f"Follows the economy from {before} to {after}, {timing.describe()}"
    return f"{asked}. {_BALANCES[pair.instrument]}"


def _with_path(found: Findings, pair: Pair, path: Path | None) -> Findings:
    if path is None:
        return found
    report = PathReport(pair, path)
    return replace(
        found,
        answer=f"{report.sentence()}\n{found.answer}",
        brief=replace(found.brief, tables=[report.short_table(), *found.brief.tables]),
        quantities=[*found.quantities, *report.quantities()],
        tables=[*report.tables(), *found.tables],
        figures=lambda: [report.figure(), *found.figures()],
        diagnostics=found.diagnostics + diagnostics.of_path(path),
        notes=[*report.notes(), *found.notes],
    )


def solve_findings(solved: Equilibrium) -> Findings:
    found, spec = solved.households, solved.households.spec
    value = aggregates(found)
    owners, landlords, sellers, gross_yield = (
        wording.share(value[key])
        for key in ("ownership_rate", "landlord_rate", "yearly_turnover", "yearly_rental_yield")
    )
    answer = (
        f"{owners} of households own their home, and {landlords} are landlords. Each year "
        f"{sellers} of owners sell, and a let home yields {gross_yield} of its price in rent."
    )
    if value["windfall"]:
        answer += f" Sellers' windfall is {wording.share(value['windfall'])} of all earnings."
    caveats = [
        "The model understates debt, so its figures on mortgages are not fit for advice.",
        *weak_margins.economy_caveats(spec),
    ]
    quantities = quantities_of(spec, value)
    main = [quantity for quantity in quantities if quantity.shown and quantity.unit.percent]
    return Findings(
        f"The steady state under {describe_policy(spec.policy)}.",
        with_caveats(answer, caveats),
        quantities,
        [*tables.holdings_tables(found), tables.life_cycle_table(found)],
        lambda: [figures.tenure({"": found}), figures.life_cycle(found)],
        diagnostics.of_checks(solved.checks)
        + Diagnostics(warnings=diagnostics.period_warnings(spec)),
        [*notes_on(spec), weak_margins.DEBT_NOTE],
        Brief(
            "The housing market in the long run, under the present law.", "", quantity_tables(main)
        ),
        solution=partial(solution_arrays, found),
    )


def _reformed(pair: Pair, path: Path | None) -> tuple[Period, str]:
    """The period to show beside the baseline, and words that say which it is."""
    if path is None or path.final is pair.reform:
        return pair.reform, "In the long run"
    period = int(path.shares.argmax())
    year = period * pair.baseline.spec.parameters.years
    return path.periods[period], f"In the period from year {year}"


def counterfactual_findings(pair: Pair, path: Path | None) -> Findings:
    old, (new, when) = pair.baseline, _reformed(pair, path)
    sides: dict[str, Period] = {"Baseline": old, "Reform": new}
    before, after = aggregates(old), aggregates(new, pair.instrument == "spending")
    quantities = side_by_side(quantities_of(old.spec, before), quantities_of(old.spec, after))
    owners, landlords = (100 * (after[k] - before[k]) for k in ("ownership_rate", "landlord_rate"))
    numbers = brief.price_numbers(old, new, ("relative_change.house_price", "relative_change.rent"))
    prices = f"{when}, {brief.price_sentence(*(number.value or 0.0 for number in numbers))}. The"
    # With a path, the sentence before this one has given the prices, and ends on the long run.
    opening = prices if path is None else "By then the" if new is pair.reform else f"{when}, the"

    def points(change: float) -> str:
        return wording.change(change, lambda size: f"{size:.1f} points", RISES_OR_FALLS, 0.05)

    changes, notes = tables.change_tables(old, new), [_AGAINST_THE_PAPER]
    if not weak_margins.is_the_papers(pair):
        notes = [*weak_margins.ownership_notes(pair, owners / 100), weak_margins.DEBT_NOTE]
    answer = (
        f"{opening} share of households that own {points(owners)}, and that of landlords "
        f"{points(landlords)}."
    )
    if new is pair.reform:
        answer = f"{answer} {brief.revenue_sentence(pair)}".strip()
    caveats = list(weak_margins.reform_caveats(pair, owners / 100, has_gains=False))
    if path is None:
        caveats.append(_LONG_RUN_PRICES)
    found = Findings(
        _question(pair),
        with_caveats(answer, caveats),
        quantities,
        [
            *changes,
            *uses_tables(pair),
            *tables.holdings_tables(old, "_baseline"),
            *tables.holdings_tables(new, "_reform"),
        ],
        lambda: [
            figures.tenure(sides),
            figures.housing_shares(changes[0]),
            figures.investment(sides),
        ],
        diagnostics.of_pair(pair),
        [*notes, *notes_on(old.spec)],
        Brief(brief.question(pair), tables=[brief.tenure_table(before, after)], numbers=numbers),
    )
    return _with_path(found, pair, path)


def _gain_quantities(pair: Pair, gains: Gains, entrant: float) -> list[Quantity]:
    everyone, unbounded = gains.of(), gains.share(np.isinf(gains.period))
    period, lifetime, land_tax = everyone.period, everyone.lifetime, pair.reform.prices.land_tax
    return [
        Effect("welfare_gain", "Mean gain, one period", GAIN, period.mean),
        Effect("median_gain", "Median gain, one period", GAIN, period.median),
        Effect("lifetime_gain", "Mean gain, lifetime", GAIN, lifetime.mean),
        Effect("median_lifetime_gain", "Median gain, lifetime", GAIN, lifetime.median),
        Effect("entrant_gain", "Gain of an entrant, lifetime", GAIN, entrant),
        WinnersShare("winners_share", "Winners", HOUSEHOLDS, everyone.winners),
        Quantity("unbounded_share", "With no one-period equivalent", HOUSEHOLDS, unbounded, False),
        Quantity("land_tax", "Land tax in the reform", LAND_TAX, land_tax, land_tax != 0),
    ]


def _gain_numbers(winners: float, lifetime_gain: float) -> list[KeyNumber]:
    on_average = ("households gain on average", "households lose on average")
    unit = percent("of lifetime consumption", 2)
    return [
        winners_number(winners),
        KeyNumber("lifetime_gain", "Mean gain", unit, lifetime_gain, True, on_average),
    ]


def _winners_by_tenure(by_tenure: Table) -> str:
    """The share of winners in each tenure that has any households: '90% of renters and ...'."""
    shares = zip(TENURES, by_tenure["winners_share"], strict=True)
    return listed(
        f"{wording.share(round(share, 4))} of {tenure.lower()}s"
        for tenure, share in shares
        if share is not None
    )


def welfare_findings(pair: Pair, gains: Gains, path: Path | None) -> Findings:
    old, everyone = pair.baseline, gains.of()
    if path is None:
        entrant, later = entrant_gain(old, pair.reform), []
        who, when = "households", "in the baseline"
        how = "faces the new steady state's prices at once; there is no transition"
    else:
        entrant = float(entrant_gains(old, path.entrant_values)[0])
        label, lasting = "Gain of an entrant in the end", entrant_gain(old, path.final)
        later = [Effect("final_entrant_gain", label, GAIN, lasting)]
        who, when = "today's households", "at the announcement"
        how = "lives through the path. Entrants count as renters"
    notes, ownership_change = [], None
    if path is not None:  # The path's table shows the change in ownership.
        before, after = (aggregates(side)["ownership_rate"] for side in (old, pair.reform))
        ownership_change = after - before
        notes = weak_margins.ownership_notes(pair, ownership_change)
    if weak_margins.is_the_papers(pair):
        notes = [_GAINS_AGAINST_THE_PAPER]
    unbounded = gains.share(np.isinf(gains.period))
    final = pair.reform if path is None else path.final
    long_run = brief.price_numbers(old, final, ("price_change", "rent_change"))
    prices, horizon = long_run, "in the long run"
    if path is not None and final is old:
        # A temporary reform leaves nothing in the long run, so its brief gives the first period.
        horizon = f"in the first {old.spec.parameters.years} years"
        first = brief.price_numbers(old, path.periods[0], _FIRST_CHANGES)
        prices = [
            replace(number, unit=percent(horizon, 2), stands_for=lasting_number.key)
            for number, lasting_number in zip(first, long_run, strict=True)
        ]
    moves = brief.price_sentence(*(number.value or 0.0 for number in prices))
    by_group = tables.gain_tables(gains, old, when)
    winners = f"{wording.share(round(everyone.winners, 4))} of {who} gain"
    answer = (
        f"{winners}: {_winners_by_tenure(by_group[0])}. On average they "
        f"{consumption_gain(everyone.lifetime.mean)}; those about to start out, with no house or "
        f"savings, {wording.change(entrant, words=GAIN_OR_LOSE)}."
    )
    caveats = list(weak_margins.reform_caveats(pair, ownership_change, has_gains=True))
    finding = f"{winners}; {horizon} {moves}"
    if path is None:
        answer = f"Comparing long runs, {answer} In the long run, {moves}."
        answer = f"{answer} {brief.revenue_sentence(pair)}".strip()
        finding = f"Comparing long runs, {winners}; {moves}"
        caveats.insert(0, _LONG_RUN_GAINS)
    found = Findings(
        _question(pair),
        with_caveats(answer, caveats),
        [
            *_gain_quantities(pair, gains, entrant),
            *later,
            *(Effect(n.key, f"{n.label} in the long run", n.unit, n.value) for n in long_run),
        ],
        [*by_group, *uses_tables(pair)],
        lambda: [figures.gain_density(gains)],
        diagnostics.of_pair(pair)
        + Diagnostics(warnings=diagnostics.tail_warnings(gains, unbounded)),
        [
            "A gain is the rise in consumption, other than housing, that would make the baseline "
            f"as good as the reform: for one period of {old.spec.parameters.years} years, as in "
            "the paper, or for the rest of life. Each household keeps its house and savings and "
            f"{how}.",
            *notes,
        ],
        Brief(
            brief.question(pair),
            finding,
            [brief.group_table(by_group[0]), brief.group_table(by_group[2])],
            [*_gain_numbers(everyone.winners, everyone.lifetime.mean), *prices],
            lambda: brief.gains_figure(by_group[0]),
        ),
    )
    return _with_path(found, pair, path)
