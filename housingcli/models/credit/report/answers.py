"""The plain answers of `solve`, `counterfactual` and `welfare`, and their briefs."""

from housingcli.models.common import brief_report as parts
from housingcli.models.common.answer_report import consumption_gain
from housingcli.models.common.brief_report import GAIN_OR_LOSE, RISES_OR_FALLS, Setting
from housingcli.models.credit.solver.regime import Regime, Switch
from housingcli.models.credit.solver.welfare import GROUPS, NO_GAIN
from housingcli.models.credit.spec import CreditSpec, Policy
from housingcli.models.protocol import Comparison
from housingcli.numerics import Array
from housingcli.parsing.rates import rate_text
from housingcli.results import wording
from housingcli.results.brief import Brief, KeyNumber, numbers_table
from housingcli.results.table import Column, Table
from housingcli.results.units import PLAIN, percent

CONSUMPTION = percent("of consumption", 3)
_STARTS = ("in normal times", "in a boom", "in a slump")
_WHO_PAYS = "Borrowers as a group get any tax back, and pay for any subsidy."
_VOLATILITIES = {
    "house_price_sd": "house prices",
    "borrower_consumption_sd": "borrowers' consumption",
    "saver_consumption_sd": "savers' consumption",
}
_SETTINGS = {
    "loan_to_value": Setting("the loan-to-value limit", rate_text, "of a home's value"),
    "shock_sd": Setting("the standard deviation of shocks to productivity", rate_text, "a quarter"),
}


def _rule_clause(base: str, elasticity: float, rule: str) -> str:
    """One tax as a clause. Its rate is the elasticity times productivity's gap from normal."""
    booms, slumps = ("taxed", "subsidised") if elasticity > 0 else ("subsidised", "taxed")
    when = {
        "symmetric": f"{booms} in booms and {slumps} in slumps",
        "booms_only": f"{booms} in booms only",
        "slumps_only": f"{slumps} in slumps only",
    }[rule]
    return (
        f"borrowers' {base} is {when}, by {rate_text(abs(elasticity) / 100)} of its value a "
        "quarter for each 1% that productivity is away from normal"
    )


def rules_text(policy: Policy) -> str:
    """A policy's taxes as a clause, or nothing if it has none."""
    elasticities = {"housing": policy.housing_tax_elasticity, "debt": policy.debt_tax_elasticity}
    return ", and ".join(_rule_clause(k, x, policy.rule) for k, x in elasticities.items() if x)


def reform_question(comparison: Comparison[CreditSpec]) -> str:
    old, new = (rules_text(spec.policy) for spec in (comparison.baseline, comparison.reform))
    text = ""
    if old != new:
        text = parts.as_sentence(new or "the tax is abolished")
        text += f" Before the reform, {old}." if old else f" {_WHO_PAYS}"
    return parts.reform_question(comparison, _SETTINGS, dict.fromkeys(Policy.model_fields, text))


def _cycle_numbers(regime: Regime) -> list[KeyNumber]:
    deviations = [
        KeyNumber(key, f"Standard deviation of {noun}", percent(), regime.moments[key])
        for key, noun in _VOLATILITIES.items()
    ]
    share, unit = regime.simulation.binding_share, percent("of the time", 0)
    return [*deviations, KeyNumber("binding_share", "At the borrowing limit", unit, share)]


def solve_answer(regime: Regime) -> str:
    prices, borrowers, savers = (wording.share(regime.moments[key]) for key in _VOLATILITIES)
    return (
        f"Over booms and slumps, the standard deviation of house prices is {prices}. That of "
        f"borrowers' consumption is {borrowers}, and of savers' {savers}. Borrowers are at the "
        f"borrowing limit {wording.share(regime.simulation.binding_share)} of the time."
    )


def solve_brief(spec: CreditSpec, regime: Regime) -> Brief:
    numbers, rules = _cycle_numbers(regime), rules_text(spec.policy)
    question = f"How large are booms and slumps if {rules or 'housing and debt are not taxed'}?"
    return Brief(question, tables=[numbers_table(numbers)], numbers=numbers)


