"""Warnings about an equilibrium, a comparison and the measures of welfare."""

import math

from housingcli.models.search.solver.comparison import Pair
from housingcli.models.search.solver.equilibrium import FROZEN_BELOW, Equilibrium
from housingcli.models.search.solver.freeze import freeze_error
from housingcli.models.search.solver.refinement import GRID_MEASURES, Checks, Solved
from housingcli.models.search.solver.welfare import Gains
from housingcli.results.findings import Diagnostics
from housingcli.results.text import in_a_sentence

FROZEN = (
    f"The market is frozen: under {FROZEN_BELOW:.1%} of matches end in a sale, so it has no price "
    "and no time on the market."
)
_UNEQUAL_CHANCES = 1.1
_SMALL_GAIN = 0.001
NO_FINITE_GAIN = "No rise in consumption would be worth as much as the reform."
_DOUBTFUL_GRID_GAPS = {"grid_match_success": 0.015, "grid_price": 0.002}


def _imbalance_warnings(checks: Checks) -> list[str]:
    """A warning if one side of the market is always much longer than the other."""
    if checks.meeting_chances.max() <= _UNEQUAL_CHANCES * checks.meeting_chances.min():
        return []
    owners = checks.economy.spec.parameters.owner_share
    excess_buyers = checks.economy.excess_buyers
    effect = "Sellers always outnumber buyers, so houses sell slowly and cheaply"
    if excess_buyers > 0:
        effect = "Buyers always outnumber sellers, so they search for long and pay more"
    return [
        f"owner_share is {owners:.1%}, but the switching rates mean that "
        f"{owners + excess_buyers:.1%} wish to own. {effect}. To balance the market, make "
        f"switch_to_owning {owners / (1 - owners):.4g} times switch_to_renting, or use "
        "calibration.economy."
    ]


def _frozen(equilibrium: Equilibrium) -> str:
    return f"{FROZEN} {freeze_error(equilibrium)}"


def of_solved(solved: Solved) -> Diagnostics:
    equilibrium = solved.equilibrium
    frozen = [_frozen(equilibrium)] if equilibrium.is_frozen else []
    return of_checks(solved.checks) + Diagnostics(warnings=frozen)


def of_checks(checks: Checks) -> Diagnostics:
    economy = checks.economy
    warnings = _imbalance_warnings(checks)
    if checks.trap is not None:
        warnings.append(
            "This equilibrium has a poverty trap: poorer renters never save for the down payment, "
            "while richer ones do. The two classes take centuries to mix, so a real market would "
            "depend on its initial wealth, and other stationary states may exist. A higher "
            "borrowing_limit or a lower renting_disutility removes the trap."
        )
    if abs(economy.mean_income - 1) > 0.02:
        warnings.append(
            f"Mean income is {economy.mean_income:.4g}, not 1. Amounts that are labelled as "
            "incomes are in the spec's unit of money."
        )
    if checks.coarser_points == 0:
        warnings.append(
            "No coarser grid gave a solution, so the effect of the grid is unknown. Compare with "
            "twice the solver.points."
        )
    for name, doubtful in _DOUBTFUL_GRID_GAPS.items():
        if (gap := checks.evidence.residuals.get(name, 0.0)) > doubtful:
            warnings.append(
                f"The result depends on the grid: {GRID_MEASURES[name]} differs by {gap:.1%} "
                f"between {checks.coarser_points} and {economy.points} points. Try more "
                "solver.points."
            )
    return Diagnostics.of(checks.evidence, warnings)


def of_pair(pair: Pair) -> Diagnostics:
    sides = {"In the baseline": pair.baseline, "Under the reform": pair.reform}
    frozen = [
        f"{where}, {in_a_sentence(_frozen(found))}"
        for where, found in sides.items()
        if found.is_frozen
    ]
    return (
        of_checks(pair.checks[0]) + of_checks(pair.checks[1]) + Diagnostics.of(pair.balance, frozen)
    )


def welfare_warnings(gains: Gains, is_neutral: bool) -> list[str]:
    inherited, steady_state = gains.overall.inherited, gains.overall.steady_state
    if not gains.can_inherit:
        return [
            "The steady-state measure counts extra wealth as free. A tighter borrowing limit "
            "forces households to hold more, so it scores well even as the market works worse: "
            "do not read that as a gain."
        ]
    if not math.isfinite(inherited + steady_state):
        return [NO_FINITE_GAIN]
    doubt = "The steady-state measure counts extra wealth as free; neither follows the transition."
    largest = max(abs(inherited), abs(steady_state))
    if inherited * steady_state < 0 and largest > 1e-7:
        return [
            "The gains today and in the long run differ in sign, so the model does not settle "
            f"whether households gain. {doubt}"
        ]
    if is_neutral and 1e-7 < largest < _SMALL_GAIN:
        return [
            "The effect is tiny, so its sign, and the ranking of reforms, can depend on how it is "
            f"measured. {doubt}"
        ]
    return []