def _volatility_changes(switch: Switch) -> dict[str, float]:
    return {key: switch.new.moments[key] / switch.old.moments[key] - 1 for key in _VOLATILITIES}


def counterfactual_answer(switch: Switch, jump: float) -> str:
    """`jump` is the relative change in the house price when the reform is announced."""
    prices, borrowers, savers = (
        wording.change(change, words=RISES_OR_FALLS)
        for change in _volatility_changes(switch).values()
    )
    old, new = (wording.share(side.simulation.binding_share) for side in (switch.old, switch.new))
    return (
        f"House prices {wording.change(jump)} on the announcement, and their standard deviation "
        f"{prices}. That of borrowers' consumption {borrowers}, and that of savers' {savers}. "
        f"Borrowers are at the borrowing limit {new} of the time, against {old} before."
    )


def counterfactual_brief(comparison: Comparison[CreditSpec], switch: Switch, jump: float) -> Brief:
    sides = zip(_cycle_numbers(switch.old), _cycle_numbers(switch.new), strict=True)
    rows = [(old.label, old.unit, old.value, new.value) for old, new in sides]
    numbers = [
        parts.change_number("price_jump", "house prices", jump),
        *(
            parts.change_number(
                f"relative_change.{key}",
                f"the volatility of {_VOLATILITIES[key]}",
                change,
                plural=False,
            )
            for key, change in _volatility_changes(switch).items()
        ),
    ]
    return Brief(
        reform_question(comparison), tables=[parts.before_and_after(rows)], numbers=numbers
    )


def gains_clause(borrower: float, saver: float) -> str:
    """Both groups' gains as a clause, which says once what they are measured in."""
    borrowers = consumption_gain(borrower, NO_GAIN)
    savers = wording.change(saver, words=GAIN_OR_LOSE, negligible=NO_GAIN)
    if abs(borrower) < NO_GAIN:
        savers = consumption_gain(saver, NO_GAIN)
    return f"borrowers {borrowers}, and savers {savers}"


def welfare_answer(gains: Array) -> str:
    """`gains` is indexed by the state in which the reform begins, and then by group."""
    answer = f"If the reform begins in normal times, {gains_clause(*gains[0])}."
    good = [start for start, row in zip(_STARTS, gains, strict=True) if row.min() > NO_GAIN]
    if not good:
        return f"{answer} Whenever it begins, at least one group does not gain."
    if not (bad := [start for start in _STARTS if start not in good]):
        return f"{answer} Both gain whenever it begins."
    return f"{answer} Both gain if it begins {' or '.join(good)}, but not {' or '.join(bad)}."


def welfare_brief(comparison: Comparison[CreditSpec], gains: Array) -> Brief:
    numbers = [
        KeyNumber(
            f"{group}_gain{ending}",
            f"{group.capitalize()}s' gain{when}",
            CONSUMPTION,
            float(gain),
            signed=True,
            claims=(f"{group}s gain{when}", f"{group}s lose{when}"),
        )
        for ending, when, row in (
            ("", "", gains[0]),
            ("_slump", " if it begins in a slump", gains[2]),
        )
        for group, gain in zip(GROUPS, row, strict=True)
    ]
    starts = [start.capitalize() for start in _STARTS]
    bars = {
        f"{group.capitalize()}s": gains[:, place].tolist() for place, group in enumerate(GROUPS)
    }
    columns = [
        Column("start", "If it begins", PLAIN, starts),
        *(
            Column(name.lower(), f"{name} gain", CONSUMPTION, x, signed=True)
            for name, x in bars.items()
        ),
    ]
    return Brief(
        reform_question(comparison),
        parts.as_sentence(gains_clause(*gains[0])).removesuffix("."),
        [Table("gains_by_start", "", columns, saved=False)],
        numbers,
        lambda: parts.gain_bars("who gains, by when the reform begins", starts, bars, CONSUMPTION),
    )
